// The shapes that a service or interarrival time can have, and the fields that each takes.
import { LIMITS } from './limits.js'
import * as ranges from './ranges.js'
import type { Distribution, Shape } from './schema.js'

type ShapeField = Exclude<keyof Shape, 'distribution'>

const SHAPE_FIELDS: ShapeField[] = ['phases', 'p', 'phaseMeans', 'continue', 'scv', 'values']

/** A typical instance of each shape, which also tells which fields it has. */
export const TYPICAL_SHAPES: Record<Distribution, Shape> = {
  exponential: {},
  deterministic: { distribution: 'deterministic' },
  erlang: { distribution: 'erlang', phases: 3 },
  hyperexponential: { distribution: 'hyperexponential', p: 0.9 },
  coxian: { distribution: 'coxian', phaseMeans: [1, 4], continue: [0.3] },
  lognormal: { distribution: 'lognormal', scv: 2 },
  general: { distribution: 'general', scv: 2 },
  empirical: { distribution: 'empirical', values: [0.5, 1, 1.5] },
}

export const SHAPE_NAMES: Record<Distribution, string> = {
  exponential: 'Exponential',
  deterministic: 'Constant',
  erlang: 'Erlang',
  hyperexponential: 'Hyperexponential',
  coxian: 'Coxian',
  lognormal: 'Lognormal',
  general: 'General',
  empirical: 'Measured',
}

/** The service time with another shape. Its mean and any keys that Sojourn does not know stay. */
export function reshaped<T extends Shape>(
  shape: T | undefined,
  distribution: Distribution,
): Omit<T, keyof Shape> & Shape {
  const kept = Object.entries(shape ?? {}).filter(([key]) => !['distribution', ...SHAPE_FIELDS].includes(key))
  return { ...(Object.fromEntries(kept) as Omit<T, keyof Shape>), ...TYPICAL_SHAPES[distribution] }
}

export const MAX_COXIAN_PHASES = 100
const MAX_VARIABLE = 1e6

export const phaseCount = ranges.wholeNumber(1, 1_000_000)
export const branchChance: ranges.Range = (p) =>
  p >= 1 / MAX_VARIABLE && p <= 1 - 1 / MAX_VARIABLE ? undefined : 'must be between 0.000001 and 0.999999'
export const variability: ranges.Range = (scv) =>
  scv > MAX_VARIABLE ? 'is past the limit of 1,000,000' : ranges.notNegative(scv)

function fieldFault(field: string, values: number[], range: ranges.Range): string | undefined {
  const value = values.find(range)
  return value === undefined ? undefined : `has ${value} for "${field}", which ${range(value)}`
}

function valuesFault(values: number[]): string | undefined {
  if (!values.length || values.length > LIMITS.empiricalValues)
    return `needs 1 to ${LIMITS.empiricalValues.toLocaleString('en-US')} values, not ${values.length}`
  return (
    fieldFault('values', values, ranges.notNegative) ??
    (values.some(Boolean) ? undefined : 'needs a value above 0')
  )
}

/** What is wrong with a shape, as the end of a sentence. A field of another shape is a fault, not ignored. */
export function shapeFault(shape: Shape): string | undefined {
  const { distribution = 'exponential', phases, p, scv, phaseMeans } = shape
  const typical = TYPICAL_SHAPES[distribution]
  // A Coxian of one phase has nothing to continue to.
  const chances = shape.continue ?? (phaseMeans?.length === 1 ? [] : undefined)
  for (const field of SHAPE_FIELDS) {
    const isGiven = (field === 'continue' ? chances : shape[field]) !== undefined
    if (isGiven === field in typical) continue
    return isGiven
      ? `is ${distribution}, which has no "${field}". Set "distribution" too`
      : `is ${distribution} and needs "${field}"`
  }
  if (shape.values) return valuesFault(shape.values)
  if (phases !== undefined) return fieldFault('phases', [phases], phaseCount)
  if (p !== undefined) return fieldFault('p', [p], branchChance)
  if (scv !== undefined) return fieldFault('scv', [scv], variability)
  if (!phaseMeans || !chances) return undefined
  if (!phaseMeans.length || phaseMeans.length > MAX_COXIAN_PHASES)
    return `needs 1 to ${MAX_COXIAN_PHASES} phases`
  if (chances.length !== phaseMeans.length - 1) {
    return `has ${phaseMeans.length} phases, so "continue" needs ${phaseMeans.length - 1} chances, not ${chances.length}`
  }
  return (
    fieldFault('phaseMeans', phaseMeans, ranges.positive) ??
    fieldFault('continue', chances, ranges.probability)
  )
}
