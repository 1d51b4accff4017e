import fc from 'fast-check'
import { expect, test } from 'vitest'
import {
  fitScalability,
  ModelError,
  modelFromScalability,
  readLoadTest,
  readModel,
  setParameters,
  solve,
  writeModel,
} from '../../src-shared/index.js'
import { damaged } from '../support/damage.js'
import { jmeter, LAW, locust, STEPS, usl } from '../support/load-tests.js'
import { expectClose } from '../support/numbers.js'

const pointsOf = (law, steps = STEPS) => steps.map((users) => ({ users, throughput: usl(users, law) }))
const saidBy = ({ warnings }) => warnings.map(({ message }) => message).join('\n')
const between = (low, high) =>
  fc.integer({ min: 0, max: 1000 }).map((at) => low * (high / low) ** (at / 1000))
const laws = fc.record({
  singleUserThroughput: between(1e-3, 1e5),
  contention: between(1e-3, 0.5),
  coherency: between(1e-5, 1e-2),
})

function expectLaw(test, tolerance) {
  const { scalability } = fitScalability(test.points)
  for (const key of Object.keys(LAW)) expectClose(scalability[key], LAW[key], tolerance, key)
}

test('the law is recovered without a point at one user, and nothing on it is above its peak', () => {
  fc.assert(
    fc.property(laws, (law) => {
      const { scalability } = fitScalability(pointsOf(law, [3, 10, 30, 60, 100, 200]))
      for (const key of Object.keys(law)) expectClose(scalability[key], law[key], 1e-6, key)
      expectClose(scalability.peakThroughput, usl(scalability.peakUsers, law), 1e-6)
      for (const factor of [0.99, 1.01])
        expect(usl(factor * scalability.peakUsers, law)).toBeLessThan(scalability.peakThroughput)
    }),
    { seed: 1, numRuns: 100 },
  )
})

test('with noise, neither the true law nor any near the fitted one has smaller squared errors', () => {
  const noise = fc.array(fc.integer({ min: -15, max: 15 }), { minLength: 6, maxLength: 6 })
  fc.assert(
    fc.property(laws, noise, (law, percents) => {
      const points = pointsOf(law).map(({ users, throughput }, at) => ({
        users,
        throughput: throughput * (1 + percents[at] / 100),
      }))
      const errorOf = (each) =>
        points.reduce((sum, { users, throughput }) => sum + (usl(users, each) - throughput) ** 2, 0)
      const { scalability } = fitScalability(points)
      const near = Object.keys(law).flatMap((key) =>
        [0.99, 1.01].map((by) => ({ ...scalability, [key]: by * scalability[key] })),
      )
      const rounding = 1e-18 * points[5].throughput ** 2
      for (const other of [law, ...near])
        expect(errorOf(scalability)).toBeLessThanOrEqual(errorOf(other) + rounding)
    }),
    { seed: 2, numRuns: 100 },
  )
})

test('measurements with real scatter give what SciPy’s curve_fit does', () => {
  const throughputs = [64.9, 995.9, 1652.4, 1853.2, 1828.9, 1775, 1702.2]
  const { scalability } = fitScalability(
    [1, 18, 36, 72, 108, 144, 216].map((users, at) => ({ users, throughput: throughputs[at] })),
  )
  expectClose(scalability.singleUserThroughput, 89.99523, 1e-5)
  expectClose(scalability.contention, 0.02772848, 1e-5)
  expectClose(scalability.coherency, 0.0001043655, 1e-5)
})

test('the closed model’s throughput is the curve, before the peak and past the test', () => {
  const model = readModel(writeModel(modelFromScalability(fitScalability(pointsOf(LAW)))))
  expect(model.classes[0].population).toBe(22)
  for (const users of [1, 2, 13, 22, 40, 160]) {
    const result = solve(setParameters(model, { 'users.population': users }))
    expect(result.exact).toBe(true)
    expectClose(result.classes.users.throughput, usl(users), 1e-7)
  }
})

