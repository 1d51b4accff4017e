// Turns a measured delay into a queue. Measured time already holds the waiting, so the service time is the shorter
// one at which waiting and service together come to it again, at the measured load.
import { formatQuantity, plural } from '../../base/display.js'
import { ModelError } from '../../base/problems.js'
import { findRoot } from '../../base/roots.js'
import { sumOf } from '../../base/sums.js'
import { Evaluator } from '../../evaluation/evaluator.js'
import { patched } from '../../model/edits/edits.js'
import { freshId } from '../../model/edits/ids.js'
import { findNode, nameOf, quoted } from '../../model/lookup.js'
import * as ranges from '../../model/ranges.js'
import type { DelayNode, Model, ModelNode, Service } from '../../model/schema.js'
import { networkOf } from '../../network/network.js'
import { findMetric } from '../../results/metric-refs.js'
import { atMeasuredLoad } from './measured-load.js'

export interface ServerFacts {
  servers: number
  /** At the measured load. */
  utilization?: number
}

export interface FittedQueue {
  model: Model
  /** The id of the delay that now follows the queue, if there is one. It has no position yet. */
  rest?: string
  /** What was done, in words. */
  note: string
}

/** For each trial. All meet the same random numbers, so the time rises smoothly with the service time. */
const VISITS = 4e5
const TOLERANCE = 0.002
/** A time within this share of the measured one agrees with it. */
const AGREES = 0.03
const HIGHEST_LOAD = 0.98

const scaledBy = (factor: number) => (each: Service) => ({
  ...each,
  mean: Number((factor * (each.mean ?? 0)).toPrecision(5)),
})

/** Two scaled copies of a time would add up to one with a shorter tail. So this part is each time less a constant, which keeps the tail. */
const shortenedTo = (factor: number) => (each: Service) => {
  const { values } = each
  if (!values) return scaledBy(factor)(each)
  const less = (cut: number) => values.map((value) => Math.max(0, value - cut))
  const cut = findRoot((tried) => factor * sumOf(values) - sumOf(less(tried)), 0, Math.max(...values))
  return { ...scaledBy(factor)(each), values: less(cut).map((value) => Number(value.toPrecision(4))) }
}

function timesOf({ service, serviceByClass }: DelayNode, scaled: (each: Service) => Service) {
  return {
    ...(service && { service: scaled(service) }),
    ...(serviceByClass && {
      serviceByClass: Object.fromEntries(
        Object.entries(serviceByClass).map(([id, each]) => [id, scaled(each)]),
      ),
    }),
  }
}

function asQueue(model: Model, node: DelayNode, servers: number, factor: number): Model {
  const plain = patched(node, { measured: undefined, think: undefined })
  const queue: ModelNode = {
    ...plain,
    kind: 'queue',
    ...(servers > 1 && { servers }),
    ...timesOf(node, scaledBy(factor)),
  }
  return { ...model, nodes: model.nodes.map((each) => (each.id === node.id ? queue : each)) }
}

/** What the servers do not explain, such as the network, follows the queue as a delay. */
function withRest(model: Model, node: DelayNode, id: string, factor: number): Model {
  const rest = patched<DelayNode>(
    { id, kind: 'delay', name: `${nameOf(node)}, other time`, ...timesOf(node, shortenedTo(factor)) },
    { speed: node.speed, routing: node.routing },
  )
  return {
    ...model,
    classes: model.classes.map((each) =>
      each.visits?.[node.id] ? { ...each, visits: { ...each.visits, [id]: each.visits[node.id] } } : each,
    ),
    nodes: model.nodes.flatMap((each) => (each.id === node.id ? [each, rest] : each)),
    routes: [
      ...model.routes.map((route) => (route.from === node.id ? { ...route, from: id } : route)),
      { from: node.id, to: id },
    ],
    ...(model.regions && {
      regions: model.regions.map((each) =>
        each.nodes.includes(node.id) ? { ...each, nodes: [...each.nodes, id] } : each,
      ),
    }),
  }
}

