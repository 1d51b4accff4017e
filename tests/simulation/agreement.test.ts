import { readdirSync } from 'node:fs'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { solve } from '../../src-shared/index.js'
import { anyModels } from '../support/arbitraries.js'
import { steadyState } from '../support/markov.js'
import {
  line,
  model,
  openModel,
  queue,
  reference,
  referenceFolder,
  ring,
  sink,
  solveBriefly,
  source,
} from '../support/models.js'
import { insaneNumbers, sum } from '../support/numbers.js'
import { expectWithin, simulate } from '../support/simulation.js'

/** `share` is of the truth, for figures that are read from a histogram or are too rare to be seen. */
function expectAgreement(simulated, intervals, solved, path = '', share = 0) {
  for (const [key, truth] of Object.entries(solved)) {
    if (key === 'bounds' || key === 'estimatedPercentiles' || truth === null) continue
    const place = `${path}.${key}`
    if (typeof truth === 'object')
      expectAgreement(simulated[key], intervals[key], truth, place, key === 'percentiles' ? 0.005 : share)
    else
      expectWithin(
        intervals[key],
        simulated[key],
        truth,
        place,
        share * truth + (/Probability|waiting|utilization/.test(key) ? 3e-4 : 0),
      )
  }
}

test.each(readdirSync(referenceFolder).filter((file) => file.endsWith('.sojourn')))(
  'every figure of %s agrees with simulation',
  (file) => {
    const each = reference(file.replace('.sojourn', ''))
    const { classes, stations } = solve(each)
    const result = simulate(each)
    expect(result).toMatchObject({ status: 'solved', exact: false, converged: true })
    expect(result.precision).toBeLessThanOrEqual(0.02)
    expectAgreement(result, result.intervals, { classes, stations })
  },
)

const fed = (interarrival, stations, links) =>
  model([{ id: 'jobs', kind: 'open' }], [source(0.8, { interarrival }), ...stations, sink], links)
const balanced = (routing) =>
  openModel(
    1.6,
    [{ id: 'lb', kind: 'router', routing }, queue('a', 1), queue('b', 1)],
    'in>lb lb>a lb>b a>out b>out',
  )
const lognormal = { mean: 1, distribution: 'lognormal', scv: 0.5 }

function erlangArrivalJobs() {
  let root = 0.5
  for (let step = 0; step < 500; step++) root = (1.6 / (2.6 - root)) ** 2
  return 0.8 / (1 - root)
}

const shortestQueueJobs = () =>
  steadyState([0, 0], ([a, b]) => [
    [a <= b ? [a + 1, b] : [a, b + 1], a + b < 100 ? 1.6 : 0],
    [[a - 1, b], a && 1],
    [[a, b - 1], b && 1],
  ])(sum)

// The second count is one above the capacity while a finished job waits in the first server.
const blockingJobs = () =>
  steadyState([0, 0], ([a, b]) => [
    [[a + 1, b], a < 150 ? 0.6 : 0],
    [[a - 1, b + 1], a && b < 3 ? 1 : 0],
    [[a, b - 1], b && 1.25],
  ])(sum)

test.each([
  [
    'Erlang arrivals',
    fed({ distribution: 'erlang', phases: 2 }, [queue('a', 1)], 'in>a a>out'),
    erlangArrivalJobs,
  ],
  ['round-robin routing', balanced('round-robin'), () => 2 * erlangArrivalJobs()],
  ['shortest-queue routing', balanced('shortest-queue'), shortestQueueJobs],
  ['blocking', line(0.6, [queue('a', 1), queue('b', 0.8, { capacity: 2, whenFull: 'block' })]), blockingJobs],
  ['lognormal service', line(0.5, [queue('a', 1, { service: lognormal })]), () => 0.875],
  [
    'a shared server of that shape',
    line(0.5, [queue('a', 1, { service: lognormal, discipline: 'ps' })]),
    () => 1,
  ],
])('%s gives the known number of jobs', (name, each, truth) => {
  const { classes, intervals } = simulate(each, { precision: 0.01 })
  expectWithin(intervals.classes.jobs.jobs, classes.jobs.jobs, truth(), name)
})

test('closed jobs block, and two servers with one place between them manage 2/3', () => {
  const { classes, intervals, stations } = simulate(
    ring(9, [queue('a', 1), queue('b', 1, { capacity: 1 })]),
    { precision: 0.005 },
  )
  expectWithin(intervals.classes.jobs.throughput, classes.jobs.throughput, 2 / 3, 'throughput')
  expect(stations.a.jobs + stations.b.jobs).toBeCloseTo(9, 6)
})

test('queues that tie for the shortest are equally likely', () => {
  const ids = ['a', 'b', 'c']
  const nodes = [{ id: 'lb', kind: 'router', routing: 'shortest-queue' }, ...ids.map((id) => queue(id, 1))]
  const { stations, intervals } = simulate(
    openModel(0.3, nodes, `in>lb ${ids.map((id) => `lb>${id} ${id}>out`).join(' ')}`),
  )
  for (const id of ids) expectWithin(intervals.stations[id].throughput, stations[id].throughput, 0.1, id)
})

test('any model simulates to sane numbers', () => {
  const check = (each) => {
    let result
    try {
      result = simulate(each, { maxVisits: 30_000 })
    } catch (error) {
      return void expect(error.message).toMatch(/Deadlock|do not fit|spends no time/)
    }
    expect(insaneNumbers(result)).toEqual([])
  }
  fc.assert(fc.property(anyModels(), check), { seed: 12, numRuns: 80 })
})

test('every exact answer agrees with simulation', () => {
  // Nearly full queues take too long to simulate. They are left out by their load, never by how their run went.
  const isComparable = (result) =>
    result?.exact &&
    result.status === 'solved' &&
    Object.values(result.stations).some(({ jobs }) => jobs > 0) &&
    Object.values(result.stations).every(({ waitingJobs }) => waitingJobs < 12)
  const check = (each) => {
    const result = simulate(each, { precision: 0.05, maxVisits: 400_000 })
    for (const [id, truth] of Object.entries(solve(each).classes))
      for (const key of ['throughput', 'jobs'])
        expectWithin(
          result.intervals.classes[id][key],
          result.classes[id][key],
          truth[key],
          `${id}.${key}`,
          0.01 * truth[key] + 1e-6,
        )
  }
  fc.assert(
    fc.property(
      anyModels().filter((each) => isComparable(solveBriefly(each))),
      check,
    ),
    { seed: 12, numRuns: 80 },
  )
})
