// The error of each approximation against simulation, in response times, losses and the probability of waiting.
import { FAMILIES } from './families.js'
import { printTable } from './measure.js'
import { compareFamily, errorCell, isComparable, type Comparison } from './references.js'

const points = (difference: number) => (100 * difference).toFixed(1)

const timeErrors = ({ solved, simulated }: Comparison) =>
  Object.entries(solved.classes).map(
    ([id, { responseTime }]) => (responseTime ?? 0) / (simulated.classes[id].responseTime ?? 0) - 1,
  )

const lossErrors = ({ solved, simulated }: Comparison) =>
  Object.entries(solved.classes).flatMap(([id, { lossProbability }]) => {
    const truth = simulated.classes[id].lossProbability
    return lossProbability || truth ? [(lossProbability ?? 0) - (truth ?? 0)] : []
  })

const waitErrors = ({ solved, simulated }: Comparison) =>
  Object.entries(solved.stations).flatMap(([id, { waitProbability }]) => {
    const truth = simulated.stations[id].waitProbability
    return waitProbability === undefined || truth === undefined || id === 'users'
      ? []
      : [waitProbability - truth]
  })

export function measureApproximations(): void {
  const rows = FAMILIES.map((family, at) => {
    const approximate = compareFamily(family, 100 + at).filter(({ solved }) => !solved.exact)
    const comparable = approximate.filter(isComparable)
    return [
      family[0],
      String(comparable.length),
      errorCell(comparable.flatMap(timeErrors)),
      errorCell(comparable.flatMap(lossErrors), points),
      errorCell(comparable.flatMap(waitErrors), points),
      String(approximate.filter(({ solved, simulated }) => solved.status !== simulated.status).length),
    ]
  })
  printTable('Approximations against simulation: mean error (worst)', [
    ['Family', 'Models', 'Response time', 'Loss, points', 'P(wait), points', 'Wrong about saturation'],
    ...rows,
  ])
}
