import fc from 'fast-check'
import { expect, test } from 'vitest'
import { tracesOf } from '../../scripts/traces/generate.js'
import { SHOP, SYSTEMS } from '../../scripts/traces/systems.js'
import {
  agreementOf,
  fitQueue,
  readModel,
  setParameters,
  simulate,
  solve,
  writeModel,
} from '../../src-shared/index.js'
import { addClass } from '../../src-shared/model/edits/classes.js'
import { networkOf } from '../../src-shared/network/network.js'
import { contentsOf } from '../../src-shared/report/contents.js'
import { reportHtml } from '../../src-shared/report/html.js'
import { delay, line } from '../support/models.js'
import { expectClose } from '../support/numbers.js'
import { imported, modelOfSystem, ownTimes, said, trace } from '../support/traces.js'

/** By station: the mean number of requests there. */
function busyAt(model) {
  const { stations, workloads } = networkOf(model)
  return Object.fromEntries(
    stations.map(({ id }, k) => [id, workloads.reduce((sum, { load, demand }) => sum + load * demand[k], 0)]),
  )
}

test.each(Object.entries(SYSTEMS))('%s: the mean is within 5%% and the p95 within 15%%', (_, system) => {
  const traces = [...tracesOf(system, 1500)]
  for (const { name, modelled } of agreementOf(imported(traces.flat()).model, { maxVisits: 3e5 })) {
    const times = traces
      .flatMap((spans) => (spans.at(-1).name === name ? spans.at(-1).duration / 1e6 : []))
      .sort((a, b) => a - b)
    expectClose(modelled.mean, times.reduce((sum, time) => sum + time) / times.length, 0.05)
    expectClose(modelled.p95, times[Math.floor(0.95 * times.length)], 0.15)
  }
})

test('services, databases and brokers carry their true loads, and root operations are classes', () => {
  const model = modelOfSystem(SHOP, 4000)
  expect(model.classes.map(({ name }) => name)).toEqual(['GET /products/{id}', 'POST /checkout'])
  const truth = {
    reviews: 32 * 0.012,
    postgresql: 32 * 0.004 + 8 * 0.006,
    mailer: 8 * 0.06,
    kafka: 8 * 0.0003,
  }
  for (const [id, jobs] of Object.entries(truth)) expectClose(busyAt(model)[id], jobs, 0.08)
  expect(model.routes.filter(({ background }) => background)).toEqual([
    expect.objectContaining({ to: 'mailer' }),
  ])
})

test('a database under parallel branches is one station with all their load', () => {
  const model = modelOfSystem(SYSTEMS['Parallel branches that share a database'], 2000, { rate: 50 })
  expect(Object.keys(busyAt(model)).sort()).toEqual(['a', 'api', 'b', 'mysql'])
  expectClose(busyAt(model).mysql, 50 * 0.016, 0.03)
})

test('calls to one service at once are copies', () => {
  const { routes } = modelOfSystem(SYSTEMS['Twelve shards with heavy tails'], 50)
  expect(routes.find(({ to }) => to === 'shard').copies).toBe(12)
})

test('own time is the span less the union of its calls, and holds the network', () => {
  const spans = trace([
    ['1', undefined, 'web', 'server', 0, 100],
    ['2', '1', 'web', 'client', 10, 60],
    ['3', '2', 'a', 'server', 15, 50],
    ['4', '1', 'web', 'client', 10, 40],
    ['5', '4', 'b', 'server', 15, 30],
  ])
  expect(ownTimes(imported(spans).model)).toEqual({ web: 50, a: 50, b: 30 })
})

test('a server whose clock is a minute off is still waited for', () => {
  const result = imported(
    trace([
      ['1', undefined, 'web', 'server', 0, 100],
      ['2', '1', 'web', 'client', 10, 60],
      ['2', '1', 'a', 'server', 6e4, 50],
    ]),
  )
  expect(ownTimes(result.model)).toEqual({ web: 50, a: 50 })
  expect(said(result)).toContain('Clocks differ: 1 span')
})

test('duplicates, orphans and loops are told', () => {
  const rows = [
    ['1', undefined, 'web', 'server', 0, 10],
    ['1', undefined, 'web', 'server', 0, 10],
    ['2', '9', 'lost', 'server', 1, 2],
    ['3', '4', 'loop', 'server', 1, 2],
    ['4', '3', 'loop', 'server', 1, 2],
  ]
  const result = imported(trace(rows))
  expect(ownTimes(result.model)).toEqual({ web: 10 })
  expect(said(result)).toMatch(/Merged: 1 record[^]*Left out: 3 orphaned spans/)
  expect(() => imported(trace(rows.slice(3)))).toThrow(/No trace has a root/)
})

const requests = (starts, more = () => ({})) =>
  starts.flatMap((start, at) =>
    trace([['1', undefined, 'web', 'server', 1000 * start, 10, more(at)]], `f${at}`),
  )
const rateOf = ({ model }) => model.nodes.reduce((sum, { rate = 0 }) => sum + rate, 0)
const count = (length) => Array.from({ length }, (_, at) => at)

