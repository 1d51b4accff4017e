import fc from 'fast-check'
import { expect, test } from 'vitest'
import { solve } from '../../src-shared/index.js'
import { closedModels, openModels } from '../support/arbitraries.js'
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
