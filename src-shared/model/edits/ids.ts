import { isStation } from '../lookup.js'
import { ID_PATTERN, type Model, type ModelNode } from '../schema.js'
import { mentionedIds, withMentions } from './mentions.js'

const ownedIds = ({ nodes, classes, regions = [] }: Model) =>
  [...nodes, ...classes, ...regions].map(({ id }) => id)

/** The ids that nothing new may take. A plan that mentions a deleted thing would otherwise apply to the new one. */
export const idsIn = (model: Model) => [...new Set([...ownedIds(model), ...mentionedIds(model)])]

/** `stem` itself if it is free and no first number is given; otherwise `stem` with the next free number. */
export function freshId(model: Model, stem: string, firstNumber?: number): string {
  const taken = new Set(idsIn(model))
  if (firstNumber === undefined && !taken.has(stem)) return stem
  let number = firstNumber ?? 2
  while (taken.has(`${stem}${number}`)) number++
  return `${stem}${number}`
}

/** "Disk 1" gives `disk1`, "Café server" `cafe-server`. Empty if the name has no Latin letter. */
export function slugOf(name: string): string {
  return name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/ (?=\d)/g, '')
    .replace(/[^a-z0-9_]+/g, '-')
    .replace(/^[^a-z]+|-$/g, '')
}

export function idFault(model: Model, id: string): string | undefined {
  if (!ID_PATTERN.test(id)) return 'An id starts with a letter and holds only letters, digits, _ and -.'
  if (ownedIds(model).includes(id)) return `"${id}" is already in use.`
  return mentionedIds(model).has(id)
    ? `A goal, sweep or scenario still refers to a deleted "${id}". Remove that first, under Problems.`
    : undefined
}

/** The node with its settings by class under other ids. A class for which `idOf` gives none is left out. */
export function withClassIds<T extends ModelNode>(node: T, idOf: (id: string) => string | undefined): T {
  const rekeyed = <Value>(record: Record<string, Value>, change = (value: Value) => value) =>
    Object.fromEntries(
      Object.entries(record).flatMap(([id, value]) => {
        const key = idOf(id)
        return key === undefined ? [] : [[key, change(value)] as const]
      }),
    )
  const copy = { ...node }
  if (copy.kind === 'source') copy.class &&= idOf(copy.class)
  if (isStation(copy)) copy.serviceByClass &&= rekeyed(copy.serviceByClass)
  if (copy.kind === 'queue') copy.patienceByClass &&= rekeyed(copy.patienceByClass)
  if (copy.kind === 'router') copy.switch &&= rekeyed(copy.switch, (row) => rekeyed(row))
  return copy
}

/** Changes the id of a node, a class or a region, everywhere that the model mentions it. */
export function renameId(model: Model, from: string, to: string): Model {
  const id = (each: string) => (each === from ? to : each)
  const rekeyed = <T>(record: Record<string, T>) =>
    Object.fromEntries(Object.entries(record).map(([key, value]) => [id(key), value]))

  const renamed = structuredClone(withMentions(model, id))
  for (const jobClass of renamed.classes) {
    jobClass.id = id(jobClass.id)
    jobClass.visits &&= rekeyed(jobClass.visits)
    if (jobClass.kind === 'closed') jobClass.reference &&= id(jobClass.reference)
  }
  renamed.nodes = renamed.nodes.map((node) => ({ ...withClassIds(node, id), id: id(node.id) }))
  for (const region of renamed.regions ?? []) {
    region.id = id(region.id)
    region.nodes = region.nodes.map(id)
  }
  for (const route of renamed.routes) {
    route.from = id(route.from)
    route.to = id(route.to)
    route.probabilityByClass &&= rekeyed(route.probabilityByClass)
  }
  return renamed
}

/** Hands out ids for imported names. A name that is a valid id becomes the id; any other is slugged and kept as the name. */
export class Namer {
  private readonly taken = new Set<string>()
  private readonly reserved: Set<string>
  private readonly nextNumbers = new Map<string, number>()

  /** The valid ids among `names` are kept for their owners. */
  constructor(names: string[]) {
    this.reserved = new Set(names.filter((name) => ID_PATTERN.test(name)))
  }

  /** An id that none of the names has. */
  fresh(stem: string): string {
    let id = stem
    for (
      let number = this.nextNumbers.get(stem) ?? 2;
      this.taken.has(id) || this.reserved.has(id);
      this.nextNumbers.set(stem, ++number)
    )
      id = `${stem}${/\d$/.test(stem) ? '-' : ''}${number}`
    this.taken.add(id)
    return id
  }

  name(name: string, fallback = 'station'): { id: string; name?: string } {
    if (!this.reserved.has(name) || this.taken.has(name))
      return { id: this.fresh(slugOf(name) || fallback), name }
    this.taken.add(name)
    return { id: name }
  }
}
