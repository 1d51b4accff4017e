// The small rules that turn spans into calls. Times are in microseconds.
import { expect, test } from 'vitest'
import { ownTimeOf } from '../../src-shared/estimation/traces/calls.js'
import { requestsIn } from '../../src-shared/estimation/traces/requests.js'
import { Oddities, type SpanKind } from '../../src-shared/estimation/traces/span.js'

const span = (id, parent, service, kind: SpanKind, [start, end]: number[]) => ({
  id,
  parent,
  service,
  kind,
  start,
  duration: end - start,
  operation: id,
  remote: '',
  sampling: undefined,
})

/** A request from 0 to 1000 that makes each call through a client's span. The server's span is the same unless it is given. */
function requestWith(calls) {
  const spans = calls.flatMap(({ client, server = client }, at) => [
    span(`client${at}`, 'root', 'front', 'client', client),
    span(`server${at}`, `client${at}`, `back${at}`, 'server', server),
  ])
  const traces = new Map([['trace', [span('root', '', 'front', 'server', [0, 1000]), ...spans]]])
  return requestsIn(traces, new Oddities())[0].root
}

test.each([
  ['no call', '', 1000],
  ['calls in turn', '100-300 500-600', 700],
  ['calls side by side', '100-400 100-400', 700],
  ['calls that overlap', '300-600 100-400', 500],
  ['calls within a longer one', '100-800 200-300 400-500', 300],
])('a service’s own time leaves out %s', (_, calls, own) => {
  const clients = calls
    .split(' ')
    .filter(Boolean)
    .map((each) => ({ client: each.split('-').map(Number) }))
  expect(ownTimeOf(requestWith(clients))).toBe(own)
})

test.each([
  ['shorter than its client’s span leaves the rest to the caller', [150, 350], 200, 800],
  ['on a clock that is off keeps its length', [5000, 5200], 200, 800],
  ['longer than its client’s span is cut to that', [100, 600], 300, 700],
])('a callee %s', (_, server, duration, own) => {
  const root = requestWith([{ client: [100, 400], server }])
  expect(root.calls).toMatchObject([{ from: 100, to: 400, duration }])
  expect(ownTimeOf(root)).toBe(own)
})
