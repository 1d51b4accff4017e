// How large a chain may be, and how much arithmetic is left for it. Counts, not clocks, so a model has one answer.
import { WORK } from '../closed/cost.js'

export interface Budget {
  states: number
  transitions: number
  /** Over all stations, of their own states. */
  stationStates: number
  /** Multiplications, or their like. Whoever does work takes it off. */
  steps: number
}

const BUDGETS = {
  none: { states: 0, transitions: 0, stationStates: 0, steps: 0 },
  /** For one of the many points of a curve. */
  brief: { states: 4000, transitions: 40_000, stationStates: 4000, steps: WORK.quick / 12 },
  quick: { states: 50_000, transitions: 400_000, stationStates: 40_000, steps: 2.5 * WORK.quick },
  most: { states: 2_100_000, transitions: 16_000_000, stationStates: 500_000, steps: 4 * WORK.most },
} satisfies Record<string, Budget>

export type Effort = keyof typeof BUDGETS

export const budgetFor = (effort: Effort): Budget => ({ ...BUDGETS[effort] })

/** With what the process itself needs, this keeps a solve within 1 GB. */
const MAX_BYTES = 850e6
/** At the peak, with the copies that are made on the way and the vectors of an iteration. */
const BYTES = { state: 120, slot: 10, transition: 36, stationState: 1200 }

/** What a chain leaves of the memory that a solve may use. `width` is the length of a state. */
export function spareBytes(
  states: number,
  width: number,
  transitions: number,
  stationStates: number,
): number {
  const ofStates = states * (BYTES.state + BYTES.slot * width)
  return MAX_BYTES - ofStates - transitions * BYTES.transition - stationStates * BYTES.stationState
}
