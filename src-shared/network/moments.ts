// What a shape implies: its moments, and its exponential phases where it has them.
import { sumOf } from '../base/sums.js'
import type { Shape } from '../model/schema.js'

/** Exponential phases in a row. After phase i, a job goes on to the next with the chance `goOn[i]`. */
export interface Branch {
  chance: number
  means: number[]
  goOn: number[]
}

/** Past this, an Erlang time is too costly to treat phase by phase. */
const MAX_PHASES = 1000

/** E[X], E[X²] and E[X³] of a Coxian, from its last phase back. */
function coxianMoments(means: number[], goOn: number[]): [number, number, number] {
  let [first, second, third] = [0, 0, 0]
  for (let i = means.length - 1; i >= 0; i--) {
    const chance = goOn[i] ?? 0
    first = means[i] + chance * first
    second = 2 * means[i] * first + chance * second
    third = 3 * means[i] * second + chance * third
  }
  return [first, second, third]
}

/** E[Xⁿ] of equally likely values, scaled to a mean of 1. */
function empiricalMoment({ values = [1] }: Shape, power: number): number {
  const mean = sumOf(values) / values.length
  return sumOf(values.map((value) => (value / mean) ** power)) / values.length
}

/** The squared coefficient of variation: the variance over the squared mean. */
export function scvOf(shape: Shape = {}): number {
  const { phases = 1, p = 0.5, scv = 1, phaseMeans = [1] } = shape
  switch (shape.distribution) {
    case 'deterministic':
      return 0
    case 'erlang':
      return 1 / phases
    case 'hyperexponential':
      return 1 / (2 * p * (1 - p)) - 1
    case 'coxian': {
      const [first, second] = coxianMoments(phaseMeans, shape.continue ?? [])
      return second / first ** 2 - 1
    }
    case undefined:
    case 'exponential':
      return 1
    case 'lognormal':
    case 'general':
      return scv
    case 'empirical':
      return isConstant(shape) ? 0 : Math.max(0, empiricalMoment(shape, 2) - 1)
  }
}

export function isExponential(shape: Shape = {}): boolean {
  const { distribution = 'exponential', phases, p, phaseMeans } = shape
  return distribution === 'exponential' || phases === 1 || p === 0.5 || phaseMeans?.length === 1
}

export function isConstant(shape: Shape = {}): boolean {
  return (
    shape.distribution === 'deterministic' ||
    shape.scv === 0 ||
    !!shape.values?.every((each, _, all) => each === all[0])
  )
}

/** E[X³] over the cubed mean. A `general` shape does not say. */
export function thirdMomentOf(shape: Shape = {}): number | undefined {
  const { p = 0.5, phaseMeans = [1] } = shape
  const scv = scvOf(shape)
  switch (shape.distribution) {
    case 'general':
      return scv === 0 ? 1 : undefined
    case 'empirical':
      return empiricalMoment(shape, 3)
    case 'lognormal':
      return (1 + scv) ** 3
    case 'hyperexponential':
      return 0.75 * (1 / p ** 2 + 1 / (1 - p) ** 2)
    case 'coxian': {
      const [first, , third] = coxianMoments(phaseMeans, shape.continue ?? [])
      return third / first ** 3
    }
    case undefined:
    case 'exponential':
    case 'deterministic':
    case 'erlang':
      return (1 + scv) * (1 + 2 * scv)
  }
}

/** The shape as a choice among rows of exponential phases, if it is one. */
export function branchesOf(shape: Shape = {}, mean: number): Branch[] | undefined {
  const { phases = 1, p = 0.5, phaseMeans = [1], continue: goOn = [] } = shape
  switch (shape.distribution ?? 'exponential') {
    case 'exponential':
    case 'erlang': {
      if (phases > MAX_PHASES) return undefined
      const filled = (count: number, value: number) => Array<number>(count).fill(value)
      return [{ chance: 1, means: filled(phases, mean / phases), goOn: filled(phases - 1, 1) }]
    }
    case 'hyperexponential':
      return [p, 1 - p].map((chance) => ({ chance, means: [mean / (2 * chance)], goOn: [] }))
    case 'coxian': {
      const scale = mean / coxianMoments(phaseMeans, goOn)[0]
      return [{ chance: 1, means: phaseMeans.map((each) => each * scale), goOn }]
    }
    case 'deterministic':
    case 'lognormal':
    case 'general':
    case 'empirical':
      return undefined
  }
}

/** The mean and standard deviation of the logarithm of a lognormal time. */
export function logMomentsOf(mean: number, scv: number): { centre: number; spread: number } {
  const variance = Math.log1p(scv)
  return { centre: Math.log(mean) - variance / 2, spread: Math.sqrt(variance) }
}
