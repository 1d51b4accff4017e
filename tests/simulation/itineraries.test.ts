import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { orFault } from '../../src-shared/base/problems.js'
import { readModel, solve, writeModel } from '../../src-shared/index.js'
import { networkOf } from '../../src-shared/network/network.js'
import { Engine } from '../../src-shared/simulation/engine.js'
import { checkSimulable } from '../../src-shared/simulation/simulate.js'
import {
  constant,
  expectSimulated,
  featureModels,
  fixed,
  fork,
  join,
  open,
  sourceOf,
  withRegions,
  withRoutes,
  withTimeout,
} from '../support/features.js'
import { delay, line, model, openModel, problemsOf, queue, ring, sink, source } from '../support/models.js'
import { insaneNumbers, sum } from '../support/numbers.js'
import { simulate } from '../support/simulation.js'

describe('time-outs', () => {
  const call = line(1, [delay('a', 1)])
  const late = Math.exp(-1)

  test('an attempt that times out goes on working, unless it is cancelled', () => {
    expectSimulated(withTimeout(call, { after: 1 }), {
      'jobs.lossProbability': late,
      'a.jobs': 1,
      'jobs.jobs': 1 - late,
    })
    expectSimulated(withTimeout(call, { after: 1, cancels: true }), {
      'a.jobs': 1 - late,
      'a.responseTime': 1 - late / (1 - late),
    })
  })

  test('the response time runs from the first attempt, over the backoff', () => {
    expectSimulated(withTimeout(call, { after: 1, retries: 1, backoff: constant(3) }), {
      'jobs.attempts': 1 + late,
      'jobs.lossProbability': late ** 2,
      'jobs.responseTime': 1 - late / (1 - late) + (4 * late) / (1 + late),
    })
  })

  test('a lost attempt is tried again', () => {
    // Retries that are far apart are as good as Poisson: with r attempts a second, B = r/(1 + r) and r = 1 + B.
    const loss = (Math.sqrt(5) - 1) / 2
    const each = withTimeout(line(1, [queue('a', 1, { capacity: 1 })]), {
      after: 99,
      retries: 1,
      backoff: { mean: 100 },
    })
    expectSimulated(each, { 'jobs.attempts': 1 + loss }, 400_000)
  })

  test('cancelling takes every task away, and frees the slots', () => {
    const fanned = withRoutes(
      openModel(0.2, [fork(), fixed('a', 9), join()], 'in>fork fork>a a>join join>out'),
      { 'fork>a': { copies: 3 } },
    )
    const each = withTimeout(withRegions(fanned, { id: 'pool', limit: 99, nodes: ['a'] }), {
      after: 2,
      cancels: true,
    })
    expectSimulated(each, { 'a.jobs': 1.2, 'pool.jobs': 1.2 }, 40_000)
  })

  const server = (rate, timeout, more) => withTimeout(line(rate, [queue('a', 0.1, more)]), timeout)
  const warningsOf = (each) =>
    networkOf(each)
      .warnings.map(({ message }) => message)
      .join()

  test('a storm is saturation, and a calm run still warns of one', () => {
    expect(solve(server(8, { after: 0.9, retries: 3 })).status).toBe('saturated')
    const calm = simulate(server(3, { after: 5, retries: 3 }), { maxVisits: 20_000 })
    expect(calm.status).toBe('solved')
    expect(calm.warnings.at(-1)).toMatchObject({
      node: 'a',
      message: expect.stringMatching(/collapse.*120%.*at most 2 retries.*2 servers/),
    })
  })

  test('each cure that the warning names ends it', () => {
    const timeout = { after: 5, retries: 3 }
    expect(warningsOf(server(3, { ...timeout, retries: 2 }))).toBe('')
    expect(warningsOf(server(3, { ...timeout, cancels: true }))).toBe('')
    expect(warningsOf(server(3, timeout, { capacity: 20 }))).toBe('')
    expect(warningsOf(server(3, timeout, { servers: 2 }))).toBe('')
    expect(warningsOf(server(3, { ...timeout, cancels: true }, { service: constant(0.1) }))).toMatch(
      /collapse/,
    )
  })
})

test('a closed job that abandons goes back to its reference without completing', () => {
  // With all three times exponential and equal, each job is at the queue half of the time.
  const each = ring(2, [delay('think', 1, { think: true }), queue('a', 1, { patience: { mean: 1 } })])
  // A third of those that are served have waited, for half a second.
  expectSimulated(each, {
    'a.jobs': 1,
    'jobs.throughput': 0.75,
    'jobs.lossProbability': 0.25,
    'jobs.responseTime': 7 / 6,
  })
})

