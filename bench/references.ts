// The formulas' answer beside a simulation, for each model of a family.
// `SOJOURN_BENCH_CACHE` names a folder that keeps the simulations from one run to the next.
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Model, Result, SimulatedResult } from '../src-shared/index.js'
import { randomModel, type Family } from './families.js'
import { library, mean, percent } from './measure.js'
import { listOf, seededRandom } from './models.js'

export interface Comparison {
  model: Model
  solved: Result
  simulated: SimulatedResult
}

export const MODELS = 20
/** It is the visits that end a run, so that the figures do not depend on the machine. */
const SIMULATION = { seed: 1, precision: 0.01, maxVisits: 1e6, timeLimit: 600 }
const LONGER = { ...SIMULATION, precision: 0.03, maxVisits: 1e7 }
/** Rare long jobs need so long a run, or the models with the worst errors would be left out. */
const LONGEST = { ...LONGER, precision: 0.05, maxVisits: 1e8 }
/** A simulation that is less precise than this is no reference. */
const MAX_HALF_WIDTH = 0.1

const known = new Map<string, SimulatedResult>()

function simulationOf(model: Model, options: typeof SIMULATION): SimulatedResult {
  const key = createHash('sha256')
    .update(JSON.stringify([model, options]))
    .digest('hex')
  const folder = process.env.SOJOURN_BENCH_CACHE
  const file = folder && join(folder, `${key}.json`)
  if (file && existsSync(file)) return JSON.parse(readFileSync(file, 'utf8')) as SimulatedResult
  const result = known.get(key) ?? library.simulate(model, options)
  known.set(key, result)
  if (folder && file) {
    mkdirSync(folder, { recursive: true })
    writeFileSync(file, JSON.stringify(result))
  }
  return result
}

function isWithin({ classes, intervals }: SimulatedResult, halfWidth: number): boolean {
  return Object.entries(classes).every(([id, { responseTime }]) => {
    const [low, high] = intervals.classes?.[id]?.responseTime ?? [0, 0]
    return high - low <= 2 * halfWidth * (responseTime ?? 0)
  })
}

export function referenceOf(model: Model): SimulatedResult {
  const first = simulationOf(model, SIMULATION)
  return isWithin(first, LONGER.precision) ? first : simulationOf(model, LONGER)
}

export function compareFamily([, traits]: Family, seed: number): Comparison[] {
  const random = seededRandom(seed)
  const bestReferenceOf = (model: Model) => {
    const usual = referenceOf(model)
    return traits.rareLongJobs && !isWithin(usual, MAX_HALF_WIDTH) ? simulationOf(model, LONGEST) : usual
  }
  return listOf(MODELS, () => randomModel(random, traits)).map((model) => ({
    model,
    solved: library.solve(model, { method: 'approximate' }),
    simulated: bestReferenceOf(model),
  }))
}

export const isComparable = ({ solved, simulated }: Comparison) =>
  solved.status === 'solved' && simulated.status === 'solved' && isWithin(simulated, MAX_HALF_WIDTH)

/** The mean size of some errors, and in brackets the worst with its sign. */
export function errorCell(errors: number[], show = percent): string {
  if (!errors.length) return ''
  const worst = errors.reduce((most, each) => (Math.abs(each) > Math.abs(most) ? each : most))
  return `${show(mean(errors.map(Math.abs)))} (${worst < 0 ? '−' : '+'}${show(Math.abs(worst))})`
}
