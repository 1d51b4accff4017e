// What OpenTelemetry's conventions and Jaeger's samplers say of a span, in each format that can say it.
import { describe, expect, test } from 'vitest'
import { asJaeger, asOtlp, asZipkin } from '../../scripts/traces/formats.js'
import { importModel } from '../../src-shared/index.js'
import { networkOf } from '../../src-shared/network/network.js'
import { imported, ownTimes, said, trace } from '../support/traces.js'

const FORMATS = {
  OTLP: (traces) => asOtlp(traces.flat()),
  Jaeger: asJaeger,
  Zipkin: (traces) => asZipkin(traces.flat()),
}
const count = (length) => Array.from({ length }, (_, at) => at)
/** One trace a second, with the ids a0, a1, … */
const each = (length, letter, rowsOf) =>
  count(length).map((at) => trace(rowsOf(at), `${letter}${at}`, 1e15 + 1e6 * at))
const rateOf = ({ model }) => model.nodes.reduce((sum, { rate = 0 }) => sum + rate, 0)

/** By station: the milliseconds that it spends on one request. */
function work(result) {
  const { stations, workloads } = networkOf(result.model)
  const busy = (k) => workloads.reduce((sum, { load, demand }) => sum + load * demand[k], 0)
  return Object.fromEntries(
    stations.map(({ id }, k) => [id, +((1000 * busy(k)) / rateOf(result)).toFixed(3)]),
  )
}

describe.each(Object.entries(FORMATS))('%s', (_, write) => {
  const read = (...traces) => importModel(JSON.stringify(write(traces.flat())))
  const to = (...traces) => ({ links: traces.map((id) => ({ trace: id, id: '2' })) })
  const orders = each(6, 'a', () => [
    ['1', undefined, 'web', 'server', 0, 20],
    ['2', '1', 'web', 'producer', 5, 2],
  ])
  const consumer = (service, links) => [
    ['1', undefined, service, 'consumer', 100, 50, links],
    ['2', '1', service, 'producer', 110, 1],
  ]

  test.each([
    ['one message each', each(6, 'b', (at) => consumer('worker', to(`a${at}`))), { worker: 50 }],
    [
      'batches of three',
      each(2, 'b', (at) => consumer('worker', to('f', `a${3 * at}`, `a${3 * at + 1}`))),
      { worker: 16.667 },
    ],
    [
      'a chain, read from its end',
      [
        ...each(6, 'c', (at) => consumer('mailer', to(`b${at}`))),
        ...each(6, 'b', (at) => consumer('worker', to(`a${at}`))),
      ],
      { worker: 50, mailer: 50 },
    ],
    [
      'consumers below a long poll',
      each(3, 'b', (at) => [
        ['1', undefined, 'worker', 'client', 0, 900, { tags: { 'messaging.system': 'kafka' } }],
        ['2', '1', 'worker', 'consumer', 900, 30, to(`a${2 * at}`)],
        ['3', '1', 'worker', 'consumer', 930, 50, to(`a${2 * at + 1}`)],
      ]),
      { worker: 40 },
    ],
  ])('linked consumers are background work: %s', (_, consumers, expected) => {
    const result = read(consumers, orders)
    expect([rateOf(result), result.model.classes[0].measured.mean]).toEqual([1, 0.02])
    expect(work(result)).toEqual({ web: 20, ...expected })
  })

  test('a consumer whose message is missing stays a request, and links in a ring lose no work', () => {
    const lost = read(each(6, 'b', () => consumer('worker', to('f'))))
    expect(said(lost)).toContain('Counted as requests: 6 traces')
    expect(work(read(each(2, 'b', (at) => consumer('worker', to(`b${1 - at}`)))))).toEqual({ worker: 100 })
  })

  test('a request that links to an earlier one is still a request', () => {
    const retries = each(6, 'b', (at) => [['1', undefined, 'web', 'server', 500, 20, to(`a${at}`)]])
    expect(rateOf(read(orders, retries))).toBe(2)
    expect(
      rateOf(read(each(6, 'b', (at) => [['1', undefined, 'cron', 'client', 0, 9, to(`b${at - 1}`)]]))),
    ).toBe(1)
  })

  const tagged = (tags) => read(each(6, 'a', () => [['1', undefined, 'web', 'server', 0, 20, { tags }]]))

  test.each([
    ['ot=th:c', 4],
    ['x=1, ot=rv:12345678901234;th:f', 16],
    ['ot=p:3;r:5', 8],
    ['not-ot=th:c', 1],
  ])('the trace state %s makes the rate %d', (state, rate) => {
    expect(rateOf(tagged({ 'w3c.tracestate': state }))).toBe(rate)
  })

  test.each(['ratelimiting', 'lowerbound'])('the sampler "%s" gives no probability', (type) => {
    const result = tagged({ 'sampler.type': type, 'sampler.param': '0.5' })
    expect(rateOf(result)).toBe(1)
    expect(said(result)).toMatch(/rate limiter.*may be far higher/)
  })

  /** The calls take 10 ms, 20 ms and so on. */
  const calling = (...calls) =>
    read(
      each(1, 'a', () => [
        ['1', undefined, 'web', 'server', 0, 1000],
        ...calls.map((tags, at) => [`c${at}`, '1', 'web', 'client', 100 * at, 10 * (at + 1), { tags }]),
      ]),
    )
  const db = (host, database, port) => ({
    'db.system.name': 'pg',
    'server.address': host,
    'db.namespace': database,
    'server.port': port,
  })

  test.each([
    [[db('users-db'), db('orders-db')], { 'pg-users-db': 10, 'pg-orders-db': 20 }],
    [[db('db', 'users'), db('db', 'orders')], { pg: 30 }],
    [[db('db', 'users', '5432'), db('db'), db()], { pg: 60 }],
    [[db('10.0.0.1', 'users'), db('10.0.0.2', 'orders')], { 'pg-users': 10, 'pg-orders': 20 }],
    [[db('localhost', '', '1'), db('localhost', '', '2')], { 'pg-no1': 10, 'pg-no2': 20 }],
    [[db('', 'users'), db('', 'orders')], { 'pg-users': 10, 'pg-orders': 20 }],
    [count(9).map((at) => db(`shard${at}`)), { pg: 450 }],
    [[{ 'server.address': 'pay' }, { 'net.peer.name': 'pay.shop.svc.cluster.local' }], { pay: 30 }],
    [[{ 'server.address': '10.0.0.1' }, { 'server.address': '::1' }, { 'server.address': 'localhost' }], {}],
    [[{ 'rpc.method': 'Stock/Reserve', 'server.address': 'proxy' }, { 'rpc.method': 'Get' }], { Stock: 10 }],
  ])('a callee without spans is named by its client (%#)', (calls, expected) => {
    const callees = ownTimes(calling(...calls).model)
    delete callees.web
    expect(callees).toEqual(expected)
  })

  test('a server whose caller does not report is a request, if others like it are', () => {
    const requests = each(6, 'a', (at) => [['1', at % 3 ? undefined : '9', 'web', 'server', 0, 20]])
    expect(read(requests).model.classes[0].measured.requests).toBe(6)
  })
})

