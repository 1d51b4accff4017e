// JSIMgraph's and JSIMwiz's models: nodes of three sections each, joined by connections.
import { boxOf, overlap, snapped } from '../../diagram/geometry.js'
import { placedNodes } from '../../diagram/layout.js'
import { emptyModel, patched } from '../../model/edits.js'
import { findClass, findNode } from '../../model/lookup.js'
import type { Problem } from '../../model/problems.js'
import type { JobClass, Model, ModelNode, Route } from '../../model/schema.js'
import type { Imported } from '../imported.js'
import type { XmlNode } from '../xml.js'
import { choicesOf, sectionNamed, type Choice } from './jsim-routing.js'
import { readStation, timeOf, type Notes, type Visitor } from './jsim-station.js'
import { Labels } from './labels.js'
import { entryOf, partNamed, typeOf, valueOf } from './parameters.js'
import { movedBy, withWhatIf, type WhatIf } from './what-if.js'

/** JMT's symbols are smaller than Sojourn's. */
export const POSITION_SCALE = 2
const SOURCE_GAP = 100

const PLAIN_SECTIONS = new Set([
  'Queue',
  'Router',
  'ServiceTunnel',
  'LogTunnel',
  'RandomSource',
  'JobSink',
  'Server',
  'PSServer',
  'Delay',
])
const FEATURES = new Map(
  Object.entries({
    Fork: 'a fork',
    Join: 'a join',
    ClassSwitch: 'class switching',
    Storage: 'a Petri net place',
    Linkage: 'a Petri net place',
    Enabling: 'a Petri net transition',
    Timing: 'a Petri net transition',
    Firing: 'a Petri net transition',
    PreemptiveServer: 'pre-emption',
  }),
)
const MOST_STEPS = 1000

const WHAT_IFS: [RegExp, WhatIf['kind']][] = [
  [/ArrivalRate/, 'rate'],
  [/NumberOfCustomer/, 'population'],
  [/PopulationMix/, 'mix'],
  [/ServiceTime/, 'service'],
  [/NumberOfServers/, 'servers'],
  [/StationCapacity/, 'capacity'],
]

type Traveller = Visitor & { start: string; choices: Map<string, Choice> }

class JsimReader {
  readonly warnings = new Map<string, Problem>()
  readonly unsupported = new Map<string, Problem>()
  private readonly labels: Labels
  private readonly nodes: Map<string, XmlNode>
  private readonly nodeLabels: ReturnType<Labels['label']>
  private readonly classLabels: ReturnType<Labels['label']>
  private readonly targets = new Map<string, string[]>()
  private readonly travellers: Traveller[]
  private readonly positions: Map<string | undefined, XmlNode | undefined>

  constructor(
    root: XmlNode,
    private readonly sim: XmlNode,
  ) {
    const [nodes, classes] = [sim.all('node'), sim.all('userClass')]
    this.labels = new Labels(root, [...nodes, ...classes])
    this.nodeLabels = this.labels.label(nodes, 'node')
    this.classLabels = this.labels.label(classes, 'class')
    this.nodes = new Map(nodes.map((node) => [node.need('name'), node]))
    this.positions = new Map(
      root.all('jmodel', 'station').map((station) => [station.get('name'), station.first('position')]),
    )
    for (const connection of sim.all('connection')) {
      const [from, to] = ['source', 'target'].map((end) => this.nameIn(connection, end))
      this.targets.set(from, [...new Set([...(this.targets.get(from) ?? []), to])])
    }
    this.travellers = classes.map((each) => {
      const [name, isClosed, start] = [
        each.need('name'),
        each.need('type') === 'closed',
        each.need('referenceSource'),
      ]
      if (!isClosed && each.need('type') !== 'open') throw each.fault('is neither open nor closed.')
      // JMT names the kind of node where a class is made by switching or forking.
      if (!/^(ClassSwitch|Fork|Scaler|Transition)$/.test(start)) this.nameIn(each, 'referenceSource')
      const population = isClosed ? each.number(each.need('customers')) : Infinity
      return {
        id: this.classLabels.get(name)?.id ?? '',
        name,
        priority: each.get('priority'),
        population,
        start,
        choices: choicesOf(this.nodes, this.targets, name, start, isClosed),
      }
    })
  }

