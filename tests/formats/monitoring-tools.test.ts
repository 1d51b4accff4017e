// Each tool's export, as it is saved.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { identify } from '../../src-shared/formats/door/identify.js'
import { readTable } from '../../src-shared/formats/monitoring/read-table.js'
import { suggestedRoles } from '../../src-shared/formats/monitoring/suggested-roles.js'
import { ModelError } from '../../src-shared/index.js'
import {
  busyAt,
  clock12,
  cloudWatch,
  csv,
  epoch,
  fitted,
  iso,
  minutes,
  perfmon,
  plain,
  rateAt,
  requests,
  sadf,
  sar,
} from '../support/exports.js'
import { damaged } from '../support/damage.js'
import { jmeter } from '../support/load-tests.js'
import { expectClose } from '../support/numbers.js'

const TOTAL = String.raw`\\WEB1\Processor(_Total)\% Processor Time`
const METRICS = [
  { label: 'RequestCount', of: (at) => 300 * rateAt(at) },
  { label: 'i-0abc', full: 'AWS/EC2 InstanceId:i-0abc CPUUtilization', of: (at) => busyAt(at) / 100 },
]
const atEnds = (stamp) => requests((at) => stamp(at + 1))

test.each([
  {},
  { time: clock12, date: '03/04/2025' },
  { date: '2025-03-04', eachCpu: true },
  { date: '04.03.2025', mark: ',' },
  { date: '04/03/25' },
])('sar past midnight, with its cores from the banner: %o', (style) => {
  const { demand, fit, utilizations } = fitted({ sar: sar(style), web: atEnds(plain) }, 'req/s', '%idle')
  expectClose(demand, 0.02)
  expect(fit.stations.CPU.servers).toBe(4)
  expect(utilizations[0].values).toHaveLength(120)
})

test('sar’s sections and devices are columns of one table', () => {
  const files = { sar: sar({ eachCpu: true }) }
  expectClose(fitted(files, 'tps (sda)', '%util (sda)').fit.stations.sda.demands.tps, 0.004)
  expectClose(fitted(files, 'tps (sda)', '%idle (cpu 3)').station.background, 0.065)
  expectClose(fitted(files, 'tps (sda)', '%idle', { servers: [['%idle', 8]] }).demand, 0.04)
  expect(() => fitted(files, 'tps (sda)', '%util')).toThrow('"%util (sda)" and "%util (sdb)"')
})

test('waiting for I/O is not work', () => {
  const files = { sar: sar({ iowait: 10 }) }
  expectClose(fitted(files, 'tps (sda)', '%busy').station.background, 0.05)
  expect(fitted(files, 'tps (sda)', '%idle').said).toContain('10% of the time spent waiting for I/O')
})

test('a restart is passed over, and a line that was cut short is said', () => {
  const text = `${sar().replace('\nAverage', '\n01:00:30     LINUX RESTART\t(4 CPU)\nAverage')}01:01:00       sda      3.00`
  expect(fitted({ text }, 'tps (sda)', '%busy').said).toMatch(
    /^1 line not matching the headings left out[^\n]*\nNot used[^\n]*$/,
  )
})

test.each([undefined, epoch])('sadf -d, with its cores counted: %#', (stamp) => {
  const { demand, said } = fitted({ sadf: sadf(stamp) }, 'passive/s', '%idle')
  expectClose(demand, 0.02)
  expect(said).toContain('given 4 servers, as the file lists 4 cores')
})

