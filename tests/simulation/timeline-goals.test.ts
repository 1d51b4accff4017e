import { expect, test } from 'vitest'
import { check, timeline } from '../../src-shared/index.js'
import { fixed } from '../support/features.js'
import { line, queue } from '../support/models.js'
import { expectClose } from '../support/numbers.js'
import { desk, overTime } from '../support/timelines.js'

const BRIEF = { maxVisits: 1e5, timeLimit: 1e6 }

test.each([false, true])(
  'a mean over time is judged in a step without arrivals (simulated: %s)',
  (simulate) => {
    // 200 jobs come in 20 s, and 30 are done by the middle of the next step.
    const goals = ['desk.jobs<=120', 'jobs.jobs<=120', 'desk.waitingJobs<=120', 'desk.utilization<=90%']
    const found = check(desk([10, 0], 20, 1), goals, { ...BRIEF, simulate }).goals
    expect(found.map(({ missedSteps }) => missedSteps)).toEqual([[1], [1], [1], [0, 1]])
    expectClose(found[0].value, 170, 0.02)
  },
)

test('a queue that is closed, and that nobody comes to, has no utilisation to judge', () => {
  const model = desk([0, 0.8], 1000, 1, { staffing: [0, 1] })
  expect(check(model, ['desk.utilization>=50%']).goals[0].met).toBe(true)
})

test('a station is judged in the steps in which jobs reach it, even after the timeline has ended', () => {
  const missedAfter = (journey, goal) =>
    check(
      overTime(line(0, [fixed('road', journey), fixed('desk', 2)]), [0.1, 0, 0], { step: 100 }),
      [goal],
      BRIEF,
    ).goals[0].missedSteps
  for (const goal of ['desk.responseTime<=1s', 'desk.jobs.responseTime<=1s']) {
    expect(missedAfter(100, goal)).toEqual([1])
    expect(missedAfter(500, goal)).toEqual([2])
  }
})

test.each([
  [{ distribution: 'deterministic' }, 0.001],
  [{ distribution: 'erlang', phases: 4 }, 0.04],
  [{ distribution: 'lognormal', scv: 3 }, 0.08],
])('arrivals of the shape %j bring each step its rate', (interarrival, tolerance) => {
  const plain = overTime(line(0, [queue('desk', 0.1)]), [1, 0, 2], { step: 1 })
  const nodes = plain.nodes.map((node) => (node.id === 'in' ? { ...node, interarrival } : node))
  const { steps } = timeline({ ...plain, nodes }, { maxVisits: 1e6, timeLimit: 1e6 })
  expectClose(steps[0].stations.desk.arrivalRate, 1, tolerance)
  expectClose(steps[2].stations.desk.arrivalRate, 2, tolerance)
})
