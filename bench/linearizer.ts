// The error of Linearizer in each class's response time, against the exact solution.
import { library, mean, percent, printTable } from './measure.js'
import { listOf, randomClosedModel, seededRandom, type ClosedSize } from './models.js'

const FAMILIES: [name: string, count: number, ClosedSize][] = [
  ['Single servers', 2000, {}],
  ['Single servers, 3 classes of 40', 200, { classes: 3, population: 40 }],
  ['Pools of up to 8', 500, { servers: 8 }],
  ['Pools of up to 32, 2 classes of 60', 100, { classes: 2, population: 60, servers: 32 }],
  ['Speed-ups over up to 8 jobs', 500, { servers: 8, hasSpeedups: true }],
]

export function measureLinearizer(): void {
  const rows = FAMILIES.map(([name, count, size]) => {
    const random = seededRandom(7)
    const errors = listOf(count, () => randomClosedModel(random, size)).flatMap((model) => {
      const [exact, approximate] = (['exact', 'approximate'] as const).map(
        (method) => library.solve(model, { method }).classes,
      )
      return model.classes.map(({ id }) =>
        Math.abs((approximate[id].responseTime ?? 0) / (exact[id].responseTime ?? 0) - 1),
      )
    })
    return [name, String(count), percent(mean(errors)), percent(Math.max(...errors))]
  })
  printTable('Linearizer against exact', [['Stations', 'Models', 'Mean error', 'Worst'], ...rows])
}
