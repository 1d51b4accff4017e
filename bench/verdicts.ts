// What the planner's questions cost on the shop, whose p95 no formula gives exactly.
import { readFileSync } from 'node:fs'
import { findMetric } from '../src-shared/results/metric-refs.js'
import { precisionOf } from '../src-shared/simulation/intervals.js'
import { figure, library, median, printTable, timeOf, verdict } from './measure.js'
import { listOf } from './models.js'

const shop = library.readModel(
  readFileSync(new URL('../examples/three-tier-web-shop.sojourn', import.meta.url)),
)
const SEEDS = 21
/** Half of what batch means need without control variates. */
const VISITS_TARGET = 1_250_000
const GOAL = 'jobs.p95 <= 450ms'

/** The visits after which the p95 is known to ±5%, in a run that is long enough to be believed. */
function visitsForP95(seed: number): number {
  return library.simulate(shop, {
    seed,
    metrics: [findMetric(shop, 'jobs.p95')],
    isSettled: ({ figures: [p95], soundness }) => soundness === 'sound' && precisionOf(p95) <= 0.05,
  }).completions
}

export function measureVerdicts(): void {
  const visits = median(listOf(SEEDS, (seed) => visitsForP95(seed + 1)))
  const simulation = median(listOf(7, (seed) => timeOf(() => library.simulate(shop, { seed: seed + 1 }))))
  const questions = {
    'Check a p95': (seed: number) => library.check(shop, [GOAL], { seed }),
    'Least servers at one station': (seed: number) =>
      library.seek(shop, { parameter: 'db.servers', find: 'min', conditions: [GOAL], seed }),
    'Cheapest servers at all stations': (seed: number) => library.cheapestServers(shop, [GOAL], { seed }),
    'Greatest arrival rate': (seed: number) =>
      library.seek(shop, { parameter: 'jobs.rate', find: 'max', conditions: [GOAL], seed }),
  }
  const rows = Object.entries(questions).map(([name, ask]) => {
    const time = median(listOf(5, (seed) => timeOf(() => ask(seed + 1))))
    const target = name.includes('servers') ? `2× ${verdict(time <= 2 * simulation)}` : ''
    return [name, `${figure(time)} ms`, `${figure(time / simulation)}×`, target]
  })
  printTable(`The shop, with the goal ${GOAL}`, [
    ['Work', 'Takes', `Beside a default simulation (${figure(simulation)} ms)`, 'Target'],
    [
      'The p95 to ±5%',
      `${figure(visits)} visits`,
      '',
      `${figure(VISITS_TARGET)} ${verdict(visits <= VISITS_TARGET)}`,
    ],
    ...rows,
  ])
}
