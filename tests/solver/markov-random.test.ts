// Seeded small models with every setting that the chain claims, under the laws and beside the simulator.
import { expect, test } from 'vitest'
import { orFault } from '../../src-shared/base/problems.js'
import { networkOf } from '../../src-shared/network/network.js'
import { solveNetwork } from '../../src-shared/solver/solve.js'
import { expectClose, insaneNumbers, seeded, sum } from '../support/numbers.js'
import { expectWithin, simulate } from '../support/simulation.js'
import { smallModel } from '../support/small-models.js'

const random = seeded(7)
const solved = Array.from({ length: 150 }, () => smallModel(random)).flatMap((model) => {
  const result = orFault(() => solveNetwork(networkOf(model), { effort: 'brief' }).result).value
  return result?.method === 'Markov chain' ? [{ model, result }] : []
})

test('jobs are conserved, and servers are as busy as their work', () => {
  expect(solved.length).toBeGreaterThan(50)
  for (const { model, result } of solved) {
    expect(insaneNumbers(result)).toEqual([])
    const stations = Object.values(result.stations)
    let lost = 0
    for (const { id, population } of model.classes) {
      const { throughput, responseTime, jobs, lossProbability = 0, bounds } = result.classes[id]
      const rate = model.nodes.find((node) => node.class === id)?.rate
      if (rate) expectClose(throughput, rate * (1 - lossProbability), 1e-6, 'flow balance')
      else
        expectClose(
          sum(stations.map(({ classes }) => classes[id]?.jobs ?? 0)),
          population,
          1e-9,
          'population',
        )
      if (!lossProbability) expectClose(jobs, throughput * responseTime, 1e-6, 'Little’s law')
      expect(throughput).toBeLessThanOrEqual((bounds.throughputMax ?? Infinity) * (1 + 1e-9))
      expect(responseTime + 1e-9).toBeGreaterThanOrEqual(bounds.responseTimeMin)
      lost += (rate ?? 0) * lossProbability
    }
    const dropped = stations.map(({ throughput, lossProbability: p }) => (throughput * p) / (1 - p))
    expectClose(1 + sum(dropped), 1 + lost, 1e-6, 'losses')
    for (const { id, service, serviceByClass, speedups, servers = 1 } of model.nodes) {
      if (!service || serviceByClass || speedups) continue
      const { utilization, throughput } = result.stations[id]
      expectClose(utilization * servers, throughput * service.mean, 1e-6, 'utilisation law')
    }
  }
})

test('the simulator’s intervals hold the chain’s figures', () => {
  solved.slice(0, 15).forEach(({ model, result }, at) => {
    const simulated = simulate(model, { precision: 0.01, maxVisits: 100_000 })
    const compare = (group, keys) => {
      for (const [id, truths] of Object.entries(result[group]))
        for (const key of keys) {
          const [interval, estimate] = [simulated.intervals[group][id][key], simulated[group][id][key]]
          // The slack is for what is too rare to be seen in so short a run.
          if (interval && typeof truths[key] === 'number')
            expectWithin(interval, estimate, truths[key], `model ${at}, ${id}.${key}`, 1e-3)
        }
    }
    const common = ['throughput', 'jobs', 'responseTime', 'lossProbability']
    compare('classes', common)
    compare('stations', [...common, 'utilization', 'waitingTime', 'waitProbability', 'idleProbability'])
  })
})
