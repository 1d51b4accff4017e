// What a model can use beyond one class of jobs on exponential single servers and delays. Methods, the simulator and
// the exporters each list the features that they handle, so a new one is refused until something claims it.
import { ModelError, type Problem } from '../base/problems.js'
import type { Assumption } from './assumptions.js'
import type { Network } from './network.js'

export interface FeatureRow {
  /** Follows the word "uses". */
  name: string
  violates?: Assumption
  alsoViolates?: [Assumption, words: string]
  /** Whether each station's load is still the arrival rate times the demand that the routes give. */
  keepsLoads: boolean
  /** Whether a job's time is still the sum of its visits, as the asymptotic bounds assume. */
  keepsBounds: boolean
}

const separable = (name: string): FeatureRow => ({ name, keepsLoads: true, keepsBounds: true })
const violating = (name: string, violates: Assumption): FeatureRow => ({ ...separable(name), violates })

/** A job may be lost, multiplied or held up away from any station, so neither loads nor bounds can be taken for granted. */
const reshaping = (name: string, violates: Assumption) => ({
  ...violating(name, violates),
  keepsLoads: false,
  keepsBounds: false,
})

const ROWS = {
  openClass: separable('an open class'),
  closedClass: separable('a closed class'),
  severalClasses: separable('several classes'),
  givenVisits: separable('visits in place of routes'),
  pool: separable('several servers'),
  speedups: separable('speed-ups'),
  lcfs: separable('last-come-first-served order'),
  randomOrder: separable('random order'),
  processorSharing: separable('processor sharing'),
  /** At a delay, a shared server or a queue at which nobody waits, the means do not depend on the shape. */
  insensitiveService: separable('service times that are not exponential'),
  generalService: violating('queueing for service times that are not one exponential', 'service'),
  renewalArrivals: violating('arrivals that are not Poisson', 'arrivals'),
  roundRobin: violating('round-robin routing', 'routing'),
  shortestQueue: { ...violating('shortest-queue routing', 'routing'), keepsLoads: false },
  loss: { ...violating('a finite buffer', 'flowBalance'), keepsLoads: false },
  blocking: {
    ...violating('blocking', 'device'),
    alsoViolates: ['oneStep', 'lets a blocked job in at the instant that another leaves.'],
    keepsLoads: false,
  },
  batches: violating('batch arrivals', 'oneStep'),
  priorities: violating('priorities', 'service'),
  patience: reshaping('patience', 'flowBalance'),
  timeout: reshaping('a time-out', 'arrivals'),
  region: { ...reshaping('a region', 'device'), keepsLoads: true },
  droppingRegion: reshaping('a region that drops jobs', 'flowBalance'),
  fork: { ...reshaping('a fork', 'oneStep'), keepsLoads: true },
  switching: { ...separable('class switching'), keepsBounds: false },
} satisfies Record<string, FeatureRow>

export type Feature = keyof typeof ROWS
export const FEATURES: Record<Feature, FeatureRow> = ROWS

/** What a separable network may have beside its classes. */
export const SEPARABLE: Feature[] = [
  'givenVisits',
  'pool',
  'speedups',
  'lcfs',
  'randomOrder',
  'processorSharing',
  'insensitiveService',
]
export const ANY_CLASSES: Feature[] = ['openClass', 'closedClass', 'severalClasses']
/** What is not separable, but still moves whole jobs along routes, one visit at a time. */
export const NOT_SEPARABLE: Feature[] = [
  'generalService',
  'renewalArrivals',
  'roundRobin',
  'shortestQueue',
  'loss',
  'blocking',
]

/** With these, a job is more than one token that passes from station to station, and has to be followed step by step. */
export const ITINERARIES: Feature[] = ['patience', 'timeout', 'region', 'droppingRegion', 'fork', 'switching']

export interface FeatureUse extends Problem {
  feature: Feature
  /** −1 where it belongs to no node. */
  nodeIndex: number
}

export function uses({ features }: Network, ...wanted: Feature[]): boolean {
  return features.some(({ feature }) => wanted.includes(feature))
}

export function unhandled({ features }: Network, handled: readonly Feature[]): FeatureUse[] {
  return features.filter(({ feature }) => !handled.includes(feature))
}

export const isSeparable = (network: Network) => !unhandled(network, [...SEPARABLE, ...ANY_CLASSES]).length

/** The uses because of which the stations' loads are not those that the visit ratios give. */
export const loadChanges = ({ features }: Network) =>
  features.filter(({ feature }) => !FEATURES[feature].keepsLoads)

/** Names each use that `who` does not handle. */
export function unhandledError(network: Network, handled: readonly Feature[], who: string): ModelError {
  const problems = unhandled(network, handled).map(({ message, node }) => ({
    message: `${message} ${who} cannot handle that.`,
    node,
  }))
  return new ModelError(problems, network.warnings)
}
