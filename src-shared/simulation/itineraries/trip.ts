// What is known of a job or a task on its way, beyond what the kernel keeps.
import { NONE } from '../kernel/jobs.js'
import type { RegionState } from './regions.js'

export interface Slot {
  region: RegionState
  /** When it was asked for. */
  asked: number
}

/** The tasks that a job waits for. */
export interface Gathering {
  parent: Trip
  forkedAt: number
  join: number
  /** How many more must come. At 0 or below the job has gone on, or is lost. */
  needed: number
  /** How many are still on their way. */
  left: number
}

/** A job with a time-out, over all its attempts. */
export interface Request {
  id: number
  classIndex: number
  source: number
  born: number
  retries: number
  /** The attempt that counts, and the event at which it times out. */
  attempt: Trip | undefined
  deadline: number
}

const NO_REGIONS: readonly RegionState[] = []

export class Trip {
  /** Whether it is a job whose end counts for its class. A task is not, nor an attempt that has timed out. */
  isCounted = false
  request: Request | undefined = undefined
  /** What it is a task of. */
  gathering: Gathering | undefined = undefined
  /** Where a time-out cancels work: every trip of its attempt that is still under way. */
  family: Set<Trip> | undefined = undefined
  /** Outermost first. */
  readonly slots: Slot[] = []
  /** The regions in which it has the use of its job's slot. */
  shared = NO_REGIONS
  /** The slot that it is queuing for. */
  awaited: Slot | undefined = undefined
  /** The place that it is at, or is about to enter. */
  place = NONE
  isAtStation = false
  /** While watched: the places that it has passed since it last stopped. */
  trail: number[] | undefined = undefined

  constructor(readonly job: number) {}
}
