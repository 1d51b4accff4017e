// Whatever a search returns is applied, and `check` must agree. Timelines have their own such test.
import fc from 'fast-check'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { settleHeadline } from '../../src-shared/evaluation/refinement.js'
import { goalStatuses } from '../../src-shared/evaluation/goals.js'
import { EXAMPLES } from '../../src-shared/examples.js'
import {
  cheapestServers,
  check,
  compare,
  headroom,
  rankUpgrades,
  readModel,
  seek,
  setParameters,
  solve,
  sweep,
} from '../../src-shared/index.js'
import { withRatesScaled } from '../../src-shared/model/timeline.js'
import { sizingInWords, sizingSettings } from '../../src-shared/planning/sizing.js'
import { contentsOf } from '../../src-shared/report/contents.js'
import { reportHtml } from '../../src-shared/report/html.js'
import { constant, withRegions, withTimeout } from '../support/features.js'
import { line, openModel, queue } from '../support/models.js'
import { expectClose } from '../support/numbers.js'

const UNHURRIED = { timeLimit: 1e9, maxVisits: 2.5e5, precision: 0.08 }
const steadyExamples = EXAMPLES.map(({ id, text }) => [id, readModel(text)]).filter(
  ([, { timeline }]) => !timeline,
)
const passes = (model, options = UNHURRIED) =>
  check(model, undefined, options).goals.every(({ met, decided }) => met && decided)

/** A model without goals gets one on its first class's p95, at `share` of what that is. */
function withGoal(model, share) {
  if (model.goals) return model
  const [[id, { percentiles, estimatedPercentiles }]] = Object.entries(solve(model).classes)
  return { ...model, goals: [`${id}.p95<=${share * ((percentiles ?? estimatedPercentiles)?.p95 ?? 5)}`] }
}

/** Gives the number of answers that were found and checked. */
function expectAnswersToPass(model, options = UNHURRIED) {
  const { id, kind } = model.classes[0]
  const load = `${id}.${kind === 'open' ? 'rate' : 'population'}`
  const [station] = solve(model).bottlenecks.filter((each) => model.nodes.some((node) => node.id === each))
  const sets = [
    seek(model, { parameter: load, find: 'max', ...options }).set,
    station && seek(model, { parameter: `${station}.servers`, find: 'min', ...options }).set,
  ].filter(Boolean)
  const sizing = cheapestServers(model, undefined, options)
  if (sizing.servers) sets.push(sizingSettings(model, sizing))
  for (const set of sets) expect(passes(setParameters(model, set), options), JSON.stringify(set)).toBe(true)

  const { factor } = headroom(model, undefined, options)
  if (factor && model.classes.every((each) => each.kind === 'open'))
    expect(passes(withRatesScaled(model, factor), options), `headroom ${factor}`).toBe(true)
  const [verdict] = compare(model, options).scenarios.map(({ goals }) => goals.every(({ met }) => met))
  const { goals } = check(model, undefined, options)
  if (goals.every(({ decided }) => decided))
    expect([verdict, (factor ?? Infinity) >= 1]).toEqual(Array(2).fill(goals.every(({ met }) => met)))
  return sets.length
}

describe.each(steadyExamples)('the example %s', (_, model) => {
  test('has answers that pass when applied', () => {
    // A goal may be out of the reach of load and servers alike.
    const found =
      expectAnswersToPass(withGoal(model, 1.3)) ||
      expectAnswersToPass(withGoal({ ...model, goals: undefined }, 1.3))
    expect(found).toBeGreaterThan(1)
  })
  test.runIf(model.goals)('opens with its goals decided', () => {
    const evidence = settleHeadline(model, { timeLimit: 1e9, maxVisits: 1e6, precision: 0.05 })
    expect(goalStatuses(model, evidence).filter(({ decided }) => !decided)).toEqual([])
  })
})

const station = (id) =>
  fc
    .record({
      shape: fc.constantFrom({}, constant(0.3), { distribution: 'lognormal', scv: 2 }),
      more: fc.constantFrom({}, { servers: 2 }, { waitingRoom: 6 }, { patience: { mean: 3 } }, { cost: 4 }),
    })
    .map(({ shape, more }) => queue(id, 0.3, { service: { mean: 0.3, ...shape }, ...more }))
