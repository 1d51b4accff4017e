import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { afterEach, expect, test, vi } from 'vitest'
import { isPlain, stepCondition, verdictOverTime } from '../../src-shared/evaluation/timeline/goals.js'
import { check, headroom, readModel, staff, timeline, withStaffing } from '../../src-shared/index.js'
import { withRatesScaled } from '../../src-shared/model/timeline.js'
import { constant, withTimeout } from '../support/features.js'
import { example } from '../support/files.js'
import { delay, line, queue } from '../support/models.js'
import { insaneNumbers } from '../support/numbers.js'
import { desk, overTime } from '../support/timelines.js'

afterEach(() => vi.restoreAllMocks())

const WAIT = stepCondition(desk([1], 1, 1), 'desk.waitingTime<=10s')

/** Each step is a wait and half of its interval's width. Nobody comes in one that is empty. */
const resultOf = (steps, more) => ({
  status: 'solved',
  exact: false,
  seed: 1,
  steps: steps.map(([waitingTime = null], at) => ({
    classes: {},
    stations: { desk: { arrivalRate: steps[at].length, waitingTime } },
  })),
  intervals: {
    steps: steps.map(([wait, half]) => ({
      stations: { desk: { waitingTime: half && [wait - half, wait + half] } },
    })),
  },
  ...more,
})
const FORMULAS = { seed: undefined, intervals: undefined }

// prettier-ignore
test.each([
  // What, the steps, the result's other fields, and then met, decided, plain and the worst step.
  ['every step is clear', [[5, 1], [8, 1]], {}, [true, true, true, 1]],
  ['one is clear only without the margin', [[5, 1], [8.8, 1]], {}, [true, true, false, 1]],
  ['one is too near, though not the worst', [[8, 3], [9, 0.1]], {}, [true, false, false, 1]],
  ['one has no interval', [[5, 1], [2]], {}, [true, false, false, 0]],
  ['one clear miss is enough', [[10.5, 1], [20, 1], [9.9, 1]], {}, [false, true, true, 1]],
  ['a near miss', [[10.5, 1], [5, 1]], {}, [false, false, false, 0]],
  ['nobody comes in one', [[], [5, 1]], {}, [true, true, true, 1]],
  ['nobody is served in one', [[null], [5, 1]], {}, [false, true, true, 0]],
  ['exactly on the limit', [[10]], { ...FORMULAS, exact: true }, [true, true, true, 0]],
  ['met while the queues grow', [[5, 1]], { isRough: true }, [true, false, false, 0]],
  ['missed while the queues grow', [[20, 1]], { isRough: true }, [false, true, true, 0]],
  ['missed by formulas that stand in', [[20]], { ...FORMULAS, isRough: true }, [false, false, false, 0]],
  ['saturated', [[5, 1]], { status: 'saturated' }, [false, true, true, undefined]],
])('the verdict when %s', (_, steps, more, expected) => {
  const result = resultOf(steps, more)
  const { met, decided, worstStep } = verdictOverTime(result, WAIT)
  expect([met, decided, isPlain(result, WAIT), worstStep]).toEqual(expected)
})

test('a usual percentile of an exact timeline is judged', () => {
  // With ample servers it is that of the service time.
  const [{ value }] = check(desk([1], 10, 1, { servers: 50 }), ['jobs.p95<=5s']).goals
  expect(value).toBeCloseTo(Math.log(20), 5)
})

test('a few calm runs do not rule out a storm, however many jobs they serve', () => {
  const calm = desk([2, 2], 500, 0.1)
  const verdictWith = (retries) =>
    check(withTimeout(calm, { after: 5, retries }), ['jobs.lossProbability<=1%'], {
      maxVisits: 4e4,
      timeLimit: 1e6,
    }).goals[0]
  expect(verdictWith(5)).toMatchObject({ value: 0, met: true, decided: false })
  expect(verdictWith(0)).toMatchObject({ value: 0, met: true, decided: true })
})

const sidesOf = ({ goals }) => goals.map(({ met, decided }) => [met, decided])

