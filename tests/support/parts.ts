// Small models put together from one part for each feature, so that every feature meets every other.
import { constant, fork, join, open, sourceOf } from './features.js'
import { delay, model, queue, sink } from './models.js'

const ERLANG = { distribution: 'erlang', phases: 2 }
const one = (make) => (id) => ({ nodes: [make(id)], routes: [], first: id, last: id })
const station = (more, mean = 1) => one((id) => queue(id, mean, more))
const inRegion = (part, limit, whenFull) => (id) => ({
  ...part(id),
  regions: [{ id: `${id}-region`, nodes: [id], limit, whenFull }],
})
const sideBySide = (head, tail) => (id) => ({
  nodes: [head(id), queue(`${id}1`, 1), queue(`${id}2`, 1), tail(`${id}-end`)],
  routes: [1, 2].flatMap((n) => [
    { from: id, to: `${id}${n}` },
    { from: `${id}${n}`, to: `${id}-end` },
  ]),
  first: id,
  last: `${id}-end`,
})
const router = (more) => (id) => ({ id, kind: 'router', ...more })
const wait = one((id) => delay(id, 2))
const byClass = { serviceByClass: { x: { mean: 0.4 }, y: { mean: 1.5 } } }

/** Each has one way in and one way out. Those of `BY_CLASS` need the classes x and y. */
export const PARTS = {
  queue: station({}),
  delay: wait,
  constantDelay: one((id) => delay(id, 1, { service: constant(1) })),
  constantQueue: station({ service: constant(1) }),
  erlangQueue: station({ service: { mean: 1, ...ERLANG } }),
  pool: station({ servers: 2 }, 2),
  shared: station({ discipline: 'ps' }),
  sharedConstant: station({ discipline: 'ps', service: constant(1) }),
  lcfs: station({ discipline: 'lcfs' }),
  random: station({ discipline: 'random' }),
  speedups: station({ speedups: [1, 1.6] }, 1.5),
  buffer: station({ capacity: 2 }),
  lossSystem: station({ servers: 2, capacity: 2, service: constant(3) }),
  blocking: station({ capacity: 2, whenFull: 'block' }, 0.8),
  patience: station({ patience: { mean: 1 } }),
  roundRobin: sideBySide(router({ routing: 'round-robin' }), router({})),
  shortestQueue: sideBySide(router({ routing: 'shortest-queue' }), router({})),
  forkJoin: sideBySide(fork, (id) => join(id, undefined)),
  background: (id) => ({
    nodes: [fork(id), queue(`${id}1`, 1), router({})(`${id}-end`)],
    routes: [
      { from: id, to: `${id}1`, background: true },
      { from: `${id}1`, to: 'out' },
      { from: id, to: `${id}-end` },
    ],
    first: id,
    last: `${id}-end`,
  }),
  droppingRegion: inRegion(station({}), 2, 'drop'),
  waitingRegion: inRegion(wait, 2, 'wait'),
}

export const BY_CLASS = {
  timesByClass: station(byClass),
  sharedByClass: station({ ...byClass, discipline: 'ps' }),
  priorities: station({ priorities: 'non-preemptive' }),
  preemption: station({ priorities: 'preemptive', ...byClass }),
  preemptedPool: station({ priorities: 'preemptive', servers: 2 }, 2),
  switching: one(router({ switch: { x: { x: 0.5, y: 0.5 } } })),
}

const closed = (id, population, more = {}) => ({
  id,
  kind: 'closed',
  population,
  reference: 'users',
  ...more,
})
const users = delay('users', 6, { think: true })

/** The classes, and the nodes from which their jobs come. */
export const WORKLOADS = {
  poisson: [[open('x')], [sourceOf('x', 0.35)]],
  batches: [[open('x')], [sourceOf('x', 0.1, { batch: 3 })]],
  regular: [[open('x')], [sourceOf('x', 0.35, { interarrival: ERLANG })]],
  closed: [[closed('x', 3)], [users]],
  twoClasses: [
    [open('x'), open('y', { priority: 1 })],
    [sourceOf('x', 0.2), sourceOf('y', 0.15)],
  ],
  batchesAndPoisson: [
    [open('x'), open('y')],
    [sourceOf('x', 0.06, { batch: 3 }), sourceOf('y', 0.15)],
  ],
  mixed: [
    [open('x', { priority: 1 }), closed('y', 2)],
    [sourceOf('x', 0.15), users],
  ],
}

const AGAIN = 0.4

/** The parts are a and b. Jobs come straight from each origin, since some formulas ask for that, and `end` is a router. */
export const LAYOUTS = {
  line: 'start>a a>b b>end',
  loopAtFirst: `start>a a>a:${AGAIN} a>b b>end`,
  loopAtSecond: `start>a a>b b>b:${AGAIN} b>end`,
  longLoop: `start>a a>b b>a:${AGAIN} b>end`,
  bypass: 'start>a:0.7 start>b a>b b>end',
  sideBySide: 'start>a:0.7 start>b a>end b>end',
}

export function assembled(workload, layout, first, second) {
  const [classes, origins] = WORKLOADS[workload]
  const all = { ...PARTS, ...BY_CLASS }
  const parts = { a: all[first]('a'), b: all[second]('b') }
  const [{ routes }, both] = [model([], [], LAYOUTS[layout]), Object.values(parts)]
  const ofKind = (wanted) => Object.fromEntries(classes.map(({ id, kind }) => [id, Number(kind === wanted)]))
  const links = [
    ...routes.flatMap((route) =>
      (route.from === 'start' ? origins.map(({ id }) => id) : [parts[route.from].last]).map((from) => ({
        ...route,
        from,
        to: parts[route.to]?.first ?? route.to,
      })),
    ),
    ...both.flatMap((part) => part.routes),
    { from: 'end', to: 'out', probabilityByClass: ofKind('open') },
    ...(origins.includes(users) ? [{ from: 'end', to: 'users', probabilityByClass: ofKind('closed') }] : []),
  ]
  const nodes = [...origins, ...both.flatMap((part) => part.nodes), router({})('end'), sink]
  return { ...model(classes, nodes, links), version: 2, regions: both.flatMap((part) => part.regions ?? []) }
}