const randomModels = fc
  .record({
    stations: fc.tuple(station('a'), station('b')),
    rate: fc.constantFrom(0.6, 1.2, 2),
    links: fc.constantFrom('in>a a>b b>out', 'in>a a>b b>a:0.2 b>out', 'in>a:0.6 in>b a>b b>out'),
    timeout: fc.constantFrom(undefined, { after: 8, retries: 1 }, { after: 6, retries: 2, cancels: true }),
    isPooled: fc.boolean(),
  })
  .map(({ stations, rate, links, timeout, isPooled }) => {
    const plain = { ...openModel(rate, stations, links), version: 2 }
    const timed = timeout ? withTimeout(plain, timeout) : plain
    return isPooled ? withRegions(timed, { id: 'pool', nodes: ['a', 'b'], limit: 6 }) : timed
  })

test('so have random models, on any seed', () => {
  const agrees = (model, limit, seed) =>
    expectAnswersToPass({ ...model, goals: [`jobs.p95<=${limit}s`] }, { ...UNHURRIED, seed }) > 0
  fc.assert(fc.property(randomModels, fc.constantFrom(3, 4, 5), fc.nat(99), agrees), { seed: 21, numRuns: 4 })
})

test('scenarios are simulated without a goal, as the headline is', () => {
  // In a line of constant times, jobs wait as they would at the slowest station alone (Friedman).
  const model = line(
    0.7,
    [0.8, 0.9, 1].map((mean, k) => queue(`s${k}`, mean, { service: constant(mean) })),
  )
  const options = { ...UNHURRIED, precision: 0.02 }
  const [{ result }] = compare(model, options).scenarios
  expectClose(result.classes.jobs.responseTime, 2.7 + 0.7 / 0.6, 0.02)
  expect(result.classes).toEqual(settleHeadline(model, options).result.classes)
})

test('queues with no price gain servers when the others are not enough', () => {
  // With one server, b alone takes 10 s. With two at each, both take 1/(1 − 0.45²) s.
  const model = line(0.9, [queue('a', 1, { cost: 5 }), queue('b', 1), queue('c', 0.01, { servers: 3 })])
  const found = cheapestServers(model, ['jobs.responseTime<=3s'])
  expect(found).toMatchObject({ servers: { a: 2, b: 2, c: 3 }, cost: 10, unpriced: ['b'], proven: false })
  expect(sizingInWords(model, found)).toContain('leaves out b')
})

describe('a time limit bounds the whole of', () => {
  afterEach(() => vi.restoreAllMocks())
  // The clock moves by 2 ms whenever it is read, so the test does not depend on the machine.
  const secondsOf = (work) => {
    let now = 0
    vi.spyOn(Date, 'now').mockImplementation(() => (now += 2))
    const answer = work()
    return [now / 1000, answer]
  }
  const slow = {
    ...line(0.99, [
      queue('a', 1, { service: { mean: 1, distribution: 'lognormal', scv: 4 } }),
      queue('b', 0.99),
    ]),
    goals: ['jobs.p95<=900s'],
    scenarios: ['x1.001', 'x1.002'].map((rate) => ({ name: rate, set: { 'jobs.rate': rate } })),
    sweeps: [{ parameter: 'jobs.rate', from: 0.98, to: 0.999, step: 1e-3, metrics: ['jobs.p95'] }],
  }
  const limit = { timeLimit: 1 }
  test.each([
    ['a verdict', () => check(slow, undefined, limit), /"isCutShort":true/],
    ['a seek', () => seek(slow, { parameter: 'jobs.rate', find: 'max', ...limit }), /"decided":false/],
    ['the headroom', () => headroom(slow, undefined, limit), /"decided":false/],
    ['sizing', () => cheapestServers(slow, undefined, limit), /"proven":false/],
    ['a ranking', () => rankUpgrades(slow, limit), /"cutShort":true/],
    ['scenarios', () => compare(slow, limit), /"cutShort":true/],
    [
      'a sweep',
      () => sweep(slow, { ...slow.sweeps[0], step: 1e-4, simulate: true, ...limit }),
      /only \d+ of/,
    ],
    ['a report', () => reportHtml(contentsOf(slow, limit)), /time ran out/],
  ])('%s, which says that it is rough', (_, work, says) => {
    const [seconds, answer] = secondsOf(work)
    expect(seconds).toBeGreaterThan(0.1)
    expect(seconds).toBeLessThan(2)
    expect(JSON.stringify(answer)).toMatch(says)
  })
})
