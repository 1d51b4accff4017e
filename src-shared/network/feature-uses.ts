// From the features that a model declares to those that its jobs meet, each with a sentence that says where.
import { isStation, patienceOf, quoted, routeKey } from '../model/lookup.js'
import type { Discipline, Shape, SourceNode } from '../model/schema.js'
import { SHAPE_NAMES } from '../model/shapes.js'
import { FEATURES, type Feature, type FeatureUse } from './features.js'
import { hasOneMean, isMarkovian, possibleMix } from './mix.js'
import { isExponential } from './moments.js'
import type { Network, Workload } from './network.js'
import {
  declaredByClass,
  declaredByModel,
  declaredByNode,
  declaredByRegion,
  declaredByRoute,
} from './schema-keys.js'
import { topologyOf } from './topology.js'

/** What a declared feature comes to in the network, and the words for it. Undefined if it makes no difference. */
type Refinement = (network: Network, nodeIndex: number, k: number) => [Feature, words?: string] | undefined

const shapeWord = ({ distribution = 'exponential' }: Shape = {}) =>
  distribution === 'erlang' || distribution === 'coxian' ? SHAPE_NAMES[distribution] : distribution

const ORDERS: Record<Discipline, string> = {
  fcfs: 'in order of arrival',
  lcfs: 'the latest arrival first',
  random: 'in random order',
  ps: 'all at once',
}

const service: Refinement = (network, _, k) => {
  const [station, mix] = [network.stations[k], possibleMix(network, k)]
  if (isMarkovian(station, mix)) return ['insensitiveService']
  const shape = mix.parts.find((part) => !isExponential(part.shape))?.shape
  const faults = [shape && `are ${shapeWord(shape)}, not exponential`, !hasOneMean(mix) && 'differ by class']
  return [
    'generalService',
    `serves ${ORDERS[station.discipline]}, and its service times ${faults.filter(Boolean).join(', and ')}.`,
  ]
}

/** Whether a full buffer can hold up a job at another station. Sources cannot hold a job; closed jobs are never dropped. */
function holdsUp(network: Network, k: number): boolean {
  const { model, stations, workloads } = network
  const { blocks, nodeIndex } = stations[k]
  if (workloads.some(({ isOpen, load, visits }) => !isOpen && load > 0 && visits[k] > 0)) return true
  const holdsJobs = (place: number) => place < model.nodes.length && isStation(model.nodes[place])
  const feeders = blocks ? topologyOf(network).above([nodeIndex], (place) => !holdsJobs(place)) : []
  return [...feeders].some((place) => place !== nodeIndex && holdsJobs(place))
}

const buffer: Refinement = (network, _, k) => {
  const { capacity } = network.stations[k]
  if (capacity === Infinity) return undefined
  const words = `has a finite buffer of ${capacity.toLocaleString('en-US')}`
  return holdsUp(network, k)
    ? ['blocking', `${words} and, when it is full, blocks the stations before it.`]
    : ['loss', `${words} and drops the jobs that find it full.`]
}

const routing =
  (feature: Feature): Refinement =>
  ({ workloads }, n) => {
    const hasChoice = workloads.some(
      ({ path, isOpen, load }) =>
        (isOpen || load > 0) &&
        path?.routing.reached[n] &&
        path.routing.share.filter((share, r) => share > 0 && path.routing.from[r] === n).length > 1,
    )
    return hasChoice ? [feature, `uses ${FEATURES[feature].name}, not fixed probabilities.`] : undefined
  }

const arrivals: Refinement = ({ model }, n) => {
  const { interarrival } = model.nodes[n] as SourceNode
  return ['renewalArrivals', `sends jobs at ${shapeWord(interarrival)} intervals, not as a Poisson stream.`]
}

const visitorsOf = ({ workloads }: Network, k: number): Workload[] =>
  workloads.filter(({ isOpen, load, visits }) => visits[k] > 0 && (isOpen || load > 0))

const priorities: Refinement = (network, _, k) =>
  new Set(visitorsOf(network, k).map(({ jobClass }) => jobClass.priority ?? 0)).size > 1
    ? ['priorities', 'serves some classes before others.']
    : undefined

const patience: Refinement = (network, _, k) =>
  visitorsOf(network, k).some(({ id }) => patienceOf(network.stations[k].node, id))
    ? ['patience', 'loses the jobs that wait too long.']
    : undefined

const whereReached =
  (feature: Feature, words: string): Refinement =>
  ({ workloads }, n) =>
    workloads.some(({ path }) => path?.visits[n]) ? [feature, words] : undefined

/** A feature without a line counts wherever it is declared. */
const REFINEMENTS: Partial<Record<Feature, Refinement>> = {
  generalService: service,
  loss: buffer,
  roundRobin: routing('roundRobin'),
  shortestQueue: routing('shortestQueue'),
  renewalArrivals: arrivals,
  batches: () => ['batches', 'sends jobs in batches.'],
  priorities,
  patience,
  fork: whereReached('fork', 'splits a job into tasks.'),
  switching: whereReached('switching', 'changes the class of jobs.'),
}

export function featureUsesOf(network: Network): FeatureUse[] {
  const { model, stations, workloads } = network
  const found: FeatureUse[] = []
  const add = (feature: Feature, subject: string, words?: string, nodeIndex = -1) => {
    const message = `${subject} ${words ?? `uses ${FEATURES[feature].name}.`}`
    found.push({ feature, message, nodeIndex, node: model.nodes[nodeIndex]?.id })
  }
  for (const feature of declaredByModel(model)) add(feature, 'The model')
  for (const { jobClass, load } of workloads)
    for (const feature of declaredByClass(jobClass, model))
      if (feature !== 'closedClass' || load > 0) add(feature, `The class ${quoted(jobClass)}`)
  let k = -1
  model.nodes.forEach((node, n) => {
    if (stations[k + 1]?.nodeIndex === n) k++
    for (const declared of declaredByNode(node, model)) {
      const refine = REFINEMENTS[declared]
      const [feature, words] = refine ? (refine(network, n, k) ?? []) : [declared]
      if (feature) add(feature, quoted(node), words, n)
    }
  })
  for (const route of model.routes)
    for (const feature of declaredByRoute(route, model)) add(feature, `The route ${routeKey(route)}`)
  for (const { region } of network.regions)
    for (const feature of declaredByRegion(region, model)) {
      const message = `The region ${quoted(region)} holds at most ${region.limit} of the jobs.`
      found.push({ feature, message, nodeIndex: -1, node: region.id })
    }
  return found
}
