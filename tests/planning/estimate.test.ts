import fc from 'fast-check'
import { expect, test } from 'vitest'
import { nonNegativeLeastSquares } from '../../src-shared/estimation/least-squares.js'
import { readGrid } from '../../src-shared/formats/table/read-grid.js'
import { readMonitoring } from '../../src-shared/formats/monitoring/read-monitoring.js'
import { readObservedStations } from '../../src-shared/formats/table/measurements.js'
import { estimate, fitDemands, modelFromEstimate, modelFromFit, solve } from '../../src-shared/index.js'
import { expectClose, expectTree, seeded, sum } from '../support/numbers.js'

const hour = (text, more = {}) =>
  estimate({
    period: 3600,
    completions: 7200,
    stations: readObservedStations(readGrid(text)).stations,
    ...more,
  })

test.each([
  'station,busy time (s),completions\ndisk,648,32400',
  'Device,Utilisation,Completions\ndisk,18%,32400',
  'Device,%util,Completions\ndisk,18,32400',
  'Device,%idle,Completions\ndisk,82,32.4K',
  'Skill,AHT,Calls handled\ndisk,00:00:00.02,32400',
  'name,visits,service_time_ms\ndisk,4.5,20',
  'Completions;Busy time [min];Station\r\n32.400;10,8;disk',
])('7,200 transactions in an hour, with 4.5 disk visits of 20 ms: %j', (text) => {
  const found = hour(text)
  expectTree(found, {
    throughput: 2,
    stations: { disk: { throughput: 9, utilization: 0.18, demand: 0.09, visits: 4.5, serviceTime: 0.02 } },
  })
  expectClose(solve(modelFromEstimate(found)).stations.disk.utilization, 0.18)
})

test('flow that does not balance draws a warning, and an impossible utilisation an error', () => {
  expect(hour('station,busy time (s)\ncpu,10', { arrivals: 7210 }).warnings).toEqual([])
  expect(hour('station,busy time (s)\ncpu,10', { arrivals: 9000 }).warnings[0].message).toContain(
    'does not balance',
  )
  expect(() => hour('station,busy time (s)\ncpu,5400')).toThrow('150%')
  expect(hour('station,busy time (s),servers\ncpu,5400,2').stations.cpu).toEqual({
    servers: 2,
    utilization: 0.75,
    demand: 0.75,
  })
})

test('a rate is not taken for a count of completions', () => {
  expect(() => hour('station,utilization,requests/s\ncpu,0.5,9')).toThrow('"requests/s" is a rate')
})

test('names that are not ids are slugged, and never collide', () => {
  const found = hour('station,utilization\nDisk 1,0.1\ndisk1,0.2\njobs,0.3\nconstructor,0.4\n磁盘,0.5')
  expect(Object.keys(found.stations)).toEqual(['disk1-2', 'disk1', 'jobs', 'constructor', 'station'])
  expect(solve(modelFromEstimate(found)).status).toBe('solved')
})

test('demands and the background are recovered from intervals, and make a model with the same load', () => {
  const random = seeded(3)
  const rows = Array.from({ length: 40 }, () => [20 * random(), 5 * random()])
  const lines = rows.map(
    ([browse, buy], at) => `09:${at},${browse * 60},${buy},${5 + browse + 4 * buy},${0.1 * buy}`,
  )
  const content = ['time,browse (1/min),buy,cpu %,db', ...lines, '10:00,,1,2,0.1'].join('\n')
  const { warnings, ...intervals } = readMonitoring([{ content }], {
    throughput: ['browse', 'buy'],
    utilization: ['cpu', 'db'],
  })
  expect(warnings.at(-2).message).toContain('row 42')
  const fit = fitDemands(intervals)
  expectTree(fit.stations, {
    cpu: { demands: { browse: 0.01, buy: 0.04 }, background: 0.05, rSquared: 1 },
    db: { demands: { browse: 0, buy: 0.1 }, background: 0 },
  })
  expectClose(solve(modelFromFit(fit)).stations.cpu.utilization, sum(intervals.utilizations[0].values) / 40)
})

test('classes that move in step draw a warning', () => {
  const series = (name, factor) => ({ name, values: [1, 2, 3, 4].map((value) => value * factor) })
  expect(
    fitDemands({ throughputs: [series('a', 1), series('b', 2)], utilizations: [series('cpu', 0.1)] })
      .warnings[0].message,
  ).toContain('"b"')
})

test('non-negative least squares meets the conditions for an optimum', () => {
  const vector = fc
    .array(fc.integer({ min: -9, max: 9 }), { minLength: 7, maxLength: 7 })
    .map((values) => Float64Array.from(values))
  const isOptimal = (columns, target) => {
    const weights = nonNegativeLeastSquares(columns, target)
    const residual = target.map((value, i) => value - sum(columns.map((column, j) => column[i] * weights[j])))
    columns.forEach((column, j) => {
      const pull = sum([...column].map((value, i) => value * residual[i]))
      expect(weights[j]).toBeGreaterThanOrEqual(0)
      expect(weights[j] > 0 ? Math.abs(pull) : pull).toBeLessThan(1e-8)
    })
  }
  fc.assert(fc.property(fc.array(vector, { minLength: 1, maxLength: 6 }), vector, isOptimal), {
    seed: 10,
    numRuns: 500,
  })
})
