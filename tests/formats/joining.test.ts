// Throughputs and utilisations in separate files. On one server, the system's demand is 5 ms.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import {
  busyAt,
  clock,
  cpu,
  csv,
  epoch,
  fitted,
  iso,
  meanOver,
  minutes,
  plain,
  rateAt,
  requests,
  usDate,
} from '../support/exports.js'
import { expectClose } from '../support/numbers.js'

const join = (a, b, more?) => fitted({ 'a.csv': a, 'b.csv': b }, 'req/s', 'CPU %', more)
const STAMPS = [
  plain,
  iso,
  epoch,
  (at) => 1000 * epoch(at),
  (at) => iso(at + 120).replace('.000Z', '+02:00'),
  usDate,
  (at) => plain(at).replace(/(\d+)-(\d+)-(\d+)/, '$3.$2.$1'),
  clock,
  (at) => (epoch(at) / 86_400 + 25_569).toFixed(6),
]

test('any spellings, orders, gaps and intervals give the same demand', () => {
  const layout = fc.record({
    stamp: fc.constantFrom(...STAMPS),
    isNewestFirst: fc.boolean(),
    gaps: fc.array(fc.nat(119), { maxLength: 4 }),
  })
  const rowsOf = ({ isNewestFirst, gaps }, step) => {
    const rows = minutes(120 / step, step).filter((at) => !gaps.includes(at))
    return isNewestFirst ? rows.reverse() : rows
  }
  const steps = fc.constantFrom([1, 1], [1, 5], [5, 1], [2, 10], [5, 5])
  fc.assert(
    fc.property(layout, layout, steps, (a, b, [stepA, stepB]) => {
      const counts = csv(
        'time,Count',
        rowsOf(a, stepA),
        (at) => `${a.stamp(at)},${60 * stepA * meanOver(rateAt, at, stepA)}`,
      )
      const busy = csv(
        'time,CPU %',
        rowsOf(b, stepB),
        (at) => `${b.stamp(at)},${meanOver(busyAt, at, stepB)}`,
      )
      const { demand, station, interval, said } = fitted({ counts, busy }, 'Count', 'CPU %')
      expectClose(demand, 0.005)
      expectClose(station.background, 0.05)
      expect(interval).toBe(60 * Math.max(stepA, stepB))
      expect(said).not.toMatch(/zone|mark the/)
    }),
    { seed: 1, numRuns: 150 },
  )
})

test('clocks a few seconds apart pair row with row', () => {
  const { demand, said } = join(
    requests(),
    cpu((at) => epoch(at) + 5 + (at % 3)),
  )
  expectClose(demand, 0.005)
  expect(said).toBe('')
})

test('timestamps that mark the end of longer rows are found out, aloud, unless a shift is given', () => {
  const ends = csv('time,CPU %', minutes(24, 5), (at) => `${plain(at + 5)},${meanOver(busyAt, at, 5)}`)
  const { demand, said } = join(requests(), ends)
  expectClose(demand, 0.005)
  expect(said).toMatch(/a.csv were taken to mark the start.*b.csv the end/)
  expect(join(requests(), ends, { shifts: [['b', 0]] }).station.usable).toBe(false)
})

test('dates that could be either way round follow the other table', () => {
  const { demand, said } = join(requests(plain, minutes(50)), cpu(usDate, minutes(50)))
  expectClose(demand, 0.005)
  expect(said).toContain('read as 2025-03-04 23:00 to 2025-03-04 23:49 to match a.csv')
})

test('another time zone is named, and the shift that is offered mends it', () => {
  const files = [requests(plain, minutes(600)), cpu((at) => plain(at + 120), minutes(500))]
  const { said, station } = join(...files)
  expect(said).toMatch(/different time zones.*b.csv is moved 2 h earlier.*shift of -2h/)
  expect(said).toContain('too poor to use')
  expect(station.usable).toBe(false)
  const mended = join(...files, { shifts: [['b.csv', -7200]] })
  expectClose(mended.demand, 0.005)
  expect(mended.said).not.toContain('zone')
})

test('tables that barely overlap draw a warning, and those that do not are refused', () => {
  expect(join(requests(), cpu(plain, minutes(120, 1, 110))).said).toContain(
    'barely overlap, in only 10 intervals',
  )
  expect(() =>
    join(
      requests(),
      cpu((at) => plain(at + 330)),
    ),
  ).toThrow(/do not overlap.*b.csv runs from 2025-03-05 04:30[^]*5.5 h earlier/)
})

test('a repeated row counts once, and rows that disagree are left out', () => {
  const { demand, said } = join(`${requests()}${plain(3)},${rateAt(3)}\n${plain(4)},999`, cpu())
  expectClose(demand, 0.005)
  expect(said).toContain('a.csv: 1 time with rows that disagree left out, starting with 2025-03-04 23:04')
})

test('a column is named with its file, which then names its station', () => {
  const files = {
    'in/requests.csv': csv('timestamp,value', minutes(30), (at) => `${plain(at)},${60 * rateAt(at)}`),
    'in/cpu.csv': cpu().replace('CPU %', 'value'),
  }
  for (const name of ['cpu:value', 'cpu.csv:value', 'in/cpu.csv:value']) {
    const { fit, said } = fitted(files, 'requests:value', name, { servers: [['cpu:value', 4]] })
    expectClose(fit.stations.cpu.demands.requests, 0.02)
    expect(said).toContain('requests.csv: The column "value" names no unit, and was read as a count in 60 s')
  }
  expect(() => fitted(files, 'value', 'value')).toThrow('"in/requests.csv:value" or "in/cpu.csv:value"')
})

test.each([
  ['CPU %\tnote\n5\tx\n6\ty', {}, /b.csv: It has no column of times/],
  [cpu().replace(/,[\d.]+\n/, ',high\n'), {}, /b.csv: Cell B2.*"high" is not a number/],
  [cpu() + cpu().replaceAll(/,\d/g, ',1'), {}, /b.csv: Several rows have the time/],
  [cpu().replace('CPU %', 'load'), {}, /No table has a column "CPU %"/],
  [cpu(), { shifts: [['c.csv', 60]] }, /"c.csv" names none of the tables/],
])('what cannot be joined is refused: %#', (second, more, says) => {
  expect(() => join(requests(), second, more)).toThrow(says)
})

test('a file that would go unused is refused', () => {
  const files = { a: requests(), b: cpu(), c: cpu().replace('CPU %', 'disk') }
  expect(() => fitted(files, 'req/s', 'CPU %')).toThrow('No column of c is named')
})
