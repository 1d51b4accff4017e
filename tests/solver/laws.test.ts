import fc from 'fast-check'
import { expect, test } from 'vitest'
import { orFault } from '../../src-shared/base/problems.js'
import { solve } from '../../src-shared/index.js'
import { anyModels, closedModels, openModels } from '../support/arbitraries.js'
import { expectClose, insaneNumbers, sum } from '../support/numbers.js'

const SLACK = 1 + 1e-9

function expectLaws(model) {
  const result = solve(model)
  expect(insaneNumbers(result)).toEqual([])
  const { throughput, jobs, responseTime, bounds } = result.classes.jobs
  if (result.status === 'saturated') {
    expect(model.nodes[0].rate * SLACK).toBeGreaterThanOrEqual(bounds.throughputMax)
    return
  }
  const stations = model.nodes.filter(({ id }) => id in result.stations)
  for (const node of stations) {
    const station = result.stations[node.id]
    const { visits, demand } = station.classes.jobs
    const inflow = model.routes
      .filter(({ to }) => to === node.id)
      .map(
        ({ from }) =>
          (result.stations[from]?.throughput ?? throughput) /
          model.routes.filter((route) => route.from === from).length,
      )
    expectClose(station.throughput, sum(inflow), 1e-9, 'flow balance')
    expectClose(station.throughput, throughput * visits, 1e-9, 'forced flow')
    expectClose(station.jobs, station.throughput * station.responseTime, 1e-9, "Little's law")
    expectClose(station.utilization * (node.servers ?? 1), throughput * demand, 1e-9, 'utilisation law')
  }
  const jobsAt = (list) => sum(list.map(({ id }) => result.stations[id].jobs))
  expectClose(jobs, jobsAt(stations.filter(({ think }) => !think)))
  if (model.classes[0].kind === 'closed') expectClose(jobsAt(stations), model.classes[0].population)
  expect(throughput).toBeLessThanOrEqual((bounds.throughputMax ?? Infinity) * SLACK)
  expect(throughput * SLACK).toBeGreaterThanOrEqual(bounds.throughputMin ?? 0)
  expect(responseTime * SLACK).toBeGreaterThanOrEqual(bounds.responseTimeMin)
  expect(responseTime).toBeLessThanOrEqual((bounds.responseTimeMax ?? Infinity) * SLACK)
}

test('open networks obey the operational laws and their bounds', () => {
  fc.assert(fc.property(openModels(), expectLaws), { seed: 2, numRuns: 400 })
})

test('closed networks obey the operational laws and their bounds', () => {
  fc.assert(fc.property(closedModels(), expectLaws), { seed: 3, numRuns: 400 })
})

function expectSane(model) {
  const { value: result, fault } = orFault(() => solve(model, { distributions: true }))
  if (!result) return void expect(fault).toMatch(/Deadlock|do not fit|spends no time/)
  expect(insaneNumbers(result)).toEqual([])
  expect(result.exact).toBe(result.reasons.length === 0)
  if (result.status === 'saturated') return
  for (const { id, kind, capacity = Infinity } of model.nodes.filter((node) => node.id in result.stations)) {
    const { utilization, jobs, waitingJobs, throughput, responseTime, jobsDistribution, ...chances } =
      result.stations[id]
    if (kind === 'queue') expect(utilization).toBeLessThanOrEqual(SLACK)
    expect(waitingJobs).toBeLessThanOrEqual(jobs * SLACK)
    expect(jobs, `jobs at ${id}`).toBeLessThanOrEqual(capacity * (1 + 1e-6))
    expectClose(jobs, throughput * (responseTime ?? 0), 1e-9, "Little's law")
    for (const key of ['lossProbability', 'waitProbability', 'idleProbability'])
      expect(chances[key] ?? 0).toBeLessThanOrEqual(SLACK)
    if (jobsDistribution && jobs < 20)
      expectClose(sum(jobsDistribution.map((chance, n) => chance * n)), jobs, 1e-4, `mean of P(n) at ${id}`)
  }
  for (const { id, population } of model.classes) {
    const { throughput, responseTime, bounds, lossProbability = 0 } = result.classes[id]
    const rate = model.nodes.find((node) => node.class === id)?.rate
    if (rate === undefined)
      expectClose(
        sum(Object.values(result.stations).map(({ classes }) => classes[id]?.jobs ?? 0)),
        population,
        1e-8,
        'population',
      )
    else expectClose(throughput + rate * lossProbability, rate, 1e-6, 'flow balance')
    expect(throughput, 'throughputMax').toBeLessThanOrEqual((bounds.throughputMax ?? Infinity) * SLACK)
    expect(throughput * SLACK, 'throughputMin').toBeGreaterThanOrEqual(bounds.throughputMin ?? 0)
    expect((responseTime ?? Infinity) * SLACK + 1e-12, 'responseTimeMin').toBeGreaterThanOrEqual(
      bounds.responseTimeMin,
    )
    expect(responseTime ?? 0, 'responseTimeMax').toBeLessThanOrEqual(
      (bounds.responseTimeMax ?? Infinity) * SLACK,
    )
  }
}

test('any mixture of settings gives sane numbers that obey the laws', () => {
  fc.assert(fc.property(anyModels(), expectSane), { seed: 4, numRuns: 400 })
})
