import { describe, expect, test } from 'vitest'
import { setParameters, solve } from '../../src-shared/index.js'
import { emptyModel } from '../../src-shared/model/edits/edits.js'
import {
  closedModel,
  delay,
  line,
  openModel,
  problemsOf,
  queue,
  reference,
  ring,
  sink,
} from '../support/models.js'
import { expectClose, expectTree } from '../support/numbers.js'

const [a, b, c] = ['a', 'b', 'c'].map((id) => queue(id, 0.1))

describe('a fault is named with its node', () => {
  test.each([
    ['a sum below 1', openModel(1, [a, b], 'in>a a>b:0.5 a>out:0.4 b>out'), 'a', /sum to 0\.9, not 1/],
    ['a sum above 1', openModel(1, [a, b], 'in>a a>b:0.7 a>a:0.4 a>out b>out'), 'a', /sum to 1\.1/],
    ['a dead end', openModel(1, [a, b], 'in>a a>b a>out'), 'b', /dead end/],
    [
      'a loop with no way out',
      openModel(1, [a, b, c], 'in>a a>out a>b b>c c>b'),
      'b',
      /"b" and "c" with no way out/,
    ],
    [
      'a loop behind a feeder',
      openModel(1, [a, b, c], 'in>a a>b b>c c>c'),
      'c',
      /through "c" with no way out/,
    ],
    ['a missing node', openModel(1, [queue('disk', 1)], 'in>disk disk>otu'), 'disk', /no node "otu".*"out"/],
    ['a stated leak', closedModel(3, [a, b, sink], 'a>b b>a:0.9 b>out:0.1'), 'b', /leaks/],
    ['a leak by the only route', closedModel(3, [a, b, sink], 'a>b b>out'), 'b', /leaks/],
    [
      'a loop that misses the reference',
      closedModel(3, [a, b, c], 'a>b b>c c>b'),
      'b',
      /back to the reference/,
    ],
    ['a negative time', line(1, [queue('a', -1)]), 'a', /service time.*negative/],
    ['a negative rate', line(-1, [a]), 'in', /arrival rate.*negative/],
    ['no service time', line(1, [{ id: 'a', kind: 'queue' }]), 'a', /needs a service time/],
    ['half a server', line(1, [queue('a', 1, { servers: 1.5 })]), 'a', /whole number/],
    ['too many servers', line(1, [queue('a', 1, { servers: 100_001 })]), 'a', /limit of 100,000/],
    ['a route out of a sink', openModel(1, [a], 'in>a a>out out>a'), 'out', /leaves a sink/],
    ['a probability above 1', openModel(1, [a], 'in>a a>out:50'), 'a', /between 0 and 1/],
    ['a field of another shape', line(1, [{ ...a, service: { mean: 1, scv: 2 } }]), 'a', /has no "scv"/],
  ])('%s', (_, model, node, message) => {
    expect(problemsOf(model)).toEqual([
      expect.objectContaining({ node, message: expect.stringMatching(message) }),
    ])
  })
})

test('an empty drawing lists what is missing', () => {
  expect(problemsOf(emptyModel()).map(({ message }) => message)).toEqual([
    expect.stringContaining('no station'),
    expect.stringContaining('no source'),
  ])
})

test('a closed class that takes no time is refused', () => {
  expect(problemsOf(ring(2, [delay('a', 0)]))[0].message).toMatch(/spends no time/)
})

test('an unreachable station is a warning, and idle', () => {
  const result = solve(openModel(1, [a, b], 'in>a a>out'))
  expect(result.warnings).toEqual([{ node: 'b', message: expect.stringContaining('unreachable') }])
  expectTree(result.stations.b, { utilization: 0, jobs: 0, responseTime: null })
})

test('a sum within 0.002 of 1 is normalised, with a warning unless it is rounding', () => {
  const thirds = solve(openModel(1, [a, b, c], 'in>a:0.333 in>b:0.333 in>c:0.333 a>out b>out c>out'))
  expect(thirds.warnings).toEqual([{ node: 'in', message: expect.stringContaining('0.999') }])
  expectClose(thirds.stations.a.throughput, 1 / 3)
  expect(solve(openModel(1, [a, b, c], 'in>a:0.7 in>b:0.2 in>c:0.1 a>out b>out c>out')).warnings).toEqual([])
})

test('a closed class takes no unstated route into a sink', () => {
  expectClose(solve(closedModel(1, [a, b, sink], 'a>b b>a b>out')).classes.jobs.throughput, 5)
})

test('an unknown key draws a warning with a suggestion', () => {
  expect(solve(line(1, [queue('a', 0.1, { sevrers: 2 })])).warnings).toEqual([
    { node: 'a', message: expect.stringMatching(/"sevrers".*Did you mean "servers"\?/) },
  ])
})

test('ids that Object.prototype has are ids like any other', () => {
  const model = line(1, [queue('constructor', 0.5), queue('toString', 0.25)])
  model.classes[0].visits = { toString: 2 }
  expectClose(solve(model).classes.jobs.responseTime, 1)
})

describe('saturation', () => {
  const at = (rate) => solve(setParameters(reference('open-cpu-two-disks'), { 'in.rate': rate }))

  test('says how many servers would keep up: a load of exactly 8 takes 9', () => {
    expect(solve(line(200, [queue('app', 0.04, { servers: 2 })])).warnings[0].message).toContain(
      'at least 9 servers',
    )
  })

  test('names the station and the highest rate, and keeps demands and bounds', () => {
    const result = at(2.6)
    expectTree(result, {
      status: 'saturated',
      bottlenecks: ['cpu'],
      classes: {
        jobs: { jobs: null, responseTime: null, bounds: { throughputMax: 2.5, responseTimeMin: 1.075 } },
      },
      stations: { cpu: { utilization: 1.04, jobs: null, classes: { jobs: { visits: 5, demand: 0.4 } } } },
    })
    expect(result.warnings).toEqual([{ node: 'cpu', message: expect.stringContaining('2.5/s') }])
  })

  test('starts at a load of exactly 1, whichever way it rounds', () => {
    expect(at(2.5).status).toBe('saturated')
    expect(solve(line(1 / 49, [queue('a', 49)])).stations.a.utilization).toBe(1)
    expect(at(2.499999).status).toBe('solved')
  })
})

test('with no arrivals the response time is that of a lone job', () => {
  const result = solve(setParameters(reference('open-cpu-two-disks'), { 'in.rate': 0 }))
  expectTree(result, { bottlenecks: ['cpu'], classes: { jobs: { throughput: 0, responseTime: 1.075 } } })
})

test('with no jobs a closed class has no response time', () => {
  expectTree(solve(ring(0, [a, queue('b', 1, { servers: 2 })])).classes.jobs, {
    throughput: 0,
    responseTime: null,
  })
})
