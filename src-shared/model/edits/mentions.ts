// The ids that a model's plans mention. Its plans are its goals, sweeps and scenarios, which name parameters and metrics in text.
import { findClass } from '../lookup.js'
import { sweepSchema, type Model, type Sweep } from '../schema.js'

/** An id is a whole word before "->", or before a dot and a letter. The "p99" of `jobs.p99.9` is therefore none. */
const MENTION = /(?<![\w-])[A-Za-z][\w-]*?(?=\.[A-Za-z]|->)/g
/** A metric's name may spell out these branches of a result, as `jobs.percentiles.p95` does. */
const BRANCHES = ['percentiles', 'estimatedPercentiles', 'bounds', 'classes']

/** The name of a parameter or a metric, or a condition, with each id in it passed through `idOf`. */
export const withIds = (model: Model, text: string, idOf: (id: string) => string) =>
  text.replace(MENTION, (word, at: number) =>
    text[at - 1] === '.' && BRANCHES.includes(word) && !findClass(model, word) ? word : idOf(word),
  )

export function idsInName(model: Model, text: string): string[] {
  const ids: string[] = []
  withIds(model, text, (id) => (ids.push(id), id))
  return ids
}

/** Passes every name in the plans through `nameOf`. A sweep that is not understood is kept as it is. */
function withNames(model: Model, nameOf: (text: string) => string): Model {
  const { goals, sweeps, scenarios } = model
  const sweep = (saved: unknown) => {
    const { parameter, metrics } = sweepSchema.safeParse(saved).data ?? {}
    if (parameter === undefined) return saved
    return {
      ...(saved as Sweep),
      parameter: nameOf(parameter),
      ...(metrics && { metrics: metrics.map(nameOf) }),
    }
  }
  const settings = <T>(set: Record<string, T>) =>
    Object.fromEntries(Object.entries(set).map(([name, value]) => [nameOf(name), value]))
  return {
    ...model,
    ...(goals && { goals: goals.map(nameOf) }),
    ...(sweeps && { sweeps: sweeps.map(sweep) }),
    ...(scenarios && { scenarios: scenarios.map((each) => ({ ...each, set: settings(each.set) })) }),
  }
}

/** The model with each id in its plans passed through `idOf`. Nothing else in it changes. */
export const withMentions = (model: Model, idOf: (id: string) => string): Model =>
  withNames(model, (text) => withIds(model, text, idOf))

/** A lone class has no service times of its own, so `cpu.browse.service` becomes `cpu.service`, unless a scenario sets both. */
export function withPlansForOneClass(model: Model): Model {
  if (model.classes.length !== 1) return model
  const common = (name: string) => name.replace(`.${model.classes[0].id}.service`, '.service')
  const setsBoth = (name: string) =>
    model.scenarios?.some(({ set }) => Object.hasOwn(set, name) && Object.hasOwn(set, common(name)))
  return withNames(model, (name) => (setsBoth(name) ? name : common(name)))
}

/** Every id that the plans mention, whether or not the model still has its owner. */
export function mentionedIds(model: Model): Set<string> {
  const ids = new Set<string>()
  withMentions(model, (id) => (ids.add(id), id))
  return ids
}
