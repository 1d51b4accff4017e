// Percentiles are read from bins, which must neither carry them past a limit nor hide the truth from their intervals.
import { expect, test } from 'vitest'
import { findMetric, metricValue } from '../../src-shared/results/metric-refs.js'
import { intervalOf } from '../../src-shared/simulation/intervals.js'
import { RECORDED_SIZE, TimeRecorder } from '../../src-shared/simulation/time-recorder.js'
import { constant, withTimeout } from '../support/features.js'
import { line, queue } from '../support/models.js'
import { simulate } from '../support/simulation.js'

const steps = (count, timeAt) => Array.from({ length: count }, (_, at) => timeAt((at + 0.5) / count))
const evenly = (count, from, to) => steps(count, (share) => from + share * (to - from))

// Around 100, a bin is 2 wide.
test.each([
  ['an even spread', evenly(100_000, 50, 150), 0.001],
  ['a spread that ends inside a bin', evenly(100_000, 80.7, 100.5), 0.001],
  ['a density that falls inside a bin', [...evenly(90_000, 80, 100.7), ...evenly(10_000, 100.7, 140)], 0.02],
  ['one value among others', [...evenly(96_000, 50, 150), ...evenly(4000, 100.3, 100.3)], 0.02],
  ['mostly one value', [...evenly(50_000, 50, 150), ...evenly(50_000, 100.3, 100.3)], 0.005],
  ['mostly the longest time', [...evenly(50_000, 50, 100.3), ...evenly(50_000, 100.3, 100.3)], 0.005],
  ['a constant and a little more', steps(100_000, (share) => 100.1 - 0.3 * Math.log(1 - share)), 0.02],
  ['three values', [70.1, 100.3, 131].flatMap((time) => evenly(33_333, time, time)), 1e-9],
])('the bins of %s allow every true quantile, and none that was not seen', (_, times, error) => {
  const recorder = Object.assign(new TimeRecorder(1), { hasHistogram: true })
  const tally = new Float64Array(RECORDED_SIZE)
  for (const time of times) recorder.record(tally, time, 0)
  const histogram = recorder.histogramOf(tally)
  const sorted = times.toSorted((a, b) => a - b)
  for (const probability of steps(400, (share) => share)) {
    const truth = sorted[Math.floor(probability * sorted.length)]
    const [low, high] = histogram.quantileRange(probability)
    expect(Math.abs(histogram.quantile(probability) / truth - 1)).toBeLessThan(error)
    // The slack is a fiftieth of a bin.
    expect(Math.max(low - truth, truth - high), `at ${probability}`).toBeLessThan(0.04)
    expect(low >= sorted[0] && high <= sorted.at(-1)).toBe(true)
  }
})

test.each([
  ['a constant patience', line(3, [queue('a', 1, { patience: constant(7.3) })]), 'a.waitP99', 7.3],
  ['a time-out', withTimeout(line(3, [queue('a', 1)]), { after: 10.1, cancels: true }), 'jobs.p99', 10.1],
  [
    'a full buffer of constant times',
    line(9, [queue('a', 1, { service: constant(1.01), capacity: 4 })]),
    'a.p99',
    4.04,
  ],
])('a percentile and its interval stop at %s', (_, each, name, limit) => {
  const metric = findMetric(each, name)
  const result = simulate(each, { metrics: [metric], maxVisits: 30_000 })
  expect(metricValue(result, metric)).toBeGreaterThan(0.99 * limit)
  expect(intervalOf(result, metric)[1]).toBeLessThanOrEqual(limit)
})
