// Every formula and algorithm, best first. A network gets the first row that claims all its features, fits it and
// can be afforded. Whether the answer is called exact is the row's word and nobody else's.
import {
  ANY_CLASSES,
  isSeparable,
  NOT_SEPARABLE,
  SEPARABLE,
  unhandled,
  uses,
  type Feature,
} from '../network/features.js'
import { possibleMix, serviceScv } from '../network/mix.js'
import { hasClosedJobs, type Network } from '../network/network.js'
import { isSingleServer, type Station } from '../network/station.js'
import { solveApproximately } from './closed/approximate.js'
import { exactWork } from './closed/cost.js'
import { byConvolution, byMeanValues, solveProductForm } from './closed/product-form.js'
import { subnetworkOf, type ClosedAlgorithm } from './closed/subnetwork.js'
import type { Effort } from './markov/budget.js'
import { solveChain } from './markov/chain.js'
import { decomposedSolution } from './open/decomposed.js'
import { Decomposition } from './open/decomposition.js'
import { formulaFor, hasExactStations } from './open/exactness.js'
import { solveForks } from './open/forks.js'
import { solveJackson } from './open/jackson.js'
import { solveRegion, truncationWork } from './open/regions.js'
import { solveRenewalStation } from './open/renewal-station.js'
import { solveSpecialQueues } from './open/special-queues.js'
import type { Solution, SolveRequest } from './solution.js'
import { mergedChains, solveSwitching } from './switching.js'

export interface Task {
  network: Network
  request: SolveRequest
  /** By station, in servers kept busy by open jobs. */
  loads: Float64Array
  /** Of the open classes alone, if there are any and the network is not separable. */
  decomposition?: Decomposition
  /** How large a Markov chain may be. */
  effort: Effort
}

export interface Method {
  name: string | ((task: Task) => string)
  handles: Feature[]
  /** Any condition that features do not tell. */
  fits?(task: Task): boolean
  isExact: boolean
  /** Whether it finds the loads for itself, and so may overrule an estimate that says the network is overloaded. */
  findsLoads?: boolean
  /** In steps, for an exact method that may be too slow. */
  cost?(task: Task): number
  /** Undefined hands the network on to the next row. */
  solve(task: Task): Solution | undefined
}

const NOTHING_WANTED = () => false

const separableOpen = {
  isExact: true,
  solve: ({ network, request }: Task) => solveJackson(network, request.wanted ?? NOTHING_WANTED),
}

const separableClosed = (algorithmFor: (network: Network) => ClosedAlgorithm) => ({
  handles: [...SEPARABLE, ...ANY_CLASSES],
  isExact: true,
  cost: ({ network, loads, request }: Task) => (request.algorithm ? 0 : exactWork(network, loads)),
  solve: ({ network, loads, request }: Task) =>
    solveProductForm(network, loads, request.algorithm ?? algorithmFor(network), request),
})

const hasSingleServersOnly = ({ network }: Task) => subnetworkOf(network).queues.every(isSingleServer)

const byStation = ({ network, decomposition, request }: Task) =>
  decomposition && decomposedSolution(network, decomposition, request.wanted ?? NOTHING_WANTED)

function formulaNames({ network }: Task): string {
  const isGeneral = (station: Station, k: number) =>
    formulaFor(station, possibleMix(network, k)) === 'general'
  const names = [
    network.stations.some(isGeneral) && 'Pollaczek-Khinchine formula',
    uses(network, 'loss') && 'Birth-death process',
  ]
  return names.filter(Boolean).join('; ') || 'Operational laws'
}

function specialNames({ network }: Task): string {
  const names = [
    uses(network, 'patience') && 'Erlang A',
    uses(network, 'priorities') && 'Cobham’s formula',
    uses(network, 'batches') && 'M[X]/G/1 formula',
  ]
  return names.filter(Boolean).join('; ')
}

function decompositionName({ network, decomposition }: Task): string {
  const name = 'Two-moment decomposition (QNA)'
  if (!uses(network, 'blocking', 'loss')) return name
  const fixedPoint = `${uses(network, 'blocking') ? 'Blocking' : 'Loss'} fixed point`
  const isVariable =
    uses(network, 'roundRobin', 'shortestQueue', 'renewalArrivals') ||
    decomposition?.states.some((state) => state && serviceScv(state.mix) !== 1)
  return isVariable ? `${name} with a ${fixedPoint.toLowerCase()}` : fixedPoint
}

const OPEN: Feature[] = [...SEPARABLE, 'openClass', 'severalClasses']
/** What the two-moment approximations know of. */
export const TWO_MOMENTS = [...SEPARABLE, ...NOT_SEPARABLE, ...ANY_CLASSES]