  private nameIn(element: XmlNode, attribute: string): string {
    const name = element.need(attribute)
    if (!this.nodes.has(name)) throw element.fault(`names "${name}", but there is no such node.`)
    return name
  }

  private idOf(name: string): string {
    return this.nodeLabels.get(name)?.id ?? ''
  }

  private notesFor(name: string): Notes {
    const note = (list: Map<string, Problem>, message: string) =>
      list.set(message, { message, ...(this.nodes.has(name) && { node: this.idOf(name) }) })
    return {
      lack: (feature) => note(this.unsupported, `"${name}": ${feature}.`),
      warn: (message) => note(this.warnings, `"${name}": ${message}`),
    }
  }

  private placed(name: string, row = 0) {
    const position = this.positions.get(name)
    const at = (axis: string) => (position ? POSITION_SCALE * position.number(position.need(axis)) : 0)
    return position && { position: snapped({ x: at('x'), y: at('y') + row * SOURCE_GAP }) }
  }

  private ruleAt(name: string, travellers: Traveller[]) {
    const choices = travellers.flatMap((each) => each.choices.get(name) ?? [])
    const rules = new Set(choices.flatMap(({ rule }) => rule ?? []))
    for (const { foreign } of choices) if (foreign) this.notesFor(name).lack(`the routing rule "${foreign}"`)
    if (rules.size > 1) this.notesFor(name).lack('a routing rule that differs by class')
    return rules.size === 1 && !rules.has('probability') ? { routing: [...rules][0] } : {}
  }

  private routesFrom(name: string, from: string, travellers: Traveller[]): Route[] {
    const targets = this.targets.get(name) ?? []
    const passing = travellers.filter(({ choices }) => choices.has(name))
    return targets.map((target) => {
      const shares = passing.map(
        ({ id, choices }) => [id, choices.get(name)?.shares.get(target) ?? 0] as const,
      )
      const route = { from, to: this.idOf(target) }
      if (shares.every(([, share]) => share === 1 / targets.length)) return route
      return shares.every(([, share]) => share === shares[0][1])
        ? { ...route, probability: shares[0][1] }
        : { ...route, probabilityByClass: Object.fromEntries(shares) }
    })
  }

  /** A source that makes several classes becomes one for each. */
  private sources(name: string, section: XmlNode): [ModelNode, Route[]][] {
    const made = this.travellers.filter((each) => each.start === name && each.population === Infinity)
    return made.map((traveller, row) => {
      const strategy = entryOf(partNamed(section, 'ServiceStrategy'), traveller.name)
      if (!strategy || valueOf(strategy) === 'null')
        throw section.fault(`has no arrivals for the class "${traveller.name}".`)
      const { mean, ...shape } = timeOf(strategy, 'gaps between arrivals', this.notesFor(name)) ?? { mean: 0 }
      const label =
        made.length > 1
          ? {
              id: row ? this.labels.fresh(this.idOf(name)) : this.idOf(name),
              name: `${traveller.name}: ${name}`,
            }
          : { id: '', ...this.nodeLabels.get(name) }
      const source = patched<ModelNode>(
        {
          ...label,
          kind: 'source',
          class: traveller.id,
          ...this.ruleAt(name, [traveller]),
          ...this.placed(name, row - (made.length - 1) / 2),
        },
        { rate: mean ? 1 / mean : undefined, interarrival: Object.keys(shape).length ? shape : undefined },
      )
      return [source, this.routesFrom(name, source.id, [traveller])]
    })
  }

