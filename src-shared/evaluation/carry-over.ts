// A simulation outlives the edits that change no figure: a move, a note, a cost, a name, and the id that follows a name.
import { renameId } from '../model/edits/ids.js'
import type { Model } from '../model/schema.js'
import type { SimulatedResult } from '../simulation/steady-state.js'

const itemsOf = ({ classes, nodes, regions = [] }: Model) => [...classes, ...nodes, ...regions]
export const idsOf = (model: Model) => itemsOf(model).map(({ id }) => id)

/** An edit changes one id at most, and a few edits may pass between two looks. */
const MAX_RENAMED = 5

export function renamesBetween(before: Model, after: Model): Map<string, string> | undefined {
  const [old, now] = [idsOf(before), idsOf(after)]
  const renames = old.flatMap((id, at) => (id === now[at] ? [] : [[id, now[at]] as const]))
  const isPlain =
    old.length === now.length && renames.length <= MAX_RENAMED && !renames.some(([, id]) => old.includes(id))
  return isPlain ? new Map(renames) : undefined
}

const looks = { name: undefined, position: undefined, cost: undefined }

/** An edit shares what it does not touch, so little needs writing out. This runs on every frame of a drag. */
const isSame = (a: object, b: object, ignored?: object) =>
  a === b || JSON.stringify({ ...a, ...ignored }) === JSON.stringify({ ...b, ...ignored })

/** `withGoals` asks that their goals be the same too. */
export function behavesAlike(before: Model, after: Model, withGoals = false): boolean {
  if (before === after) return true
  const renames = renamesBetween(before, after)
  if (!renames) return false
  const renamed = [...renames].reduce((model, [from, to]) => renameId(model, from, to), before)
  const items = itemsOf(after)
  return (
    itemsOf(renamed).every((item, at) => isSame(item, items[at], looks)) &&
    isSame(renamed.routes, after.routes) &&
    isSame(renamed.timeline ?? {}, after.timeline ?? {}) &&
    (!withGoals || String(renamed.goals) === String(after.goals))
  )
}

/** A result of one model as that of another, if they behave alike. */
export function carriedOver(
  result: SimulatedResult,
  before: Model,
  after: Model,
): SimulatedResult | undefined {
  if (!behavesAlike(before, after)) return undefined
  const renames = renamesBetween(before, after)
  if (!renames?.size) return result
  const idOf = (id: string) => renames.get(id) ?? id
  /** The last part of a metric's name is its field. */
  const metricOf = (name: string) => name.replace(/[^.]+(?=\.[A-Za-z])/g, idOf)
  const rekeyed = <T>(record: Record<string, T> = {}, keyOf = idOf, change = (value: T) => value) =>
    Object.fromEntries(Object.entries(record).map(([key, value]) => [keyOf(key), change(value)]))
  const tree = <T extends SimulatedResult | SimulatedResult['intervals']>(figures: T): T => ({
    ...figures,
    classes: rekeyed<unknown>(figures.classes),
    stations: rekeyed<{ classes?: Record<string, unknown> } | undefined>(
      figures.stations,
      idOf,
      (station) => ({
        ...station,
        classes: rekeyed(station?.classes),
      }),
    ),
    ...(figures.regions && { regions: rekeyed<unknown>(figures.regions) }),
    ...(figures.joins && { joins: rekeyed<unknown>(figures.joins) }),
    metrics: rekeyed<unknown>(figures.metrics, metricOf),
  })
  return {
    ...tree(result),
    intervals: tree(result.intervals),
    histograms: rekeyed(result.histograms),
    ...(result.storm && { storm: { ...result.storm, at: idOf(result.storm.at) } }),
    bottlenecks: result.bottlenecks.map(idOf),
    warnings: result.warnings.map((warning) => ({ ...warning, node: warning.node && idOf(warning.node) })),
  }
}