function expectOneVerdict(model, station, goals, options) {
  expect(sidesOf(timeline(model, { ...options, goals }))).toEqual(sidesOf(check(model, goals, options)))
  const found = staff(model, { ...options, station, goals })
  const checked = check(withStaffing(model, found), goals, options)
  expect(found.goals).toEqual(checked.goals)
  for (const [met, decided] of sidesOf(checked))
    expect([met, decided || !found.decided]).toEqual([true, true])
  const room = headroom(model, goals, options)
  if (!room.factor) return
  for (const [met, decided] of sidesOf(check(withRatesScaled(model, room.factor), goals, options)))
    expect([met, decided || room.decided === false]).toEqual([true, true])
}

test.each([
  ['a-call-centres-day', 'agents'],
  ['burst-and-retry-storm', 'server'],
])('%s is decided, and check agrees with its staffing and its headroom', (name, station) => {
  const model = readModel(readFileSync(example(name), 'utf8'))
  const options = { maxVisits: 5e4, timeLimit: 1e6 }
  expect(check(model, model.goals, options).goals.every(({ decided }) => decided)).toBe(true)
  expectOneVerdict(model, station, model.goals, options)
})

test('check agrees with the staffing and the headroom of random timelines', () => {
  const law = fc.property(
    fc.array(fc.constantFrom(0, 0.5, 2, 4), { minLength: 1, maxLength: 3 }),
    fc.constantFrom(0, 1, 12),
    fc.constantFrom({}, { patience: { mean: 3 } }, { service: constant(1) }),
    fc.constantFrom('desk.waitingTime<=500ms', 'desk.startedWithin(1s)>=80%', 'desk.waitingJobs<=1'),
    fc.nat(1000),
    (rates, journey, more, goal, seed) => {
      const before = journey ? [delay('road', journey)] : []
      const plain = line(0, [...before, queue('desk', 1, { servers: 3, ...more })])
      const model = overTime(plain, [3, ...rates], { step: 10 })
      expectOneVerdict(model, 'desk', [goal], { seed, maxVisits: 1e4, timeLimit: 1e6 })
    },
  )
  fc.assert(law, { seed: 1, numRuns: 8 })
})

test.each([true, false])(
  'a repeating day is not saturated if cancelling bounds its queue (simulated: %s)',
  (simulate) => {
    const day = withTimeout(desk([15, 25], 1, 0.1, {}, { repeats: true }), { after: 300, cancels: true })
    expect(timeline(day, { simulate, maxVisits: 3e5, timeLimit: 1e6 }).status).toBe('solved')
  },
)

/** Each reading of this clock takes a millisecond, whatever the machine. */
function onFakeClock(work) {
  let now = 0
  const reports = [0]
  vi.spyOn(Date, 'now').mockImplementation(() => now++)
  const result = work({ timeLimit: 0.3, onProgress: () => reports.push(now) })
  const silences = [...reports, now].slice(1).map((time, at) => time - reports[at])
  return { result, seconds: now / 1000, silence: Math.max(...silences) / 1000 }
}

test.each([
  ['the forward equations', desk([5, 14.99], 600, 0.1, {}, { repeats: true })],
  ['a simulation', desk([5, 9, 5], 60, 0.1, { service: constant(0.1) })],
  [
    'the formulas',
    desk(
      Array.from({ length: 500 }, (_, at) => 1e4 + at),
      3600,
      1e-5,
      { service: constant(1e-5) },
    ),
  ],
])('%s and the searches over them keep the time limit, and say so', (_, model) => {
  const goals = ['desk.waitingTime<=300ms']
  const runs = [
    onFakeClock((options) => timeline(model, { ...options, goals })),
    onFakeClock((options) => staff(model, { ...options, goals, station: 'desk' })),
    onFakeClock((options) => headroom(model, goals, options)),
  ]
  expect(runs[0].result.warnings.some(({ isCutShort }) => isCutShort)).toBe(true)
  expect(runs[1].result.steps).not.toEqual([])
  for (const { result, seconds, silence } of runs) {
    expect(insaneNumbers(result)).toEqual([])
    expect(seconds).toBeLessThan(0.8)
    expect(silence).toBeLessThan(0.3)
  }
})
