// How often the simulator's 95% intervals hold the truth, on easy models and on those that mislead a short run.
import type { Model } from '../src-shared/index.js'
import { findMetric, metricValue } from '../src-shared/results/metric-refs.js'
import { intervalOf } from '../src-shared/simulation/intervals.js'
import { figure, library, median, percent, printTable, verdict } from './measure.js'
import { listOf } from './models.js'

const modelOf = (classes: object[], nodes: object[], routes: [string, string, number?][]) =>
  library.readModel(
    JSON.stringify({
      format: 'sojourn-model',
      version: 1,
      classes,
      nodes,
      routes: routes.map(([from, to, probability]) => ({ from, to, probability })),
    }),
  )

const open = (rate: number, stations: object[], routes: [string, string, number?][] = []) =>
  modelOf(
    [{ id: 'jobs', kind: 'open' }],
    [{ id: 'in', kind: 'source', class: 'jobs', rate }, ...stations, { id: 'out', kind: 'sink' }],
    [['in', 'a'], ['a', 'out'], ...routes],
  )

const queue = (service: object, more = {}) => ({ id: 'a', kind: 'queue', service, ...more })

const users = (population: number, thinkTime: number, station: object) =>
  modelOf(
    [{ id: 'jobs', kind: 'closed', population, reference: 'users' }],
    [{ id: 'users', kind: 'delay', think: true, service: { mean: thinkTime } }, station],
    [
      ['users', 'a'],
      ['a', 'users'],
    ],
  )

interface Case {
  name: string
  model: Model
  /** By metric. */
  truths: Record<string, number>
}

function solved(name: string, model: Model, fields = ['responseTime', 'throughput']): Case {
  const result = library.solve(model)
  if (!result.exact) throw new Error(`"${name}" has no exact answer.`)
  const names = fields.map((field) => `jobs.${field}`)
  return {
    name,
    model,
    truths: Object.fromEntries(
      names.map((each) => [each, metricValue(result, findMetric(model, each)) ?? NaN]),
    ),
  }
}

const WITH_P95 = ['responseTime', 'throughput', 'p95']

function cases(): Case[] {
  const pause = { mean: 1, distribution: 'coxian', phaseMeans: [1, 300], continue: [1e-5] }
  const slowPath = { id: 'slow', kind: 'delay', service: { mean: 30, distribution: 'deterministic' } }
  const thrashing = [...listOf(20, () => 1), 0.8, 0.6, 0.4, 0.2, 0.1]
  return [
    solved('M/M/1 at 80%', open(0.8, [queue({ mean: 1 })]), WITH_P95),
    solved('M/M/1 at 95%', open(0.95, [queue({ mean: 1 })]), WITH_P95),
    solved('Closed, interactive users', users(20, 18, queue({ mean: 1 }))),
    solved(
      'One job in 100,000 takes 30 s',
      open(
        100,
        [queue({ mean: 0.002 }), slowPath],
        [
          ['a', 'slow', 1e-5],
          ['slow', 'out'],
        ],
      ),
    ),
    solved('A rare long pause', open(0.3, [queue(pause)])),
    solved('Lognormal, c² = 10', open(0.5, [queue({ mean: 1, distribution: 'lognormal', scv: 10 })])),
    solved('Two regimes', users(60, 10, queue({ mean: 0.1 }, { speedups: thrashing }))),
    solved(
      'Two regimes that alternate',
      users(30, 5, queue({ mean: 0.1 }, { speedups: [...listOf(8, () => 1), 0.5, 0.3] })),
    ),
    solved('A rare loss', open(0.8, [queue({ mean: 1 }, { capacity: 45 })]), ['lossProbability']),
  ]
}

/** COVERAGE_SEEDS, COVERAGE_PRECISION and COVERAGE_MODELS (a pattern) make a shorter or another run. */
export function measureCoverage(): void {
  const seeds = Number(process.env.COVERAGE_SEEDS ?? 100)
  const precision = Number(process.env.COVERAGE_PRECISION ?? 0.05)
  const chosen = cases().filter(({ name }) => name.match(process.env.COVERAGE_MODELS ?? ''))
  const rows = chosen.flatMap(({ name, model, truths }) => {
    const runs = listOf(seeds, (seed) =>
      library.simulate(model, { seed: seed + 1, precision, timeLimit: 1e9, maxVisits: 2e7 }),
    )
    const converged = runs.filter((run) => run.converged)
    return Object.entries(truths).map(([metricName, truth], at) => {
      const metric = findMetric(model, metricName)
      const covered = converged.filter((run) => {
        const [low, high] = intervalOf(run, metric) ?? [NaN, NaN]
        return low <= truth && truth <= high
      })
      const head = [name, `${converged.length}`, figure(median(runs.map(({ completions }) => completions)))]
      const share = covered.length / converged.length
      return [
        ...head.map((cell) => (at ? '' : cell)),
        metric.label,
        ...(converged.length ? [percent(share), `90% ${verdict(share >= 0.9)}`] : ['', '']),
      ]
    })
  })
  printTable(
    `Intervals that hold the truth, in the converged runs of ${seeds} seeds at ±${percent(precision)}`,
    [['Model', 'Converged', 'Visits a run', 'Figure', 'Held', 'Target'], ...rows],
  )
}
