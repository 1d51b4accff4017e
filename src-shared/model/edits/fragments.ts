// Copying part of a model and pasting it into another. A fragment is itself a model, so the clipboard holds a valid file.
import { ModelError } from '../../base/problems.js'
import { LIMITS, pastLimit } from '../limits.js'
import { findClass, findNode, isStation, noteKey, own, serviceOf } from '../lookup.js'
import type { JobClass, Model, ModelNode, Position } from '../schema.js'
import { scheduleOf, steadyOf, stepCountOf } from '../timeline.js'
import { removeClass } from './classes.js'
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

/** The classes whose jobs start in the fragment, at a source or in a loop, and those that they are switched to. */
function activeClasses({ classes, nodes, routes }: Model, isAlone: boolean): Set<string> {
  const isLinked = (id: string | undefined) =>
    routes.some(({ from }) => from === id) && routes.some(({ to }) => to === id)
  const starts = (each: JobClass) =>
    each.kind === 'open'
      ? nodes.some((node) => node.kind === 'source' && node.class === each.id)
      : each.visits
        ? isAlone
        : isLinked(each.reference)
  const active = new Set(classes.filter(starts).map(({ id }) => id))
  for (const id of active)
    for (const node of nodes)
      if (node.kind === 'router') for (const to of Object.keys(own(node.switch, id) ?? {})) active.add(to)
  return active
}

/**
 * The fragment with only the classes that the model has or that it brings along, and the model's id for each that it has.
 * Classes are matched by id. Failing that, the first or only one stands for the class that is shown.
 */
function fitted(
  model: Model,
  fragment: Model,
  active: Set<string>,
  shownClass?: string,
): [Model, Map<string, string>] {
  const fits = (each: JobClass, other: JobClass | undefined) =>
    !!other && (!active.has(each.id) || other.kind === each.kind)
  const matched = fragment.classes.filter((each) => fits(each, findClass(model, each.id)))
  const ids = new Map(matched.map(({ id }) => [id, id]))
  const first = fragment.classes.at(0)
  if (first && !matched.length && (fragment.classes.length === 1 || !active.size)) {
    const stays = [findClass(model, shownClass), ...model.classes].find((other) => fits(first, other))
    if (stays) ids.set(first.id, stays.id)
  }
  const kept = fragment.classes.reduce(
    (rest, { id }) => (ids.has(id) || active.has(id) ? rest : removeClass(rest, id)),
    fragment,
  )
  // The model's other classes need a service time too.
  const hasOthers = model.classes.some(({ id }) => ![...ids.values()].includes(id))
  const nodes = kept.nodes.map((node) => {
    const original = findNode(fragment, node.id)
    if (
      !isStation(node) ||
      !original ||
      !isStation(original) ||
      node.service ||
      (!hasOthers && kept.classes.length > 1)
    )
      return node
    const services = [...kept.classes, ...fragment.classes].map(({ id }) => serviceOf(original, id))
    return patched(node, { service: services.find(Boolean) })
  })
  return [{ ...kept, nodes }, ids]
}

/** Gives the keys of what was added. */
export function pasted(
  target: Model,
  copied: Model,
  shift: Position,
  shownClass?: string,
): [Model, keys: string[]] {
  const count = target.nodes.length + copied.nodes.length
  if (count > LIMITS.nodes) throw new ModelError(pastLimit('Too many nodes', count, LIMITS.nodes))
  const isAlone = !target.nodes.length
  const active = activeClasses(copied, isAlone)
  // An empty canvas has no workload or timeline worth keeping.
  const model = isAlone && active.size ? patched(target, { classes: [], timeline: copied.timeline }) : target
  // Schedules for other steps than the model's would mean something else.
  const isInStep =
    model.timeline?.step === copied.timeline?.step && (isAlone || stepCountOf(model) === stepCountOf(copied))
  const [fragment, ids] = fitted(model, isInStep ? copied : steadyOf(copied), active, shownClass)
  const namer = new Namer(idsIn(model))
  for (const { id } of [...fragment.classes, ...fragment.nodes])
    if (!ids.has(id)) ids.set(id, namer.fresh(id))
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
