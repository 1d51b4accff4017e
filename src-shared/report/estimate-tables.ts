// What measurements gave, as tables.
import type { Estimate } from '../estimation/observation.js'
import type { Fit } from '../estimation/regression.js'
import type { Scalability } from '../estimation/scalability.js'
import { STATION_METRICS, type Metric } from '../results/metrics.js'
import { tableOf, type Table } from './tables.js'

const TOO_POOR = 'Too poor to use'

export function estimateTable({ stations }: Estimate): Table {
  const byLaw = (metric: Metric, law: string, hint: string) => ({
    ...metric,
    label: `${metric.label} ${law}`,
    hint,
  })
  const { throughput, utilization, serviceTime, visits, demand } = {
    ...STATION_METRICS,
    serviceTime: STATION_METRICS.service,
  }
  const columns = {
    throughput: byLaw(throughput, 'X = C/T', 'The station’s completions over the period.'),
    utilization: byLaw(utilization, 'U = B/mT', 'Its busy time over the period, for each of its m servers.'),
    serviceTime: byLaw(serviceTime, 'S = B/C', 'The utilisation law, U = X·S, turned round.'),
    visits: byLaw(visits, 'V = X/X₀', 'The forced flow law: its throughput over the system’s.'),
    demand: byLaw(demand, 'D = mU/X₀', 'The service demand law, which equals V·S.'),
  }
  return tableOf<keyof typeof columns>(
    'Station',
    columns,
    Object.entries(stations).map(([id, cells]) => ({ id, name: cells.name ?? id, cells })),
  )
}

export function fitTable({ classes, stations }: Fit): Table {
  const demands = Object.entries(classes).map(([id, { name = id }]) => ({
    ...STATION_METRICS.demand,
    key: `of ${id}`,
    label: `Demand of ${name}`,
  }))
  const columns = [
    ...demands,
    {
      key: 'background',
      label: 'Background',
      hint: 'The utilisation that no class accounts for.',
      dimension: 'fraction' as const,
    },
    {
      key: 'rSquared',
      label: 'R²',
      hint: 'The share of the changes in utilisation that the fit explains.',
      dimension: 'number' as const,
    },
  ]
  const rows = Object.entries(stations).map(
    ([id, { name = id, demands: byClass, background, rSquared, usable }]) => ({
      id,
      name,
      tag: usable === false ? TOO_POOR : undefined,
      cells: {
        ...Object.fromEntries(Object.entries(byClass).map(([classId, demand]) => [`of ${classId}`, demand])),
        background,
        rSquared,
      },
    }),
  )
  return { subject: 'Station', columns, rows }
}

const LAW = {
  singleUserThroughput: { label: 'One user λ', dimension: 'rate', hint: 'The throughput of a single user.' },
  contention: {
    label: 'Contention σ',
    dimension: 'number',
    hint: 'The share of the work that users must take turns at.',
  },
  coherency: {
    label: 'Coherency κ',
    dimension: 'number',
    hint: 'What each pair of users costs in keeping shared data in step.',
  },
  rSquared: {
    label: 'R²',
    dimension: 'number',
    hint: 'The share of the changes in throughput that the law explains.',
  },
} satisfies Record<string, Metric>

const PEAK = {
  peakUsers: {
    label: 'Peak users',
    dimension: 'number',
    hint: 'Past this number, more users lower the throughput.',
  },
  peakThroughput: {
    label: 'Peak throughput',
    dimension: 'rate',
    hint: 'The most that the system completes.',
  },
} satisfies Record<string, Metric>

/** The peak can be left out where a sentence gives it. */
export function scalabilityTable({ usable, ...cells }: Scalability, hasPeak = true): Table {
  return {
    subject: 'Law',
    columns: Object.entries({ ...LAW, ...(hasPeak && PEAK) }).map(([key, column]) => ({ key, ...column })),
    rows: [{ id: 'usl', name: 'USL', tag: usable ? undefined : TOO_POOR, cells }],
  }
}
