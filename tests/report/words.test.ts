import { expect, test } from 'vitest'
import { formatNumber } from '../../src-shared/base/display.js'
import { changesInWords } from '../../src-shared/report/change-words.js'
import { contentsOf } from '../../src-shared/report/contents.js'
import { exportText } from '../../src-shared/report/export.js'
import { unhidden } from '../../src-shared/report/overlap.js'
import { findMetric, metricLabel } from '../../src-shared/results/metric-refs.js'
import { csvRows } from '../support/files.js'
import { line, queue } from '../support/models.js'

const model = line(200, [queue('app', 0.001, { name: 'App' })])

test.each([
  [{ 'app.speed': 2 }, 'App twice as fast'],
  [{ 'app.speed': '+25%' }, 'App 25% faster'],
  [{ 'app.speed': 0.5 }, 'App half as fast'],
  [{ 'app.servers': 3, 'jobs.rate': 300 }, 'App with 3 servers and the arrival rate at 300/s'],
  [{ 'jobs.rate': 'x2' }, 'the arrival rate doubled'],
  [{ 'app.service': '-20%' }, 'the service time of App down 20%'],
  [{}, 'no change'],
])('%j is "%s"', (set, words) => expect(changesInWords(model, set)).toBe(words))

test('a speed is given against the present one', () => {
  expect(changesInWords(line(1, [queue('a', 0.1, { speed: 2 })]), { 'a.speed': 6 })).toBe('a 3 times as fast')
})

test.each([
  [5.625e-7, '0.0000005625'],
  [1.5e-12, '1.5 × 10⁻¹²'],
  [2e15, '2 × 10¹⁵'],
])('%d is written %s', (value, text) => expect(formatNumber(value)).toBe(text))

test('the only class is the whole system to a reader, and keeps its name in a CSV', () => {
  expect(metricLabel(findMetric(model, 'jobs.jobs'))).toBe('Whole system: jobs present')
  const contents = contentsOf({ ...model, goals: ['jobs.p95<=1s'] })
  // The variance of this wait is ρ(2 − ρ)/(μ − λ)² = 5.625e-7 s², whose root is 750 µs.
  expect(exportText('html', contents)).toMatch(/Whole system: p95.*750 µs/s)
  const rows = csvRows(exportText('csv', contents))
  expect(rows.map(({ Name }) => Name)).toEqual(['App', 'jobs', 'jobs: p95 ≤ 1 s'])
  expect(rows[0]['Variance of wait (s²)']).toBeCloseTo(5.625e-7, 15)
})

test('a line that runs under another is drawn wider, and one that only crosses it is not', () => {
  const through = (...heights) => ({ data: heights.map((y, x) => ({ x, y })), borderWidth: 2 })
  const widths = unhidden([through(1, 2, 3), through(3, 2, 1), through(1, 2, 3)]).map(
    ({ borderWidth }) => borderWidth,
  )
  expect(widths.map((width) => Number(width) > 2)).toEqual([false, false, true])
})
