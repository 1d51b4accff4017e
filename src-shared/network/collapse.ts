// A retry storm sustains itself: once waits pass the time-out, every attempt fails and is sent again. A model can run
// calmly for a long time before it falls in, so the danger is found from the loads and not by simulation.
import { formatQuantity, plural } from '../base/display.js'
import type { Problem } from '../base/problems.js'
import { listInWords } from '../base/suggestions.js'
import { sumOf } from '../base/sums.js'
import { jobRateOf, patienceOf, quoted, serviceOf, sourcesOf, timeoutOf } from '../model/lookup.js'
import { scvOf } from './moments.js'
import type { Network } from './network.js'
import { leastLoadOf } from './regions.js'
import { lastingRate } from './station.js'

/** The open classes' loads, if every attempt failed and no job made more than `retries` further ones. */
function underStorm(network: Network, retries: number, isWasteful: (c: number) => boolean): Network {
  const { model } = network
  const attemptRate = (c: number) => {
    const jobClass = model.classes[c]
    const more = isWasteful(c) ? Math.min(retries, timeoutOf(jobClass)?.retries ?? 0) : 0
    return sumOf(sourcesOf(model, jobClass.id).map(jobRateOf)) * (1 + more)
  }
  const workloads = network.workloads.map((workload, c) => ({
    ...workload,
    load: workload.isOpen ? sumOf((workload.chain?.classes ?? [c]).map(attemptRate)) : 0,
  }))
  return { ...network, workloads }
}

interface Resource {
  item: { id: string; name?: string }
  units: number
  unit: string
  /** As a share of what it can do. */
  loadWith: (retries: number) => number
}

function resourcesOf(network: Network, after: number): Resource[] {
  const { workloads } = network
  const goesOn = (c: number) => !timeoutOf(workloads[c].jobClass)?.cancels
  const queues = network.stations.flatMap((station, k) => {
    const { node, isDelay, capacity, servers } = station
    const visitors = workloads.filter(({ visits }) => visits[k] > 0)
    const fullWait =
      (capacity * Math.max(0, ...visitors.map(({ service }) => service[k]))) / lastingRate(station)
    const isShort =
      fullWait < after || visitors.every(({ id }) => (patienceOf(node, id)?.mean ?? Infinity) < after)
    if (isDelay || isShort) return []
    // A cancelled attempt wastes the service that it has had, unless that brought it no nearer to its end.
    const isWasteful = (c: number) => goesOn(c) || scvOf(serviceOf(node, workloads[c].id)) < 1
    const loadWith = (retries: number) =>
      sumOf(underStorm(network, retries, isWasteful).workloads.map(({ load, demand }) => load * demand[k])) /
      lastingRate(station)
    return { item: node, units: servers, unit: 'server', loadWith }
  })
  const regions = network.regions
    .filter(({ drops }) => !drops)
    .map((enclosure) => ({
      item: enclosure.region,
      units: enclosure.limit,
      unit: 'slot',
      loadWith: (retries: number) =>
        leastLoadOf(underStorm(network, retries, goesOn), enclosure) / enclosure.limit,
    }))
  return [...queues, ...regions]
}

export function collapseWarnings(network: Network): Problem[] {
  const timeouts = network.model.classes
    .flatMap((each) => timeoutOf(each) ?? [])
    .filter(({ retries }) => retries)
  if (!timeouts.length) return []
  const most = Math.max(...timeouts.map(({ retries = 0 }) => retries))
  const after = Math.min(...timeouts.map((timeout) => timeout.after ?? Infinity))
  const worst = resourcesOf(network, after)
    .map((resource) => ({ ...resource, load: resource.loadWith(most) }))
    .filter(({ load, loadWith }) => load >= 1 - 1e-12 && load > loadWith(0))
    .sort((a, b) => b.load - a.load)
    .at(0)
  if (!worst) return []
  const { item, units, unit, load, loadWith } = worst
  const safe = Array.from({ length: most }, (_, retries) => retries).findLast(
    (retries) => loadWith(retries) < 1,
  )
  const cures = [
    safe !== undefined && (safe ? `allow at most ${plural(safe, 'retry', 'retries')}` : 'allow no retries'),
    timeouts.some(({ cancels }) => !cancels) && 'cancel attempts that time out',
    `drop jobs before their wait nears the time-out`,
    `give it ${plural(Math.floor(load * units + 1e-9) + 1, unit)}`,
  ].filter((cure) => typeof cure === 'string')
  const message = `The model can collapse in a retry storm: if every attempt timed out, the retries would offer ${quoted(item)} ${formatQuantity(load, 'fraction', { digits: 3 })} of what it can do, and it would not recover. To prevent that, ${listInWords(cures, 'or')}.`
  return [{ message, node: item.id }]
}
