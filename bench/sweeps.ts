// A sweep of 1,000 points on 50 stations, beside solving each point on its own.
import type { Model, SweepOptions } from '../src-shared/index.js'
import { figure, library, printTable, timeOf, verdict } from './measure.js'
import { feedbackModel, randomClosedModel, seededRandom } from './models.js'

const TARGET = 200

export function measureSweeps(): void {
  const open = feedbackModel(seededRandom(1), 50)
  const closed = (servers: number) =>
    randomClosedModel(seededRandom(2), { classes: 1, population: 20, stations: 49, thinks: true, servers })
  const population = { parameter: 'c0.population', from: 1, to: 1000, step: 1 }
  const cases: [string, Model, SweepOptions][] = [
    ['Open, arrival rate', open, { parameter: 'jobs.rate', from: 0.001, to: 1, step: 0.001 }],
    ['Open, one service time', open, { parameter: 's7.service', from: 0.0001, to: 0.1, step: 0.0001 }],
    ['Closed, population', closed(1), population],
    ['Closed on pools, population', closed(8), population],
  ]
  const rows = cases.map(([name, model, options]) => {
    const values = library.sweep(model, options).points.map(({ value }) => value)
    const swept = timeOf(() => library.sweep(model, options))
    const sampled = values.filter((_, at) => at % 20 === 10)
    const apart =
      20 *
      timeOf(() =>
        sampled.map((value) => library.solve(library.setParameters(model, { [options.parameter]: value }))),
      )
    return [
      name,
      `${figure(swept)} ms`,
      `${figure(apart / swept)}×`,
      `${TARGET} ms ${verdict(swept < TARGET)}`,
    ]
  })
  printTable('Sweeps of 1,000 points on 50 stations', [
    ['Sweep', 'Time', 'Faster than solving each', 'Target'],
    ...rows,
  ])
}