test('a job whose turn comes at the very end of its patience is served', () => {
  const station = queue('a', 1, { service: constant(1), patience: constant(1) })
  const each = {
    ...line(0.25, [station]),
    nodes: [source(0.25, { batch: 2, interarrival: { distribution: 'deterministic' } }), station, sink],
  }
  expect(simulate(each, { maxVisits: 5000 }).stations.a.abandonProbability).toBe(0)
})

test('an interrupted job resumes before those that have not begun', () => {
  // Every 12 s two jobs of 2 s arrive. One of 1 s interrupts the first after 1 s, so they take 3 s and 5 s.
  const clockwork = { interarrival: { distribution: 'deterministic' } }
  const station = queue('a', 1, {
    priorities: 'preemptive',
    serviceByClass: { high: constant(1), low: constant(2) },
  })
  const each = model(
    [open('high', { priority: 1 }), open('low')],
    [
      sourceOf('high', 1 / 12, clockwork),
      sourceOf('low', 1 / 12, { ...clockwork, batch: 2 }),
      fixed('later', 1),
      station,
      sink,
    ],
    'high-in>later later>a low-in>a a>out',
  )
  expect(simulate(each, { maxVisits: 5000 }).classes.low.responseTime).toBeCloseTo(4, 2)
})

test('background work that leaves a region takes a slot of its own when it comes back', () => {
  const nodes = [fork(), fixed('away', 1), fixed('back', 2)]
  const each = withRoutes(openModel(0.1, nodes, 'in>fork fork>out fork>away away>back back>out'), {
    'fork>away': { background: true },
  })
  expectSimulated(
    withRegions(each, { id: 'pool', limit: 9, nodes: ['fork', 'back'] }),
    { 'pool.jobs': 0.2 },
    40_000,
  )
})

test('what cannot be combined is refused by name', () => {
  const blocking = line(1, [
    queue('a', 0.5, { patience: { mean: 1 } }),
    queue('b', 0.5, { capacity: 1, whenFull: 'block' }),
  ])
  expect(problemsOf(blocking)).toMatchObject([
    { node: 'b', message: expect.stringMatching(/cannot be combined with patience/) },
  ])
  expect(
    problemsOf(line(1, [queue('a', 0.5, { discipline: 'ps', patience: { mean: 1 } })]))[0].message,
  ).toMatch(/no patience/)
})

const REFUSED = /cannot be combined|overlap|Deadlock|wait for ever/

test('in any combination, no job, task or slot is left behind once the arrivals stop', () => {
  let runs = 0
  const check = (each) => {
    const classes = each.classes.filter(({ kind }) => kind === 'open')
    const { value: network, fault } = orFault(() => networkOf({ ...each, classes }))
    if (!network) return void expect(fault).toMatch(REFUSED)
    checkSimulable(network)
    const engine = new Engine(network, 1, 0)
    engine.openTally(1500)
    expect(engine.kernel.calendar.run(1e7)).toBe(true)
    const sent = engine.arrivals
    engine.send = () => undefined
    engine.kernel.calendar.end = 30_000
    expect(engine.kernel.calendar.run(1e7)).toBe(true)
    const { jobs, tally } = engine.kernel
    expect(engine.stations.map(({ present, serving }) => present + serving)).toEqual([0, 0, 0, 0, 0])
    expect(sum(engine.itineraries.regions.states.map(({ held, waiting }) => held + waiting.length))).toBe(0)
    expect([...engine.active]).toEqual([0, 0])
    expect(new Set(jobs.free).size).toBe(jobs.used)
    expect(jobs.free).toHaveLength(jobs.used)
    expect(sum([...engine.layout.classes].map((at) => tally[at] + tally[at + 2]))).toBe(sent)
    runs++
  }
  fc.assert(fc.property(featureModels(), check), { seed: 3, numRuns: 120 })
  expect(runs).toBeGreaterThan(80)
})

test('in any combination, the figures are sane and the file comes back whole', () => {
  const check = (each) => {
    expect(readModel(writeModel(each))).toEqual(JSON.parse(JSON.stringify(each)))
    const { value: result, fault } = orFault(() => simulate(each, { maxVisits: 8000 }))
    if (!result) return void expect(fault).toMatch(REFUSED)
    expect(insaneNumbers(result)).toEqual([])
    for (const { utilization } of result.status === 'solved' ? Object.values(result.regions ?? {}) : [])
      expect(utilization).toBeLessThanOrEqual(1)
  }
  fc.assert(fc.property(featureModels(), check), { seed: 4, numRuns: 60 })
})