test.each([
  [
    { ...LAW, coherency: 0 },
    { peakUsers: null, peakThroughput: null, limitThroughput: expect.closeTo(200) },
    /levels off towards 200\/s/,
  ],
  [{ ...LAW, contention: 0, coherency: 0 }, { peakUsers: null, limitThroughput: null }, /shows no limit/],
  [{ ...LAW, coherency: 1e-4 }, { usable: true }, /extrapolation/],
  [{ ...LAW, contention: 1, coherency: 0 }, { rSquared: null, usable: true }, /already saturated/],
])('a test that shows no peak says so: %#', (law, expected, says) => {
  const fit = fitScalability(pointsOf(law))
  expect(fit.scalability).toMatchObject(expected)
  expect(saidBy(fit)).toMatch(says)
})

test('scatter is too poor to use', () => {
  const fit = fitScalability(STEPS.map((users, at) => ({ users, throughput: at % 2 ? 10 : 90 })))
  expect(fit.scalability.usable).toBe(false)
  expect(saidBy(fit)).toContain('too poor to use')
})

test('a table’s headings tell its columns and unit, and a row without users is left out', () => {
  const text = [
    'Latency (ms);VUs;Errors/s;Orders per minute',
    ...[0, ...STEPS].map((users) => `9;${users};0;${60 * usl(users)}`),
  ]
  const test = readLoadTest(text.join('\n').replaceAll('.', ','))
  expectLaw(test, 1e-6)
  expect(saidBy(test)).toBe(
    '1 row with less than one user left out, starting with row 2.\nNot used: "Latency (ms)" and "Errors/s".',
  )
})

// Times are whole milliseconds, and totals whole requests.
test.each([{}, { pause: 30_000 }, { hasCounts: false }])('a JMeter log: %o', (style) => {
  const test = readLoadTest(jmeter(style))
  expect(test.points.map(({ users }) => users)).toEqual(STEPS)
  expectLaw(test, 0.005)
  expect(saidBy(test).includes('no thread counts')).toBe(style.hasCounts === false)
})

test('failed requests are not throughput, and a log needs no headings', () => {
  const test = readLoadTest(jmeter({ failing: 10, hasCounts: false }).replace(/.*\n/, ''))
  for (const { users, throughput } of test.points) expectClose(throughput, 0.9 * usl(users), 0.001)
  expect(saidBy(test)).toContain('186 requests failed (10%)')
})

test('a Locust history, in steps or as a ramp, is not misled by its lagging rate', () => {
  expectLaw(readLoadTest(locust()), 0.01)
  expectLaw(readLoadTest(locust(), { users: 'User Count', throughput: 'Requests/s' }), 1e-5)
  const ramp = fitScalability(readLoadTest(locust(Array.from({ length: 60 }, (_, at) => at + 1))).points)
  expectClose(ramp.scalability.peakThroughput, usl(Math.sqrt(0.95 / 0.002)), 0.01)
})

test.each([
  [locust(Array(30).fill(0)), {}, /no user ever ran/],
  [locust(Array(30).fill(5)), {}, /at 1 number of users \(5\).*at least 3/],
  ['Type,Name,Request Count,Requests/s\n,Aggregated,10,2', {}, /_stats_history.csv/],
  ['timeStamp,elapsed,label\n1741000000000,5,Home', {}, /neither allThreads nor threadName/],
  [jmeter(), { throughput: 'elapsed' }, /no throughput column/],
  [jmeter({ failing: 1 }), {}, /Every request/],
  ['<?xml version="1.0"?>\n<testResults version="1.2">', {}, /log is XML/],
  ['users,tps\n1,5\n2,-3', {}, /B3.*negative/],
  ['users,tps\n1,5\n2,9', { interval: 60 }, /interval is for counts/],
  ['users,tps\n1,5\n2,9', { units: [['users', '/s']] }, /is not the throughput/],
])('what cannot be fitted is refused: %#', (text, options, says) => {
  expect(() => fitScalability(readLoadTest(text, options).points)).toThrow(says)
})

test('a damaged log gives finite figures or is refused', () => {
  const logs = [
    jmeter().slice(0, 20_000),
    jmeter({ hasCounts: false }).slice(0, 20_000),
    locust().slice(0, 24_000),
  ]
  fc.assert(
    fc.property(fc.oneof(...logs.map(damaged)), (text) => {
      try {
        const { scalability } = fitScalability(readLoadTest(text).points)
        for (const value of Object.values(scalability)) expect(Number(value)).toSatisfy(Number.isFinite)
      } catch (error) {
        if (!(error instanceof ModelError)) throw error
      }
    }),
    { seed: 3, numRuns: 150 },
  )
})
