// Distributions of a time, as plain data that can cross from a worker, and the ways of putting them together.
import type { Shape } from '../../model/schema.js'
import { branchesOf, isConstant, isExponential, scvOf, type Branch } from '../../network/moments.js'
import type { Reduction } from './reduction.js'

export type TimeDistribution = { mean: number } & (
  | { kind: 'constant' }
  | { kind: 'exponential' }
  | { kind: 'gamma'; scv: number }
  | { kind: 'lognormal'; scv: number }
  | { kind: 'phases'; branches: Branch[] }
  /** M/M/m: with some chance an exponential wait, then an exponential service. */
  | { kind: 'pool'; service: number; waitProbability: number; wait: number }
  /** With some chance an exponential wait, and otherwise none. */
  | { kind: 'wait'; waitProbability: number; wait: number }
  /** A random number of exponential steps, perhaps none. `beyond[j]` is the chance of more than j, and goes on falling by `ratio`. */
  | { kind: 'steps'; rate: number; beyond: Float64Array; ratio: number }
  /** Exponential steps whose rates are `rate`, `rate + gain`, …. `beyond[j]` is the chance of more than j of them. */
  | { kind: 'quickening'; rate: number; gain: number; beyond: Float64Array }
  /** The wait in M/G/1, in order of arrival. */
  | { kind: 'mg1Wait'; service: TimeDistribution; load: number }
  /** The busy period of M/M/1. */
  | { kind: 'busyPeriod'; load: number }
  /** The response time of M/M/1 under processor sharing. */
  | { kind: 'shared'; load: number }
  /** A constant, and then independent times one after another. */
  | { kind: 'sum'; shift: number; terms: TimeDistribution[] }
  | { kind: 'mixture'; choices: Choice[] }
  /** An estimate: independent visits along random routes, stretched by `scale` beyond the least time. */
  | { kind: 'routed'; reduction: Reduction; visits: TimeDistribution[]; scale: number }
  /** An estimate: `time`, read quickly and with its steps rounded off. `scv` is only a first guess. */
  | { kind: 'smoothed'; time: TimeDistribution; scv: number }
  /** An estimate from two moments. */
  | { kind: 'fitted'; scv: number }
)

export type OfKind<Kind> = TimeDistribution & { kind: Kind }

export interface Choice {
  chance: number
  time: TimeDistribution
}

export const constant = (mean: number): TimeDistribution => ({ kind: 'constant', mean })
export const NO_TIME = constant(0)

export function gamma(mean: number, scv: number): TimeDistribution {
  if (mean === 0 || scv === 0) return constant(mean)
  return scv === 1 ? { kind: 'exponential', mean } : { kind: 'gamma', mean, scv }
}

export const fitted = (mean: number, scv: number): TimeDistribution =>
  mean > 0 && scv > 0 ? { kind: 'fitted', mean, scv } : constant(mean)

/** The distribution of a service time itself. A `general` shape has none. */
export function distributionOfShape(shape: Shape | undefined, mean: number): TimeDistribution | undefined {
  if (mean === 0 || isConstant(shape)) return constant(mean)
  if (isExponential(shape)) return { kind: 'exponential', mean }
  if (shape?.distribution === 'erlang') return gamma(mean, scvOf(shape))
  if (shape?.distribution === 'lognormal') return { kind: 'lognormal', mean, scv: shape.scv ?? 1 }
  const branches = branchesOf(shape, mean)
  return branches && { kind: 'phases', mean, branches }
}

/** The chances need only be in proportion. */
export function oneOf(given: Choice[]): TimeDistribution {
  const possible = given.filter(({ chance }) => chance > 0)
  if (possible.length < 2) return possible.at(0)?.time ?? NO_TIME
  const total = possible.reduce((sum, { chance }) => sum + chance, 0)
  const choices = possible.map(({ chance, time }) => ({ chance: chance / total, time }))
  const mean = choices.reduce((sum, { chance, time }) => sum + chance * time.mean, 0)
  return { kind: 'mixture', mean, choices }
}

export const sometimes = (chance: number, time: TimeDistribution) =>
  oneOf([
    { chance, time },
    { chance: 1 - chance, time: NO_TIME },
  ])

/** The times at which a distribution may jump or set in. */
export function onsetsOf(time: TimeDistribution): number[] {
  switch (time.kind) {
    case 'constant':
      return [time.mean]
    case 'sum':
      return [time.shift]
    case 'mixture':
      return time.choices.flatMap((choice) => onsetsOf(choice.time))
    case 'routed':
      return [time.reduction.least]
    case 'smoothed':
      return [leastOf(time.time)]
    default:
      return [0]
  }
}

export const leastOf = (time: TimeDistribution) =>
  onsetsOf(time).reduce((least, each) => Math.min(least, each))

/** Independent times. Every constant comes out as a shift, since no inversion can follow a jump. */
export function inSequence(times: TimeDistribution[]): TimeDistribution {
  const forked = times.findIndex((time) => time.kind === 'mixture' && onsetsOf(time).some((at) => at > 0))
  if (forked >= 0) {
    const rest = times.filter((_, at) => at !== forked)
    const { choices } = times[forked] as OfKind<'mixture'>
    return oneOf(choices.map(({ chance, time }) => ({ chance, time: inSequence([...rest, time]) })))
  }
  const terms: TimeDistribution[] = []
  let [shift, mean] = [0, 0]
  for (const time of times) {
    mean += time.mean
    if (time.kind === 'constant') shift += time.mean
    else if (time.kind !== 'sum') terms.push(time)
    else {
      shift += time.shift
      terms.push(...time.terms)
    }
  }
  if (!terms.length) return constant(shift)
  return terms.length === 1 && shift === 0 ? terms[0] : { kind: 'sum', mean, shift, terms }
}