/** Listed one by one, so that a feature that the approximations learn is not claimed for the chain as well. */
const CHAIN: Feature[] = [
  ...SEPARABLE,
  ...ANY_CLASSES,
  'generalService',
  'renewalArrivals',
  'roundRobin',
  'shortestQueue',
  'loss',
  'blocking',
  'priorities',
]

// Each of these is exact for some networks, and has an estimate for more.
type Scope = Pick<Method, 'name' | 'handles' | 'fits'>
const specialQueues: Scope = {
  name: specialNames,
  handles: [...OPEN, 'generalService', 'loss', 'patience', 'priorities', 'batches'],
  fits: ({ network }) => uses(network, 'patience', 'priorities', 'batches'),
}
const forks: Scope = {
  name: ({ network }) =>
    network.model.nodes.some(({ kind }) => kind === 'join')
      ? 'Nelson and Tantawi’s formula'
      : 'Jackson network, by branches',
  handles: [...OPEN, 'fork'],
  fits: ({ network }) => uses(network, 'fork'),
}

export const MARKOV_CHAIN = 'Markov chain'
export const RENEWAL_FORMULA = 'Takács’s G/M/m formula'

export const METHODS: Method[] = [
  { name: 'Jackson network', handles: [...SEPARABLE, 'openClass'], ...separableOpen },
  { name: 'BCMP network', handles: OPEN, ...separableOpen },
  { name: 'Mean value analysis', fits: hasSingleServersOnly, ...separableClosed(() => byMeanValues) },
  { name: 'Convolution', fits: (task) => !hasSingleServersOnly(task), ...separableClosed(byConvolution) },
  {
    name: formulaNames,
    handles: [...OPEN, 'generalService', 'renewalArrivals', 'roundRobin', 'loss'],
    fits: ({ network }) => hasExactStations(network),
    isExact: true,
    solve: byStation,
  },
  {
    name: RENEWAL_FORMULA,
    handles: [...OPEN, 'renewalArrivals', 'loss'],
    isExact: true,
    solve: ({ network, request }) => solveRenewalStation(network, request.wanted ?? NOTHING_WANTED),
  },
  {
    ...specialQueues,
    isExact: true,
    solve: ({ network, request }) => solveSpecialQueues(network, request.wanted ?? NOTHING_WANTED),
  },
  {
    name: MARKOV_CHAIN,
    handles: CHAIN,
    fits: ({ network }) => !isSeparable(network),
    isExact: true,
    findsLoads: true,
    solve: ({ network, decomposition, effort, request }) =>
      solveChain(network, decomposition, effort, request.wanted ?? NOTHING_WANTED),
  },
  {
    name: 'BCMP network, by chains',
    handles: [...SEPARABLE, ...ANY_CLASSES, 'switching'],
    fits: ({ network }) => uses(network, 'switching') && !uses(network, 'givenVisits'),
    isExact: true,
    cost: ({ network, loads }) => (hasClosedJobs(network) ? exactWork(mergedChains(network), loads) : 0),
    solve: ({ network, request }) => solveSwitching(network, request.wanted ?? NOTHING_WANTED),
  },
  {
    ...forks,
    isExact: true,
    solve: ({ network, request }) => solveForks(network, request.wanted ?? NOTHING_WANTED),
  },
  {
    name: 'Truncated product form',
    handles: [...OPEN, 'region', 'droppingRegion'],
    fits: ({ network }) => network.regions.length === 1,
    isExact: true,
    findsLoads: true,
    cost: ({ network }) => truncationWork(network),
    solve: ({ network, request }) => solveRegion(network, request.wanted ?? NOTHING_WANTED),
  },
  {
    ...specialQueues,
    isExact: false,
    solve: ({ network, request }) => solveSpecialQueues(network, request.wanted ?? NOTHING_WANTED, true),
  },
  {
    ...forks,
    isExact: false,
    solve: ({ network, request }) => solveForks(network, request.wanted ?? NOTHING_WANTED, true),
  },
  { name: decompositionName, handles: [...OPEN, ...NOT_SEPARABLE], isExact: false, solve: byStation },
  {
    name: 'Linearizer',
    handles: TWO_MOMENTS,
    fits: ({ network }) => hasClosedJobs(network),
    isExact: false,
    solve: ({ network, decomposition }) => solveApproximately(network, decomposition),
  },
]

export const methodsFor = (network: Network) =>
  METHODS.filter(({ handles }) => !unhandled(network, handles).length)
