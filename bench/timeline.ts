// A week of quarter-hours for 200 agents, beside simulating the same week, and how often a timeline's intervals hold.
import type { Model } from '../src-shared/index.js'
import { figure, library, percent, printTable, verdict } from './measure.js'

const GOALS = ['agents.startedWithin(20s) >= 80%']
const SERVICE = 180
const RUNS = 40

/** Days of 96 steps, with a quiet night and a peak of `erlangs`. The staff are a little more than the load. */
function centre(steps: number, erlangs = 190, step = 900, first = 0): Model {
  const loads = Array.from({ length: steps }, (_, at) => {
    const daylight = Math.max(0, Math.sin((Math.PI * (((first + at) % 96) - 24)) / 60))
    return erlangs * (0.1 + 0.86 * daylight * (1 + 0.05 * Math.sin(at)))
  })
  return {
    format: 'sojourn-model',
    version: 2,
    classes: [{ id: 'calls', kind: 'open' }],
    nodes: [
      { id: 'in', kind: 'source', class: 'calls', rates: loads.map((load) => load / SERVICE) },
      {
        id: 'agents',
        kind: 'queue',
        service: { mean: SERVICE },
        patience: { mean: 150 },
        staffing: loads.map((load) => Math.ceil(1.05 * load)),
      },
      { id: 'out', kind: 'sink' },
    ],
    routes: [
      { from: 'in', to: 'agents' },
      { from: 'agents', to: 'out' },
    ],
    timeline: { step },
    goals: GOALS,
  }
}

function secondsOf(work: () => unknown): number {
  const start = performance.now()
  work()
  return (performance.now() - start) / 1000
}

function measureSpeed(): void {
  const { timeline, staff } = library
  timeline(centre(96))
  const week = centre(672)
  const solved = secondsOf(() => timeline(week))
  const tenWeeks = secondsOf(() => timeline(centre(6720)))
  const staffed = secondsOf(() => staff(week, { station: 'agents' }))
  const simulated = secondsOf(() =>
    timeline(week, { simulate: true, precision: 0.02, timeLimit: 600, goals: [] }),
  )
  printTable('A week of quarter-hours for 200 agents', [
    ['Task', 'Seconds', 'Over solving the week', 'Target'],
    ['Solve', figure(solved), '1', `2 s: ${verdict(solved <= 2)}`],
    [
      'Solve ten weeks',
      figure(tenWeeks),
      figure(tenWeeks / solved),
      `about 10 times: ${verdict(tenWeeks <= 12 * solved)}`,
    ],
    ['Staff', figure(staffed), figure(staffed / solved), `20 s: ${verdict(staffed <= 20)}`],
    ['Simulate to ±2% in every step', figure(simulated), figure(simulated / solved), ''],
  ])
}

function measureCoverage(): void {
  const model = centre(8, 30, 600, 30)
  const exact = library.timeline(model).steps
  const runs = Array.from({ length: RUNS }, (_, seed) =>
    library.timeline(model, { simulate: true, seed, maxVisits: 2e5 }),
  )
  type Figures<T> =
    { waitingTime?: T; abandonProbability?: T; jobs?: T; percentiles?: { p95?: T } } | undefined
  const readers = {
    'Waiting time': <T>(figures: Figures<T>) => figures?.waitingTime,
    Abandonment: <T>(figures: Figures<T>) => figures?.abandonProbability,
    Jobs: <T>(figures: Figures<T>) => figures?.jobs,
    p95: <T>(figures: Figures<T>) => figures?.percentiles?.p95,
  }
  const rows = Object.entries(readers).map(([name, read]) => {
    const holds = runs.flatMap(({ intervals }) =>
      exact.map(({ stations }, step) => {
        const [low, high] = read(intervals?.steps[step].stations?.agents) ?? [NaN, NaN]
        const truth = read(stations.agents) ?? NaN
        return low <= truth && truth <= high
      }),
    )
    return [name, percent(holds.filter(Boolean).length / holds.length)]
  })
  printTable('95% intervals of a timeline that hold the exact figure', [['Figure', 'Held'], ...rows])
}

export function measureTimeline(): void {
  measureSpeed()
  measureCoverage()
}
