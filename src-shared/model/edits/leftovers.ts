// Leftovers are the goals, sweeps and scenarios that still refer to a deleted node, class, region or route.
// A deleted thing is known by its key: its id or, for a route, `FROM->TO`.
import { plural } from '../../base/display.js'
import { listInWords, shortList } from '../../base/suggestions.js'
import { findClass, findNode, findRegion, findRoute, nameOf, quoted } from '../lookup.js'
import { sweepSchema, type Model, type Sweep } from '../schema.js'
import { patched } from './edits.js'
import { idsInName } from './mentions.js'

const findItem = (model: Model, id: string) =>
  findNode(model, id) ?? findClass(model, id) ?? findRegion(model, id)

/** The keys of what a parameter's name, a metric's name or a condition refers to, and the model lacks. */
export function deletedIn(model: Model, text: string): string[] {
  const ids = idsInName(model, text)
  const deleted = ids.filter((id) => !findItem(model, id))
  const route = ids.join('->')
  const isRoute = ids.length === 2 && text.trim().startsWith(route)
  return !deleted.length && isRoute && !findRoute(model, route) ? [route] : deleted
}

const sweepOf = (saved: unknown) => sweepSchema.safeParse(saved).data

export function namesInSweep(saved: unknown): string[] {
  const sweep = sweepOf(saved)
  return sweep ? [sweep.parameter, ...(sweep.metrics ?? [])] : []
}

const namesInPlans = ({ goals = [], sweeps = [], scenarios = [] }: Model) => [
  ...goals,
  ...sweeps.flatMap(namesInSweep),
  ...scenarios.flatMap(({ set }) => Object.keys(set)),
]

/** The keys of the deleted things that these names refer to, by default those of all the plans. */
export const deletedKeys = (model: Model, names = namesInPlans(model)) => [
  ...new Set(names.flatMap((name) => deletedIn(model, name))),
]

const refersTo = (model: Model, keys: string[]) => (text: string) =>
  deletedIn(model, text).some((key) => keys.includes(key))

/**
 * Removes each goal, swept metric and scenario's change that refers to one of these deleted things.
 * A sweep or a scenario goes too if that leaves it nothing to vary or to show.
 */
export function withoutLeftovers(model: Model, keys = deletedKeys(model)): Model {
  if (!keys.length) return model
  const isLeftover = refersTo(model, keys)
  const orNone = <T>(list: T[] | undefined) => (list?.length ? list : undefined)
  const sweeps = model.sweeps?.flatMap((saved) => {
    const sweep = sweepOf(saved)
    if (!sweep || !namesInSweep(saved).some(isLeftover)) return [saved]
    const metrics = sweep.metrics?.filter((name) => !isLeftover(name))
    return isLeftover(sweep.parameter) || !metrics?.length ? [] : [{ ...(saved as Sweep), metrics }]
  })
  const scenarios = model.scenarios?.flatMap((scenario) => {
    if (!Object.keys(scenario.set).some(isLeftover)) return [scenario]
    const kept = Object.entries(scenario.set).filter(([name]) => !isLeftover(name))
    return kept.length ? [{ ...scenario, set: Object.fromEntries(kept) }] : []
  })
  const goals = model.goals?.filter((goal) => !isLeftover(goal))
  return patched(model, { goals: orNone(goals), sweeps: orNone(sweeps), scenarios: orNone(scenarios) })
}

/**
 * The name that a thing had in the latest of the `earlier` models to hold it.
 * A file keeps no such name, but an id follows the first name, so `web-server2` is read as "Web server 2".
 */
export function lastNameOf(model: Model, key: string, earlier: Model[] = []): string {
  const nameFor = (id: string) => {
    const item = findItem([...earlier, model].findLast((each) => findItem(each, id)) ?? model, id)
    const words = id.replace(/[-_]+/g, ' ').replace(/(?<=[a-z])(?=\d+$)/, ' ')
    return item ? nameOf(item) : words[0].toUpperCase() + words.slice(1)
  }
  return key.split('->').map(nameFor).join(' → ')
}

/** '"Cache" is no longer in the model, but 2 goals and the scenario "Peak" still refer to it.' */
export function leftoversInWords(model: Model, keys: string[], earlier?: Model[]): string {
  const isLeftover = refersTo(model, keys)
  const goals = model.goals?.filter(isLeftover).length ?? 0
  const sweeps = model.sweeps?.filter((saved) => namesInSweep(saved).some(isLeftover)).length ?? 0
  const scenarios = model.scenarios?.filter(({ set }) => Object.keys(set).some(isLeftover)) ?? []
  const counted = (count: number, noun: string) =>
    count > 1 ? plural(count, noun) : count ? `a ${noun}` : []
  const plans = [
    counted(goals, 'goal'),
    counted(sweeps, 'sweep'),
    scenarios.length === 1 ? `the scenario "${scenarios[0].name}"` : counted(scenarios.length, 'scenario'),
  ].flat()
  const names = shortList(keys.map((id) => quoted({ id, name: lastNameOf(model, id, earlier) })))
  const [are, them] = keys.length > 1 ? ['are', 'them'] : ['is', 'it']
  const refer = goals + sweeps + scenarios.length > 1 ? 'refer' : 'refers'
  return `${names} ${are} no longer in the model, but ${listInWords(plans)} still ${refer} to ${them}.`
}
