// JMT knows nodes and classes by name alone, and has no think time. What it lacks rides in a processing instruction,
// which JMT passes over, so that a file which Sojourn wrote comes back with its ids and the same response times.
import * as z from 'zod/mini'
import { printable, type Child } from '../../base/markup.js'
import { Namer } from '../../model/edits/ids.js'
import { nameOf } from '../../model/lookup.js'
import { ID_PATTERN, type Model } from '../../model/schema.js'
import type { XmlNode } from '../xml.js'

const extrasSchema = z.object({
  ids: z.array(z.tuple([z.string(), z.string().check(z.regex(ID_PATTERN))])),
  think: z.array(z.string()),
})

/** JMT gives these a meaning of their own where it expects a name. */
const RESERVED = ['null', 'arrival process', 'classswitch']

/** By id: a name that nothing else in the model has. */
export function uniqueNames({ classes, nodes: drawn, regions = [] }: Model): (id: string) => string {
  const nodes = [...drawn, ...regions]
  const wanted = (item: { id: string; name?: string }) => printable(nameOf(item)).trim()
  const counts = new Map<string, number>()
  for (const item of [...classes, ...nodes])
    for (const each of new Set([item.id, wanted(item)])) counts.set(each, (counts.get(each) ?? 0) + 1)
  const names = new Map<string, string>()
  for (const group of [classes, nodes]) {
    // JMT looks some names up without regard to case.
    const taken = new Set(RESERVED)
    for (const item of group) {
      const stem = (counts.get(wanted(item)) === 1 && wanted(item)) || item.id
      let name = stem
      for (let n = 2; taken.has(name.toLowerCase()) || (name !== stem && counts.has(name)); n++)
        name = `${stem} ${n}`
      taken.add(name.toLowerCase())
      counts.set(name, counts.get(name) ?? 1)
      names.set(item.id, name)
    }
  }
  return (id) => names.get(id) ?? id
}

export function extrasOf(model: Model, name: (id: string) => string): Child {
  const ids = [...model.classes, ...model.nodes].flatMap(({ id }) =>
    name(id) === id ? [] : [[name(id), id]],
  )
  const think = model.nodes.flatMap((node) => (node.kind === 'delay' && node.think ? [name(node.id)] : []))
  return {
    trusted: `<?sojourn ${JSON.stringify({ ids, think }).replace(/[<>]/g, (sign) => (sign === '<' ? '\\u003c' : '\\u003e'))}?>`,
  }
}

function readExtras(root: XmlNode) {
  try {
    return extrasSchema.parse(JSON.parse(root.first('?sojourn')?.text ?? ''))
  } catch {
    return { ids: [], think: [] }
  }
}

/** Hands out ids for the names in a file. */
export class Labels {
  readonly thinkers: Set<string>
  private readonly known: Map<string, string>
  private readonly namer: Namer

  constructor(root: XmlNode, named: XmlNode[]) {
    const { ids, think } = readExtras(root)
    this.known = new Map(ids)
    this.thinkers = new Set(think)
    this.namer = new Namer(named.map((node) => this.known.get(node.need('name')) ?? node.need('name')))
  }

  /** By name. @throws {ModelError} if two of them share one. */
  label(nodes: XmlNode[], fallback: string): Map<string, { id: string; name?: string }> {
    const labels = new Map<string, { id: string; name?: string }>()
    for (const node of nodes) {
      const name = node.need('name')
      if (labels.has(name)) throw node.fault('has the same name as an earlier one.')
      const { id } = this.namer.name(this.known.get(name) ?? name, fallback)
      labels.set(name, id === name ? { id } : { id, name })
    }
    return labels
  }

  fresh(stem: string): string {
    return this.namer.fresh(stem)
  }
}
