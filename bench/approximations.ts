// The error of each approximation in the classes' response times, against simulation to 2%.
import { FAMILIES, randomModel } from './families.js'
import { library, mean, percent, printTable } from './measure.js'
import { listOf, seededRandom } from './models.js'

const MODELS = 40

export function measureApproximations(): void {
  const rows = FAMILIES.map(([name, traits], family) => {
    const random = seededRandom(100 + family)
    const pairs = listOf(MODELS, () => randomModel(random, traits)).flatMap((model) => {
      const solved = library.solve(model)
      return solved.exact ? [] : [{ solved, simulated: library.simulate(model, { timeLimit: 10 }) }]
    })
    const stable = pairs.filter(
      ({ solved, simulated }) => solved.status === 'solved' && simulated.status === 'solved',
    )
    const errors = stable.flatMap(({ solved, simulated }) =>
      Object.keys(solved.classes).map((id) =>
        Math.abs((solved.classes[id].responseTime ?? 0) / (simulated.classes[id].responseTime ?? 0) - 1),
      ),
    )
    const misjudged = pairs.filter(({ solved, simulated }) => solved.status !== simulated.status).length
    return [
      name,
      String(stable.length),
      percent(mean(errors)),
      percent(Math.max(...errors)),
      String(misjudged),
    ]
  })
  printTable('Approximations against simulation', [
    ['Family', 'Models', 'Mean error', 'Worst', 'Wrong about saturation'],
    ...rows,
  ])
}
