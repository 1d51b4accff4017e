import fc from 'fast-check'
import { expect } from 'vitest'
import { findMetric, metricValue } from '../../src-shared/results/metric-refs.js'
import { intervalOf } from '../../src-shared/simulation/intervals.js'
import { delay, model, queue, routes, sink } from './models.js'
import { expectWithin, simulate } from './simulation.js'

export const fork = (id = 'fork') => ({ id, kind: 'fork' })
export const join = (id = 'join', waitFor) => ({ id, kind: 'join', ...(waitFor && { waitFor }) })
export const constant = (mean) => ({ mean, distribution: 'deterministic' })
export const fixed = (id, mean) => delay(id, mean, { service: constant(mean) })
export const open = (id, more = {}) => ({ id, kind: 'open', ...more })
export const sourceOf = (id, rate, more = {}) => ({
  id: `${id}-in`,
  kind: 'source',
  class: id,
  rate,
  ...more,
})

/** The model with more keys on some routes: `{ 'fork>a': { copies: 3 } }`. */
export const withRoutes = (each, patches) => ({
  ...each,
  routes: each.routes.map((route) => ({ ...route, ...patches[`${route.from}>${route.to}`] })),
})
export const withRegions = (each, ...regions) => ({ ...each, regions })
export const withTimeout = (each, timeout) => ({ ...each, classes: [{ ...each.classes[0], timeout }] })

/** `truths` are by the names of metrics. */
export function expectSimulated(each, truths, maxVisits = 200_000) {
  const metrics = Object.keys(truths).map((name) => findMetric(each, name))
  const result = simulate(each, { metrics, maxVisits, precision: 0.01 })
  for (const [at, truth] of Object.values(truths).entries()) {
    const [value, interval] = [metricValue(result, metrics[at]), intervalOf(result, metrics[at])]
    expectWithin(interval, value, truth, metrics[at].name, 0.003 * truth)
    // A wide interval would hold anything.
    expect(Math.abs(value - truth), metrics[at].name).toBeLessThanOrEqual(0.12 * truth + 1e-9)
  }
  return result
}

const rarely = (value) => fc.oneof({ arbitrary: fc.constant({}), weight: 2 }, value)
const merged = (...parts) => fc.tuple(...parts).map((list) => Object.assign({}, ...list))
const duration = (mean) =>
  fc.constantFrom({ mean }, constant(mean), { mean, distribution: 'empirical', values: [0, 1, 1, 5] })

const station = fc.oneof(
  duration(0.5).map((service) => delay('', 0, { service })),
  merged(
    duration(0.3).map((service) => queue('', 0, { service })),
    fc.record({ discipline: fc.constantFrom('fcfs', 'fcfs', 'lcfs', 'random') }),
    fc.constantFrom({}, { servers: 2 }, { speedups: [1, 1.5] }),
    rarely(fc.record({ waitingRoom: fc.nat(2) })),
    rarely(fc.record({ patience: duration(0.4) })),
    rarely(fc.record({ priorities: fc.constantFrom('preemptive', 'non-preemptive') })),
  ),
  duration(0.3).map((service) => queue('', 0, { service, discipline: 'ps' })),
)
const timeout = rarely(
  fc.record({
    timeout: fc.record({
      after: fc.constant(1.5),
      retries: fc.nat(2),
      cancels: fc.boolean(),
      backoff: duration(1),
    }),
  }),
)
const region = (id, members) =>
  fc.option(
    fc.record({
      id: fc.constant(id),
      nodes: fc.constantFrom(...members.map((list) => list.split(' '))),
      limit: fc.integer({ min: 2, max: 5 }),
      whenFull: fc.constantFrom('wait', 'drop'),
    }),
  )

/** The features in any combination, on one drawing: a station, a fork with a nested one and background work, and a loop. */
export const featureModels = () =>
  fc
    .record({
      stations: fc.array(station, { minLength: 5, maxLength: 5 }),
      first: timeout,
      isClosed: fc.boolean(),
      batch: fc.constantFrom(1, 2, [0.5, 0.5]),
      copies: fc.integer({ min: 1, max: 2 }),
      waitFor: fc.constantFrom(undefined, 1, 2),
      switching: fc.constantFrom({}, { switch: { x: { x: 0.5, y: 0.5 } } }),
      outer: region('outer', ['a fork b inner c gather join', 'a fork b', 'b c inner gather']),
      inner: region('pool', ['b', 'e']),
    })
    .map(({ stations, first, isClosed, batch, copies, waitFor, switching, outer, inner }) => {
      const nodes = [
        sourceOf('x', 0.15, { batch }),
        sourceOf('y', 0.2),
        ...stations.map((each, k) => ({ ...each, id: 'abcde'[k] })),
        ...[
          fork(),
          fork('inner'),
          join('gather'),
          join('join', waitFor),
          { id: 'test', kind: 'router', ...switching },
          sink,
        ],
      ]
      const links = routes(
        'x-in>a y-in>a a>fork fork>b fork>inner fork>d d>out inner>c c>gather gather>join b>join join>test test>e e>out test>a',
      )
      const classes = [open('x', first), open('y', { priority: 1 })]
      if (isClosed) classes.push({ id: 'z', kind: 'closed', population: 1, reference: 'a' })
      const drawn = withRoutes(model(classes, nodes, links), {
        'fork>b': { copies },
        'inner>c': { copies: 2 },
        'fork>d': { background: true },
        'test>e': { probabilityByClass: { x: 0.8, y: 0.8 } },
      })
      return { ...withRegions(drawn, ...[outer, inner].filter(Boolean)), version: 2 }
    })