test('sadf and perfmon after a spreadsheet has saved them', () => {
  const quoted = sadf()
    .replace(/[^;\n]+/g, '"$&"')
    .replaceAll(';', ',')
  expectClose(fitted({ quoted }, 'passive/s', '%idle').demand, 0.02)
  const renamed = perfmon().replace(/\(PDH.*?"/, 'Time"')
  expectClose(fitted({ renamed }, 'Total Method Requests/sec', TOTAL).demand, 0.02)
})

test.each([
  [sar(), 'monitoring'],
  [requests(), 'monitoring'],
  ['searches (/s),orders (/s),cpu (%)\n10,5,14\n17,8,19.8\n24,11,25.6\n31,14,31.4', 'monitoring'],
  [jmeter(), 'load-test'],
  ['Users,TPS\n1,9\n2,17', 'load-test'],
  ['Station,Service time (ms),Threads,Requests\nCPU,80,5,2', 'stations'],
  ['From,To,Probability\na,b,1', 'stations'],
  ['{"resourceSpans": []}', 'traces'],
  ['', undefined],
])('a file that comes unasked is taken for measurements only if it is: %#', (content, kind) => {
  expect(identify(content).candidates.at(0)?.kind).toBe(kind)
})

test('sadf without -d does not tell the cores, and says so', () => {
  const lines = minutes(9).flatMap((at) =>
    [`all\t%idle\t${100 - busyAt(at)}`, `-\tpassive/s\t${rateAt(at)}`].map(
      (rest) => `web1\t60\t${plain(at)} UTC\t${rest}`,
    ),
  )
  const { demand, said } = fitted({ sadf: lines.join('\n') }, 'passive/s', '%idle')
  expectClose(demand, 0.005)
  expect(said).toContain('taken as one server')
})

test('perfmon, alone and beside a table in UTC', () => {
  const alone = fitted({ log: perfmon() }, 'Total Method Requests/sec', TOTAL)
  expectClose(alone.demand, 0.02)
  expect(alone.station).toMatchObject({ name: 'CPU', servers: 4 })
  const joined = fitted({ log: perfmon(), web: atEnds(iso) }, 'req/s', TOTAL)
  expectClose(joined.demand, 0.02)
  expect(joined.said).toContain('moved 5 h to UTC')
})

test('CloudWatch’s CPU is in percent even below 1', () => {
  const { demand, said } = fitted({ aws: cloudWatch(METRICS) }, 'RequestCount', 'i-0abc', {
    servers: [['i-0abc', 4]],
  })
  expectClose(demand, 0.0002)
  expect(said).toBe('')
})

test('CloudWatch stamps the start of an interval, and sar the end', () => {
  const aws = cloudWatch([{ ...METRICS[0], status: 'PartialData' }])
  const { demand, said } = fitted({ aws, sar: sar() }, 'RequestCount', '%idle')
  expectClose(demand, 0.02)
  expect(said).toMatch(/as those tools write them[^]*"RequestCount" as PartialData/)
})

test('Grafana: milliseconds, units in the cells, queries as headings, and series as rows', () => {
  const formatted = csv('\uFEFFsep=,\n"Time","web","cpu"', minutes(20), (at) =>
    at === 3
      ? `${1000 * epoch(at)},undefined,`
      : `${1000 * epoch(at)},${rateAt(at) / 1000}K req/s,${busyAt(at)}%`,
  )
  expectClose(fitted({ formatted }, 'web', 'cpu').demand, 0.005)
  const queries = [
    'sum(increase(http_requests_total[5m]))',
    'sum(rate(container_cpu_usage_seconds_total[5m]))',
  ]
  const raw = csv(
    `Time,${queries}`,
    minutes(20),
    (at) => `${plain(at)},${300 * rateAt(at)},${busyAt(at) / 25}`,
  )
  expectClose(fitted({ raw }, ...queries).demand, 0.02)
  const rows = (name, of) => csv('Series;Time;Value', minutes(20), (at) => `${name};${iso(at)};${of(at)}`)
  expectClose(fitted({ old: rows('rps', rateAt) + rows('cpu %', busyAt) }, 'rps', 'cpu %').demand, 0.005)
})

test.each([
  [sar({ eachCpu: true }), ['%busy']],
  [perfmon(), [TOTAL, String.raw`\\WEB1\Web Service(_Total)\Total Method Requests/sec`]],
  [cloudWatch(METRICS), ['RequestCount', 'i-0abc']],
])('the window suggests few of a tool’s columns: %#', (content, expected) => {
  const table = readTable({ content })
  const roles = suggestedRoles(table)
  expect(table.columns.filter((_, at) => roles[at]).map(({ heading }) => heading.text)).toEqual(expected)
})

test.each([
  [sadf().replace('web1;60', 'web2;60'), /Line 3 is of the host web1/],
  [sadf().replace('%idle', '%idle[...]'), /without -h/],
  [sadf().replace(';0.00;', ';x;'), /Line 2: "x" under %iowait/],
  [sar({ date: '99/99/99' }), /Line 1: "99\/99\/99" is not a date/],
  [new Uint8Array([0x96, 0xd5, 0x75, 0x21]), /binary/],
])('what cannot be read is refused: %#', (content, says) => {
  expect(() => readTable({ content })).toThrow(says)
})

test('a damaged export gives finite figures or is refused', () => {
  const exports = [
    [sar(), 'tps (sda)', '%idle'],
    [sadf(), 'passive/s', '%busy'],
    [perfmon(), 'Total Method Requests/sec', TOTAL],
    [cloudWatch(METRICS), 'RequestCount', 'i-0abc'],
  ]
  const cases = fc.oneof(
    ...exports.map(([text, ...columns]) => fc.tuple(damaged(text), fc.constant(columns))),
  )
  fc.assert(
    fc.property(cases, fc.boolean(), ([text, [x, u]], isJoined) => {
      try {
        const { demand, said } = isJoined
          ? fitted({ text, web: requests() }, 'req/s', u)
          : fitted({ text }, x, u)
        expect(demand).toSatisfy(Number.isFinite)
        if (!text.includes('NaN')) expect(said).not.toMatch(/NaN|undefined/)
      } catch (error) {
        if (!(error instanceof ModelError)) throw error
      }
    }),
    { seed: 2, numRuns: 120 },
  )
})