/** The mean number of jobs there, and the mean time of a visit. */
function loadAt(model: Model, id: string): { jobs: number; time: number } {
  const { stations, workloads } = networkOf(model)
  const k = stations.findIndex((station) => station.id === id)
  if (workloads.some(({ isOpen, visits }) => !isOpen && visits[k] > 0))
    throw new ModelError('Servers are fitted at the measured arrival rate. Make the workload open first.')
  const jobs = sumOf(workloads.map(({ load, demand }) => load * demand[k]))
  return { jobs, time: jobs / sumOf(workloads.map(({ load, visits }) => load * visits[k])) }
}

/** @throws {ModelError} if the facts and the measured time cannot both hold. */
export function fitQueue(model: Model, id: string, { servers, utilization }: ServerFacts): FittedQueue {
  const node = findNode(model, id)
  if (node?.kind !== 'delay' || !node.measured) {
    const ids = model.nodes.flatMap((each) => (each.kind === 'delay' && each.measured ? each.id : []))
    throw new ModelError(
      `"${id}" is not a service from traces that still lacks its servers. Those are: ${ids.join(', ') || 'none'}.`,
    )
  }
  const fault = ranges.serverCount(servers)
  if (fault) throw new ModelError(`The servers of ${quoted(node)} ${fault}.`)
  if (utilization !== undefined && !(utilization > 0 && utilization < 1))
    throw new ModelError(`The utilisation of ${quoted(node)} must lie between 0 and 100%.`)
  const measured = atMeasuredLoad(model)
  const { jobs, time } = loadAt(measured, id)
  if (!(jobs > 0))
    throw new ModelError(`${quoted(node)} takes no time or has no visits, so there is nothing to fit.`)

  const timeAt = (factor: number) => {
    const trial = asQueue(measured, node, servers, factor)
    const evaluator = new Evaluator(trial, [findMetric(trial, `${id}.responseTime`)], {
      maxVisits: VISITS,
      precision: 0.001,
    })
    const { result } = evaluator.settle(trial, () => false)
    if (result.status === 'saturated' && !result.bottlenecks.includes(id))
      throw new ModelError(
        'Another queue is saturated at the measured load. Give that one more servers first.',
      )
    return result.stations[id].responseTime ?? Infinity
  }
  const most = Math.min(1, (HIGHEST_LOAD * servers) / jobs)
  // The reciprocal stays finite at saturation, and is nearly straight.
  const fitted = () =>
    findRoot((factor) => (factor === 0 ? -1 : 1 - 2 / (1 + timeAt(factor) / time)), 0, most, TOLERANCE)
  const percent = (factor: number) => formatQuantity((factor * jobs) / servers, 'fraction', { digits: 2 })
  const inWords = (share: number) => formatQuantity(share * time, 'time', { digits: 3 })

  const factor = utilization === undefined ? fitted() : (utilization * servers) / jobs
  const share = timeAt(factor) / time
  if (utilization !== undefined && share > 1 + AGREES)
    throw new ModelError(
      `With ${plural(servers, 'server')} busy ${percent(factor)} of the time, ${quoted(node)} would take longer than the ${inWords(1)} that were measured. The traces allow at most ${percent(fitted())}. Check the rate and the servers.`,
    )
  const queued = asQueue(model, node, servers, factor)
  const rest = share < 1 - AGREES ? freshId(model, `${id}-rest`) : undefined
  const parts = `${inWords(factor)} are service${rest ? `, ${inWords(1 - share)} are spent away from the servers,` : ''} and ${inWords(Math.max(0, share - factor))} waiting`
  return {
    model: rest ? withRest(queued, node, rest, 1 - share) : queued,
    rest,
    note: `Of the ${inWords(1)} measured at ${quoted(node)}, ${parts}. Its utilisation is ${percent(factor)}.`,
  }
}
