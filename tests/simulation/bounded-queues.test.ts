// Which queues can grow without end, and that a run calls only those saturated.
import { expect, test } from 'vitest'
import { networkOf } from '../../src-shared/network/network.js'
import { unboundedQueues } from '../../src-shared/simulation/overload.js'
import {
  constant,
  fork,
  join,
  open,
  sourceOf,
  withRegions,
  withRoutes,
  withTimeout,
} from '../support/features.js'
import { closedModel, delay, line, model, openModel, queue, sink } from '../support/models.js'
import { expectClose } from '../support/numbers.js'
import { simulate } from '../support/simulation.js'

const region = (id, nodes, whenFull = 'wait', limit = 3) => ({ id, nodes: nodes.split(' '), limit, whenFull })
const pair = (more = {}) => line(1, [queue('a', 0.1, more), queue('b', 0.1)])
const cancelling = (each) => withTimeout(each, { after: 5, cancels: true })
const branches = (waitFor, more) => [fork(), queue('a', 0.1, more), queue('b', 0.1), join('join', waitFor)]
const BRANCHES = 'fork>a fork>b a>join b>join'
const closedFork = (waitFor, more = {}) =>
  closedModel(2, [delay('users', 1), ...branches(waitFor, more)], `users>fork ${BRANCHES} join>users`)
const background = withRoutes(
  openModel(1, [fork(), queue('a', 0.1), queue('b', 0.1)], 'in>fork fork>a fork>b a>out b>out'),
  { 'fork>b': { background: true } },
)

test.each([
  ['plain queues', pair(), 'a b'],
  ['a capacity', pair({ capacity: 9 }), 'b'],
  ['patience', pair({ patience: { mean: 1 } }), 'b'],
  ['a time-out that leaves the work', withTimeout(pair(), { after: 5 }), 'a b'],
  ['cancelling', cancelling(withRegions(pair(), region('r', 'a'))), ''],
  ['a region that drops', withRegions(pair(), region('r', 'a', 'drop')), 'b'],
  ['a region that waits', withRegions(pair(), region('r', 'a')), 'b r'],
  ['a region inside another', withRegions(pair(), region('inner', 'a'), region('outer', 'a b')), 'outer'],
  [
    'a region inside one that drops',
    withRegions(pair(), region('inner', 'a'), region('outer', 'a b', 'drop')),
    '',
  ],
  ['closed jobs that wait for their tasks', withRegions(closedFork(undefined), region('r', 'a')), ''],
  ['closed jobs that wait for one task', closedFork(1), 'a b'],
  ['closed jobs that lose a task', closedFork(undefined, { capacity: 1 }), 'b'],
  ['background work, which is not cancelled', cancelling(background), 'b'],
  ['background work, which shares its slot', withRegions(background, region('r', 'fork a b', 'drop')), 'b'],
  ['background work with a slot of its own', withRegions(background, region('r', 'b', 'drop')), 'a'],
])('the unbounded queues with %s', (_, each, expected) => {
  const network = networkOf(each)
  const isUnbounded = unboundedQueues(network)
  const ids = [...network.stations, ...network.regions].map(({ id }) => id)
  expect(ids.filter((_, at) => isUnbounded[at]).join(' ')).toBe(expected)
})

const twoClasses = (rates, classes, more) =>
  model(
    [open('x', classes[0]), open('y', classes[1])],
    [sourceOf('x', rates[0]), sourceOf('y', rates[1]), queue('a', 1, more), sink],
    'x-in>a y-in>a a>out',
  )
const flooded = line(3, [queue('a', 1)])
const impatient = { patienceByClass: { x: constant(1500) } }

test.each([
  ['a region that drops', withRegions(flooded, region('r', 'a', 'drop', 3000))],
  [
    'a region inside one that drops',
    withRegions(
      line(3, [queue('a', 1), delay('b', 1)]),
      region('inner', 'a'),
      region('outer', 'a b', 'drop', 3000),
    ),
  ],
  ['patience, beside a light class without it', twoClasses([2.5, 0.5], [], impatient)],
  [
    'cancelling, beside a light class without it',
    twoClasses([2.5, 0.5], [{ timeout: { after: 1500, cancels: true } }]),
  ],
])('a long queue is not saturated if it is bounded by %s', (_, each) => {
  const { status, stations } = simulate(each, { maxVisits: 100_000 })
  expect(status).toBe('solved')
  expectClose(stations.a.utilization, 1, 0.01)
})

const besideUsers = (rate, more, think = 1) =>
  model(
    [open('x'), { id: 'users', kind: 'closed', population: 4, reference: 'think', priority: 1 }],
    [sourceOf('x', rate), queue('a', 1, more), delay('think', think), sink],
    [
      { from: 'x-in', to: 'a' },
      { from: 'think', to: 'a' },
      { from: 'a', to: 'think', probabilityByClass: { users: 1 } },
      { from: 'a', to: 'out', probabilityByClass: { x: 1 } },
    ],
  )

// Four users who think for as long as they are served leave 1/65 of one server free, and 0.3 of a server in a pool of two.
test.each([
  ['closed jobs that pre-empt', besideUsers(0.3, { priorities: 'preemptive' }), 'saturated'],
  ['closed jobs that go first', besideUsers(0.3, { priorities: 'non-preemptive' }), 'saturated'],
  ['closed jobs in a pool', besideUsers(0.9, { priorities: 'preemptive', servers: 2 }), 'saturated'],
  [
    'closed jobs that leave enough of a pool',
    besideUsers(0.1, { priorities: 'preemptive', servers: 2 }),
    'solved',
  ],
  [
    'quick closed jobs',
    besideUsers(0.3, { priorities: 'preemptive', serviceByClass: { users: { mean: 0.02 } } }, 0.02),
    'saturated',
  ],
  // Users who think for twice as long as they are served leave 2/21 of the server free, but only after long pauses.
  [
    'slow closed jobs',
    besideUsers(0.03, { priorities: 'preemptive', serviceByClass: { users: { mean: 1e5 } } }, 2e5),
    'solved',
  ],
  ['closed jobs in order of arrival', besideUsers(0.9, {}), 'solved'],
  [
    'impatient jobs that go first',
    twoClasses([2.5, 0.5], [{ priority: 1 }], { ...impatient, priorities: 'preemptive' }),
    'saturated',
  ],
  [
    'impatient jobs that come last',
    twoClasses([2.5, 0.5], [{}, { priority: 1 }], { ...impatient, priorities: 'preemptive' }),
    'solved',
  ],
])('an open class beside %s', (_, each, status) => {
  expect(simulate(each, { maxVisits: 200_000 }).status).toBe(status)
})

test('a starved station is offered the work of its closed jobs and of its open ones', () => {
  const each = besideUsers(0.5, { priorities: 'preemptive', serviceByClass: { users: { mean: 0.05 } } }, 0.05)
  expectClose(simulate(each).stations.a.utilization, 64 / 65 + 0.5, 0.08)
})