test('a remote parent makes a request, unless the caller is a service whose span was lost', () => {
  const whole = each(6, 'a', () => [
    ['1', undefined, 'web', 'server', 0, 20],
    ['2', '1', 'stock', 'server', 1, 5],
  ])
  const lone = (id, service) => trace([['3', '9', service, 'server', 0, 7]], id)
  const text = JSON.stringify(asOtlp([...whole.flat(), ...lone('b', 'api'), ...lone('c', 'stock')]))
  const classesWith = (flags) =>
    importModel(text.replaceAll('"parentSpanId":"9"', `$&,"flags":${flags}`)).model.classes.map(
      ({ name }) => name,
    )
  expect(classesWith(0x301)).toEqual(['web: op', 'api: op'])
  expect(classesWith(0x101)).toEqual(['op'])
})

describe('deep traces have no orphans', () => {
  const nested = (depth, serviceAt) =>
    imported(
      trace(
        count(depth).map((at) => [
          `${at + 1}`,
          at ? `${at}` : undefined,
          serviceAt(at),
          'server',
          at,
          2 * (depth - at),
        ]),
      ),
    )

  test('a call below 20,000 spans of one service is found', () => {
    const result = nested(20_001, (at) => (at < 20_000 ? 'web' : 'db'))
    expect(ownTimes(result.model)).toEqual({ web: 40_000, db: 2 })
    expect(said(result)).not.toMatch(/orphan|deep/)
  })

  test('calls past the limit count for their caller', () => {
    const result = nested(1001, (at) => (at % 2 ? 'b' : 'a'))
    expect(ownTimes(result.model)).toEqual({ a: 1602, b: 400 })
    expect(said(result)).toContain('600 spans more than 400 calls deep')
    expect(said(result)).not.toContain('orphan')
  })
})