  /** A node that Sojourn lacks stays in the draft as a router. */
  private read(name: string, node: XmlNode): [ModelNode, Route[]][] {
    const notes = this.notesFor(name)
    for (const section of node.all('section')) {
      const kind = section.need('className')
      if (!PLAIN_SECTIONS.has(kind)) notes.lack(FEATURES.get(kind) ?? `a ${kind} section`)
    }
    const [source, server] = [
      sectionNamed(node, 'RandomSource'),
      sectionNamed(node, 'Server', 'PSServer', 'Delay', 'PreemptiveServer', 'PollingServer'),
    ]
    if (source) return this.sources(name, source)
    const label = { id: '', ...this.nodeLabels.get(name) }
    if (sectionNamed(node, 'JobSink')) return [[{ ...label, kind: 'sink', ...this.placed(name) }, []]]
    const visitors = this.travellers.filter(({ choices }) => choices.has(name))
    const own = server
      ? readStation(node, server, label, visitors, notes)
      : { ...label, kind: 'router' as const }
    const thinking = own.kind === 'delay' && this.labels.thinkers.has(name) && { think: true }
    return [
      [
        { ...own, ...thinking, ...this.ruleAt(name, this.travellers), ...this.placed(name) },
        this.routesFrom(name, label.id, this.travellers),
      ],
    ]
  }

  private whatIf(model: Model, analysis: XmlNode): WhatIf {
    const field = (name: string) =>
      analysis
        .all('field')
        .find((each) => each.get('name') === name)
        ?.get('value')
    const kind = WHAT_IFS.find(([pattern]) => pattern.test(typeOf(analysis)))?.[1]
    const isSingle = field('Is single class') !== 'false'
    const moving = {
      kind,
      jobClass: isSingle ? findClass(model, this.classLabels.get(field('Class') ?? '')?.id) : undefined,
      station: findNode(model, this.idOf(field('Station') ?? '')),
    }
    // For all classes together, JMT gives the end as a percentage.
    const [now, scale] = isSingle ? [movedBy(model, moving).at(0)?.[1] ?? 0, 1] : [100, 0.01]
    const [from, to, steps] = [field('From') ?? now, field('To') ?? now, field('Steps') ?? 2].map((text) =>
      analysis.number(String(text)),
    )
    const asked = Math.max(2, Math.round(steps))
    const count = Math.min(MOST_STEPS, asked)
    const values = Array.from({ length: count }, (_, at) =>
      Number((scale * (from + ((to - from) * at) / (count - 1))).toPrecision(14)),
    )
    return { title: field('Type') ?? typeOf(analysis), ...moving, values, asked }
  }

  model(root: XmlNode, title: string | undefined): Model {
    const parts = [...this.nodes].flatMap(([name, node]) => this.read(name, node))
    for (const region of this.sim.all('blockingRegion'))
      for (const member of region.all('regionNode'))
        this.notesFor(member.need('nodeName')).lack(`the finite capacity region "${region.get('name')}"`)
    const classes = this.travellers.map(({ id, name, population, start }): JobClass => {
      const label = { id, ...this.classLabels.get(name) }
      return population === Infinity
        ? { ...label, kind: 'open' }
        : { ...label, kind: 'closed', population, reference: this.idOf(start) }
    })
    const drawn = patched<Model>(
      {
        ...emptyModel(),
        classes,
        nodes: parts.map(([node]) => node),
        routes: parts.flatMap(([, routes]) => routes),
      },
      { name: title, notes: this.sim.first('description')?.text.trim() || undefined },
    )
    const model = isCrowded(drawn)
      ? { ...drawn, nodes: drawn.nodes.map((node) => patched(node, { position: undefined })) }
      : drawn
    const analysis = root.all('jmodel', 'parametric').find((each) => each.get('enabled') === 'true')
    const warnings: Problem[] = []
    const planned = analysis ? withWhatIf(model, this.whatIf(model, analysis), warnings) : model
    for (const warning of warnings) this.warnings.set(warning.message, warning)
    return planned
  }
}

/** Nodes that would lie on one another are better laid out afresh. */
function isCrowded(model: Model): boolean {
  const boxes = placedNodes(model)
    .slice(0, 500)
    .map(boxOf)
    .map((box) => ({ ...box, minX: box.minX + 20, minY: box.minY + 30 }))
  return boxes.some((box, at) => boxes.slice(0, at).some((other) => overlap(box, other)))
}

export function readJsim(root: XmlNode, title: string | undefined): Imported {
  const sim = root.tag === 'sim' ? root : root.first('sim')
  if (!sim) throw root.fault('holds no <sim>.')
  const reader = new JsimReader(root, sim)
  return {
    model: reader.model(root, title),
    warnings: [...reader.warnings.values()],
    unsupported: [...reader.unsupported.values()],
  }
}
