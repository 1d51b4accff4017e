// Figures of jobs that are cancelled, abandon or are interrupted. Times are constant, so each can be worked out by hand.
import { expect, test } from 'vitest'
import { findMetric, metricValue } from '../../src-shared/results/metric-refs.js'
import { constant, fixed, open, sourceOf, withRegions, withTimeout } from '../support/features.js'
import { model, openModel, queue, renewalLine, sink } from '../support/models.js'
import { expectClose } from '../support/numbers.js'
import { simulate } from '../support/simulation.js'

const EVEN = { distribution: 'deterministic' }
const machine = (id, mean, more = {}) => queue(id, mean, { service: constant(mean), ...more })
const everyTenSeconds = (...stations) => renewalLine(0.1, EVEN, stations)
const withBatch = (each, batch) => ({ ...each, nodes: [{ ...each.nodes[0], batch }, ...each.nodes.slice(1)] })

function expectFigures(each, truths) {
  const metrics = Object.keys(truths).map((name) => findMetric(each, name))
  const result = simulate(each, { metrics, maxVisits: 5000 })
  for (const [at, [name, truth]] of Object.entries(truths).entries())
    expectClose(metricValue(result, metrics[at]), truth, 0.005, name)
}

/** Every 10 s an x job and a y job reach the station, y after a way of `lag` seconds. Only x is cancelled. */
function pairs({ x, y, lag, after }, more) {
  const nodes = [
    sourceOf('x', 0.1, { interarrival: EVEN }),
    sourceOf('y', 0.1, { interarrival: EVEN }),
    fixed('way', lag),
    machine('a', 1, { serviceByClass: { x: constant(x), y: constant(y) }, ...more }),
    sink,
  ]
  const classes = [open('x', { timeout: { after, cancels: true } }), open('y', { priority: 1 })]
  return model(classes, nodes, 'x-in>a y-in>way way>a a>out')
}

test.each([
  [
    // x is served from 0 to 3, and y waits from 1 to 3 and is served until 5.
    'in service',
    pairs({ x: 8, y: 2, lag: 1, after: 3 }, {}),
    {
      'a.x.utilization': 0.3,
      'a.y.utilization': 0.2,
      'a.x.waitingJobs': 0,
      'a.y.waitingJobs': 0.2,
      'a.x.startedWithin(0.5s)': 1,
      'a.startedWithin(0.5s)': 0.5,
      'a.y.waitingTime': 2,
      'a.x.doneWithin(9s)': 0,
    },
  ],
  [
    // x is served from 0 to 1, and is interrupted from then until 3.
    'while it is interrupted',
    pairs({ x: 8, y: 4, lag: 1, after: 3 }, { priorities: 'preemptive' }),
    {
      'a.x.utilization': 0.1,
      'a.y.utilization': 0.4,
      'a.x.waitingJobs': 0.2,
      'a.y.waitingJobs': 0,
      'a.startedWithin(0.5s)': 1,
    },
  ],
  [
    // x is served from 0 to 1 and from 3 to 6.
    'after an interruption',
    pairs({ x: 8, y: 2, lag: 1, after: 6 }, { priorities: 'preemptive' }),
    { 'a.x.utilization': 0.4, 'a.y.utilization': 0.2, 'a.x.waitingJobs': 0.2, 'a.x.jobs': 0.6 },
  ],
  [
    // The two share the server from 1 to 3, and y has it alone from then until 4.
    'at a shared server',
    pairs({ x: 8, y: 2, lag: 1, after: 3 }, { discipline: 'ps' }),
    {
      'a.x.utilization': 0.2,
      'a.y.utilization': 0.2,
      'a.x.waitingJobs': 0.1,
      'a.y.waitingJobs': 0.1,
      'a.y.waitingTime': 1,
    },
  ],
  [
    // Of three jobs, one is served from 0 to 2, one from 2 until it is cancelled at 3, and one begins no sooner than that.
    'behind others',
    withTimeout(withBatch(everyTenSeconds(machine('a', 2)), 3), { after: 3, cancels: true }),
    {
      'a.utilization': 0.3,
      'a.startedWithin(1s)': 1 / 3,
      'a.startedWithin(2.5s)': 2 / 3,
      'a.waitingJobs': 0.5,
      'a.waitingTime': 0,
    },
  ],
])('a job that is cancelled %s counts for what it has had', (_, each, truths) => expectFigures(each, truths))

test('a job that abandons has waited, but has not started', () => {
  const each = withBatch(everyTenSeconds(machine('a', 2, { patience: constant(3) })), 3)
  expectFigures(each, {
    'a.startedWithin(9s)': 2 / 3,
    'a.waitingJobs': 0.5,
    'a.waitingTime': 1,
    'a.utilization': 0.4,
  })
})

const inRegion = (each) => withRegions(each, { id: 'r', nodes: ['a'], limit: 5 })

test.each([
  // Of two jobs, the first stays for 2 s and the second is gone after 3 s.
  [
    'is cancelled',
    withTimeout(withBatch(everyTenSeconds(machine('a', 2)), 2), { after: 3, cancels: true }),
    0.5,
  ],
  // The second is gone after 1 s.
  ['abandons', withBatch(everyTenSeconds(machine('a', 2, { patience: constant(1) })), 2), 0.3],
])('a job that %s holds a slot, but is not in the time or throughput of the region', (_, each, jobs) =>
  expectFigures(inRegion(each), { 'r.responseTime': 2, 'r.throughput': 0.1, 'r.jobs': jobs }),
)

const twoSteps = openModel(0.1, [fixed('a', 1), machine('b', 2)], 'in>a a>b b>out')
twoSteps.nodes[0].interarrival = EVEN

test.each([
  ['a service that ends with the time-out', withTimeout(everyTenSeconds(machine('a', 2)), { after: 2 }), 0],
  ['a second service that ends with a cancelling one', withTimeout(twoSteps, { after: 3, cancels: true }), 0],
  [
    'a shared service that ends with it',
    withTimeout(withBatch(everyTenSeconds(machine('a', 1, { discipline: 'ps' })), 2), { after: 2 }),
    0,
  ],
  [
    'a turn that comes as patience ends',
    withBatch(everyTenSeconds(machine('a', 2, { patience: constant(2) })), 2),
    0,
  ],
  ['a service that ends just after the time-out', withTimeout(twoSteps, { after: 2.999 }), 1],
])('a deadline loses a tie: %s', (_, each, loss) => {
  expect(simulate(each, { maxVisits: 5000 }).classes.jobs.lossProbability).toBe(loss)
})
