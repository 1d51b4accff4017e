// From one period of measurements to throughputs, utilisations, service times, visits and demands, by the operational laws.
import { formatNumber, formatQuantity } from '../base/display.js'
import { ModelError, type Problem } from '../base/problems.js'
import { emptyModel, patched } from '../model/edits/edits.js'
import { Namer } from '../model/edits/ids.js'
import type { Model, ModelNode } from '../model/schema.js'

/** One of `busyTime`, `utilization` and `serviceTime`; and, for more than the demand, `completions` or `visits`. */
export interface ObservedStation {
  name: string
  /** Summed over its servers. */
  busyTime?: number
  /** Per server. */
  utilization?: number
  serviceTime?: number
  completions?: number
  visits?: number
  arrivals?: number
  servers?: number
}

export interface Observation {
  /** In seconds. */
  period: number
  /** Of the whole system. */
  completions: number
  arrivals?: number
  stations: ObservedStation[]
}

export interface EstimatedStation {
  /** If the id is not the name itself. */
  name?: string
  servers: number
  utilization: number
  throughput?: number
  visits?: number
  serviceTime?: number | null
  demand: number
}

export interface Estimate {
  throughput: number
  stations: Record<string, EstimatedStation>
  warnings: Problem[]
}

/** Counts and times that differ by more than this share do not agree. */
const AGREEMENT = 0.01

const differ = (a: number, b: number) => Math.abs(a - b) > AGREEMENT * Math.max(a, b)

function imbalance(where: string, arrivals: number | undefined, completions: number | undefined): Problem[] {
  if (arrivals === undefined || completions === undefined || !differ(arrivals, completions)) return []
  return [
    {
      message: `Flow does not balance ${where}: ${formatNumber(arrivals)} arrivals but ${formatNumber(completions)} completions. Jobs piled up, drained or were lost, so the period may not be typical.`,
    },
  ]
}

function estimateStation(
  { period, completions: total }: Observation,
  observed: ObservedStation,
  warnings: Problem[],
): EstimatedStation {
  const { name, servers = 1, serviceTime, visits } = observed
  const completions = observed.completions ?? (visits === undefined ? undefined : visits * total)
  const busyTimes = [
    observed.busyTime,
    observed.utilization === undefined ? undefined : observed.utilization * period * servers,
    serviceTime === undefined || completions === undefined ? undefined : serviceTime * completions,
  ].filter((time) => time !== undefined)
  const busy = busyTimes.at(0)
  if (busy === undefined) throw new ModelError(`"${name}" needs a busy time or a utilisation.`)
  const utilization = busy / (period * servers)
  if (utilization > 1.002) {
    throw new ModelError(
      `"${name}" would be busy ${formatQuantity(utilization, 'fraction')} of the period. Check the period and the units, or give its number of servers.`,
    )
  }
  if (busyTimes.some((time) => differ(time, busy)))
    warnings.push({
      message: `The busy time, utilisation and service time of "${name}" do not agree. The first of them was used.`,
    })
  warnings.push(...imbalance(`at "${name}"`, observed.arrivals, completions))
  const perVisit = completions !== undefined && {
    throughput: completions / period,
    visits: completions / total,
    serviceTime: completions > 0 ? busy / completions : null,
  }
  return { servers, utilization, ...perVisit, demand: busy / total }
}

export function estimate(observation: Observation): Estimate {
  const { period, completions, arrivals, stations } = observation
  if (!(period > 0 && completions > 0))
    throw new ModelError('The period and the number of completions must be above 0.')
  if (!stations.length) throw new ModelError('There is no station to estimate.')
  const names = stations.map(({ name }) => name)
  const repeated = names.find((name, at) => names.indexOf(name) < at)
  if (repeated !== undefined)
    throw new ModelError(`"${repeated}" is listed twice. Give each station one row.`)
  const namer = new Namer(names)
  const warnings = imbalance('in the system', arrivals, completions)
  const entries = stations.map((observed) => {
    const { id, ...named } = namer.name(observed.name)
    return [id, { ...named, ...estimateStation(observation, observed, warnings) }] as const
  })
  return { throughput: completions / period, stations: Object.fromEntries(entries), warnings }
}

/** An open model, given by its visits, that reproduces the observation. */
export function modelFromEstimate({ throughput, stations }: Estimate): Model {
  const namer = new Namer(Object.keys(stations))
  const [classId, sourceId] = [namer.fresh('jobs'), namer.fresh('arrivals')]
  const entries = Object.entries(stations)
  const nodes = entries.map(([id, { name, servers, serviceTime, demand }]) =>
    patched<ModelNode>(
      { id, kind: 'queue', service: { mean: serviceTime ?? demand } },
      { name, servers: servers === 1 ? undefined : servers },
    ),
  )
  const visits = Object.fromEntries(
    entries.map(([id, station]) => [id, typeof station.serviceTime === 'number' ? (station.visits ?? 1) : 1]),
  )
  return {
    ...emptyModel(),
    name: 'Measured system',
    classes: [{ id: classId, kind: 'open', visits }],
    nodes: [{ id: sourceId, kind: 'source', name: 'Arrivals', class: classId, rate: throughput }, ...nodes],
  }
}