test('the rate comes from the timestamps and the sampling, without the breaks, and can be corrected', () => {
  const twoDays = [...count(50), ...count(50).map((at) => at + 86_400)]
  expect(rateOf(imported(requests(twoDays)))).toBe(1)
  const sampled = requests(count(20), () => ({
    tags: { 'sampler.type': 'probabilistic', 'sampler.param': '0.1' },
  }))
  expect(rateOf(imported(sampled))).toBe(10)
  expect(imported(sampled, { rate: 7 }).model.classes[0].measured.rate).toBe(7)
  expect(rateOf(imported(sampled, { rate: 7 }))).toBe(7)
})

test('rare root operations share a class and keep their load', () => {
  const result = imported(requests(count(300), (at) => ({ name: at < 3 ? `rare${at}` : 'usual' })))
  expect(result.model.classes.map(({ name, measured }) => [name, measured.requests])).toEqual([
    ['usual', 297],
    ['Other requests', 3],
  ])
  expect(rateOf(result)).toBe(1)
})

test('any system gives a sound model that keeps its database’s load', () => {
  const { handler } = fc.letrec((tie) => ({
    leaf: fc.record({
      service: fc.constantFrom('db', 'cache'),
      own: fc.integer({ min: 1, max: 9 }),
      role: fc.constant('database'),
      probability: fc.constantFrom(1, 0.5),
    }),
    handler: fc.record({
      service: fc.constantFrom('a', 'b', 'c', 'done', 'fork'),
      own: fc.integer({ min: 1, max: 9 }),
      role: fc.constantFrom(undefined, undefined, undefined, 'consumer'),
      probability: fc.constantFrom(1, 1, 0.6),
      steps: fc.array(fc.array(fc.oneof({ maxDepth: 3 }, tie('leaf'), tie('handler')), { maxLength: 3 }), {
        maxLength: 2,
      }),
    }),
  }))
  const law = fc.property(handler, handler, (first, second) => {
    const system = {
      rate: 1,
      requests: [first, second].map((each, at) => [{ ...each, operation: `op${at}` }, 0.5]),
    }
    const spans = [...tracesOf(system, 30)].flat()
    const { model } = imported(spans, { rate: 30 })
    expect(readModel(writeModel(model))).toEqual(model)
    expect(networkOf(model).warnings).toHaveLength(1)
    expect(simulate(model, { maxVisits: 2000 }).status).toBe('solved')
    const measured = spans.reduce(
      (sum, { tags, duration }) => sum + (tags['db.system'] === 'db' ? duration / 1e6 : 0),
      0,
    )
    expect(busyAt(model).db ?? 0).toBeCloseTo(measured, 4)
  })
  fc.assert(law, { seed: 1, numRuns: 80 })
})

/** 100 ms, exponential, measured at 5 a second. */
const MEASURED = {
  ...line(5, [delay('app', 0.1, { measured: true })]),
  classes: [
    { id: 'jobs', kind: 'open', measured: { requests: 100, rate: 5, mean: 0.1, p50: 0.0693, p95: 0.2996 } },
  ],
}
const serviceAt = ({ nodes }, id) => nodes.find((node) => node.id === id).service.mean

test('a service says that it cannot predict saturation until it has servers', () => {
  expect(said(solve(MEASURED))).toContain('cannot yet predict saturation')
  expect(solve(fitQueue(MEASURED, 'app', { servers: 1 }).model).warnings).toEqual([])
})

test('the service time is fitted at the measured load, whatever the load is now', () => {
  // M/M/1: T = S/(1 − λS), so S = T/(1 + λT).
  const { model } = fitQueue(setParameters(MEASURED, { 'jobs.rate': 9 }), 'app', { servers: 1 })
  expectClose(serviceAt(model, 'app'), 0.1 / 1.5, 0.003)
  expect(solve(setParameters(model, { 'jobs.rate': 16 })).status).toBe('saturated')
})

test('a known utilisation fixes the service time, and the rest is a delay', () => {
  // S = 0.2/5, and M/M/1 then takes 50 ms.
  const { model, rest } = fitQueue(MEASURED, 'app', { servers: 1, utilization: 0.2 })
  expect([serviceAt(model, 'app'), serviceAt(model, rest)]).toEqual([0.04, 0.05])
  expect(() => fitQueue(MEASURED, 'app', { servers: 1, utilization: 0.6 })).toThrow(/at most 33%/)
})

test('the measured time still holds where copies arrive together', () => {
  const traced = modelOfSystem(SYSTEMS['Twelve shards with heavy tails'], 300)
  const { model } = fitQueue(traced, 'shard', { servers: 10 })
  expect(serviceAt(model, 'shard')).toBeLessThan(0.9 * serviceAt(traced, 'shard'))
  expectClose(solve(model).stations.shard.responseTime, serviceAt(traced, 'shard'), 0.03)
})

test('a class that is added was not measured', () => {
  const [model] = addClass(MEASURED, MEASURED.classes[0])
  expect(agreementOf(model).map(({ id }) => id)).toEqual(['jobs'])
})

test('the report sets the model beside the traces, at their load', () => {
  const doubled = setParameters(fitQueue(MEASURED, 'app', { servers: 1 }).model, { 'jobs.rate': 10 })
  const contents = contentsOf(doubled)
  expectClose(contents.agreement[0].modelled.mean, 0.1, 0.005)
  expect(reportHtml(contents)).toContain('traces of 100 requests, at a load of 5/s')
})
