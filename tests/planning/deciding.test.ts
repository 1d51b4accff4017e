// The rules by which a run decides a goal and stops, on figures that are given.
import { describe, expect, test } from 'vitest'
import { roundedToward } from '../../src-shared/base/display.js'
import { verdictOn } from '../../src-shared/evaluation/goals.js'
import { isSure, untilDecided, untilSorted } from '../../src-shared/evaluation/stopping.js'
import { parseCondition } from '../../src-shared/results/conditions.js'
import { line, queue } from '../support/models.js'

const condition = (text) => parseCondition(line(1, [queue('a', 0.1)]), text)
const within = (value, half) => ({ value, interval: [value - half, value + half], basis: 'simulated' })
const TIME = 'jobs.p95<=400ms'

test.each([
  // The limit must lie 1.5 half-widths away.
  [TIME, within(0.384, 0.01), 'sound', true],
  [TIME, within(0.386, 0.01), 'sound', false],
  [TIME, within(0.414, 0.01), 'sound', false],
  [TIME, within(0.416, 0.01), 'sound', true],
  [TIME, { value: null }, 'sound', true],
  [TIME, { value: 0.1 }, 'sound', false],
  // What would do for a sound run does not for any other.
  [TIME, within(0.384, 0.01), 'rough', false],
  [TIME, within(0.416, 0.01), 'rough', false],
  [TIME, within(0.416, 0.01), 'drifting', false],
  [TIME, { value: null }, 'rough', false],
  // 1.53 × (1.1 / 1.53)³ is 0.57, and 1.53 × (0.9 / 1.53)³ is 0.31.
  [TIME, within(1.53, 0.43), 'rough', true],
  [TIME, within(1.53, 0.43), 'drifting', true],
  [TIME, within(1.53, 0.63), 'drifting', false],
  [TIME, within(1.53, 0.01), 'short', false],
  // Queues that still grow could yet break a goal, or bring a throughput or an occupancy up to its floor.
  [TIME, within(0.1, 0.02), 'rough', true],
  [TIME, within(0.1, 0.02), 'drifting', false],
  ['jobs.throughput>=1/s', within(0.1, 0.02), 'drifting', false],
  ['a.utilization>=50%', within(0.1, 0.02), 'drifting', false],
  ['a.startedWithin(1s)>=80%', within(0.1, 0.02), 'drifting', true],
  ['jobs.lossProbability<=1%', { value: 0, interval: [0, 0.003] }, 'rough', true],
  ['jobs.lossProbability<=1%', { value: 0, interval: [0, 0.004] }, 'rough', false],
])('%s, at %j in a %s run, is decided: %s', (text, figure, soundness, expected) => {
  expect(isSure(condition(text), figure, soundness)).toBe(expected)
})

describe('the verdict on a figure', () => {
  const verdict = (figure, run) => {
    const simulated = { seed: 1, status: 'solved', soundness: 'sound', ...run }
    const { met, decided, collapses = false } = verdictOn({ formula: {}, simulated }, condition(TIME), figure)
    return [met, decided, collapses]
  }
  const storm = (decided) => ({ storm: { at: 'a', decided } })
  test.each([
    [
      'is met when the time ran out in polishing',
      within(0.3, 0.01),
      { converged: false },
      [true, true, false],
    ],
    ['is open in an unconverged run', within(0.38, 0.01), { soundness: 'drifting' }, [true, false, false]],
    [
      'is missed in a saturated one',
      { value: null, basis: 'simulated' },
      { status: 'saturated' },
      [false, true, false],
    ],
    ['is missed where a storm would last', within(0.1, 0.01), storm(true), [false, true, true]],
    ['is not met where one is not ruled out', within(0.1, 0.01), storm(false), [false, false, true]],
    ['is missed for itself, storm or no storm', within(0.9, 0.01), storm(false), [false, true, false]],
  ])('%s', (_, figure, run, expected) => expect(verdict(figure, run)).toEqual(expected))
})

test.each([
  // The figure, and whether a verdict and a search's candidate stop at it.
  ['a narrow miss', within(0.416, 0.01), false, true],
  ['a wide pass', within(0.379, 0.01), false, true],
  ['a narrow pass', within(0.384, 0.01), false, false],
  ['a narrow pass that is precise', within(0.392, 0.005), true, true],
  ['a close call', within(0.4, 0.01), false, false],
  ['a close call that is precise', within(0.4, 0.005), false, true],
])('%s stops what it should', (_, figure, ...expected) => {
  const look = { figures: [figure], soundness: 'sound', visits: 1e5, backlog: 0 }
  const rules = [untilDecided([condition(TIME)], 0.02), untilSorted([condition(TIME)], 0.02, 0.02)]
  expect(rules.map((stops) => stops(look))).toEqual(expected)
})

test.each([
  [1.23456, 'down', 1.23],
  [1.23556, 'down', 1.23],
  [1.23056, 'up', 1.24],
  [0.99996, 'down', 0.999],
  [0.1 + 0.2, 'up', 0.3],
  [0, 'down', 0],
])('%d is rounded %s to %d', (value, way, expected) => expect(roundedToward(value, 3, way)).toBe(expected))
