// Copying part of a model and pasting it into another. A fragment is itself a model, so the clipboard holds a valid file.
import { ModelError } from '../../base/problems.js'
import { LIMITS, pastLimit } from '../limits.js'
import { findClass, isStation, noteKey, own } from '../lookup.js'
import type { JobClass, Model, ModelNode, Position } from '../schema.js'
import { scheduleOf, steadyOf, stepCountOf } from '../timeline.js'
import { emptyModel, patched, remove } from './edits.js'
import { idsIn, Namer, withClassIds } from './ids.js'
import { withNotes } from './notes.js'

/** The selected nodes and notes, with the routes among them and the regions that they fill. Undefined if there are none. */
export function fragmentOf(model: Model, selection: ReadonlySet<string>): Model | undefined {
  const members = (model.regions ?? []).flatMap(({ id, nodes }) => (selection.has(id) ? nodes : []))
  const keys = new Set([...selection, ...members])
  const regions = model.regions?.filter((region) => region.nodes.every((id) => keys.has(id)))
  const { classes, nodes, routes } = remove(
    model,
    new Set(model.nodes.map(({ id }) => id).filter((id) => !keys.has(id))),
  )
  const notes = (model.annotations ?? []).filter((_, at) => keys.has(noteKey(at)))
  const timeline = nodes.some(scheduleOf) ? model.timeline : undefined
  const parts = { classes, nodes, routes, regions: regions?.length ? regions : undefined, timeline }
  return nodes.length || notes.length ? withNotes(patched(emptyModel(), parts), notes) : undefined
}

/** "Disk 2" gives "Disk 3", or the next that is free. */
function freeName(name: string, taken: Set<string | undefined>): string {
  const [, stem, number] = /^(.*?)(?: (\d{1,6}))?$/s.exec(name) ?? []
  let free = name
  for (let next = Number(number || 1) + 1; taken.has(free); next++) free = `${stem} ${next}`
  taken.add(free)
  return free
}

/** A lone class stands for the model's own, whatever their ids. Others are matched by id, or brought along. */
function classMap(
  model: Model,
  fragment: Model,
  namer: Namer,
  shownClass: string | undefined,
): Map<string, string> {
  const stays =
    fragment.classes.length === 1 && model.nodes.length
      ? (findClass(model, fragment.classes[0].id) ?? findClass(model, shownClass) ?? model.classes.at(0))
      : undefined
  return new Map(
    fragment.classes.map(({ id }) => [id, stays?.id ?? findClass(model, id)?.id ?? namer.fresh(id)]),
  )
}

/** Gives the keys of what was added. */
export function pasted(
  target: Model,
  copied: Model,
  shift: Position,
  shownClass?: string,
): [Model, keys: string[]] {
  // Schedules for other steps than the model's would mean something else.
  const isInStep =
    target.timeline?.step === copied.timeline?.step && stepCountOf(target) === stepCountOf(copied)
  const fragment = isInStep ? copied : steadyOf(copied)
  const count = target.nodes.length + fragment.nodes.length
  if (count > LIMITS.nodes) throw new ModelError(pastLimit('Too many nodes', count, LIMITS.nodes))
  // An empty canvas has no workload worth keeping.
  const model = target.nodes.length || !fragment.nodes.length ? target : { ...target, classes: [] }
  const namer = new Namer(idsIn(model))
  const ids = new Map([
    ...classMap(model, fragment, namer, shownClass),
    ...fragment.nodes.map(({ id }) => [id, namer.fresh(id)] as const),
  ])
  const idOf = (id: string) => ids.get(id) ?? id
  const rekeyed = <T>(record: Record<string, T> | undefined) =>
    record && Object.fromEntries(Object.entries(record).map(([id, value]) => [idOf(id), value]))
  const shifted = ({ x, y }: Position) => ({ x: x + shift.x, y: y + shift.y })
  const names = new Set(model.nodes.map(({ name }) => name))

  const nodes = fragment.nodes.map((node): ModelNode => {
    const copy = patched(node, {
      id: idOf(node.id),
      name: node.name && freeName(node.name, names),
      position: node.position && shifted(node.position),
    })
    return withClassIds(copy, idOf)
  })
  const regionNames = new Set(model.regions?.map(({ name }) => name))
  const regions = (fragment.regions ?? []).map((region) =>
    patched(region, {
      id: namer.fresh(region.id),
      name: region.name && freeName(region.name, regionNames),
      nodes: region.nodes.map(idOf),
    }),
  )
  const routes = fragment.routes.map((route) =>
    patched(route, {
      from: idOf(route.from),
      to: idOf(route.to),
      probabilityByClass: rekeyed(route.probabilityByClass),
    }),
  )
  const brought = fragment.classes.map((each): JobClass => {
    const copy = patched(each, { id: idOf(each.id), visits: rekeyed(each.visits) })
    return copy.kind === 'closed'
      ? patched(copy, { reference: copy.reference && idOf(copy.reference) })
      : copy
  })
  const kept = model.classes.map((each) => {
    const visits = brought.find(({ id }) => id === each.id)?.visits
    return each.visits
      ? {
          ...each,
          visits: {
            ...each.visits,
            ...Object.fromEntries(nodes.filter(isStation).map(({ id }) => [id, own(visits, id) ?? 1])),
          },
        }
      : each
  })
  const [oldNotes, notes] = [
    model.annotations ?? [],
    (fragment.annotations ?? []).map((note) => ({ ...note, position: shifted(note.position) })),
  ]
  const classes = [...kept, ...(nodes.length ? brought.filter(({ id }) => !findClass(model, id)) : [])]
  return [
    withNotes(
      {
        ...model,
        classes,
        nodes: [...model.nodes, ...nodes],
        routes: [...model.routes, ...routes],
        ...(regions.length > 0 && { regions: [...(model.regions ?? []), ...regions] }),
      },
      [...oldNotes, ...notes],
    ),
    [...nodes.map(({ id }) => id), ...notes.map((_, at) => noteKey(oldNotes.length + at))],
  ]
}
