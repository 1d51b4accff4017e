// Queries as headings, series in JSON and in rows, and what else a dashboard or a locale does to an export.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { exportToolOf, readTable } from '../../src-shared/formats/monitoring/read-table.js'
import { suggestedRoles } from '../../src-shared/formats/monitoring/suggested-roles.js'
import { ModelError } from '../../src-shared/index.js'
import { damaged } from '../support/damage.js'
import {
  busyAt,
  clock,
  clock12,
  cpu,
  csv,
  epoch,
  fitted,
  iso,
  minutes,
  plain,
  rateAt,
  requests,
  sar,
} from '../support/exports.js'
import { expectClose } from '../support/numbers.js'

// Throughout, a request a second takes half a percent of the machine, over 5% in the background.
const ROWS = minutes(12)
const quoted = (text) => `"${text.replaceAll('"', '""')}"`
const pair = (x, rate, u, busy) =>
  fitted(
    {
      a: csv(
        `Time,${quoted(x)},${quoted(u)}`,
        ROWS,
        (at) => `${plain(at)},${rate(rateAt(at))},${busy(busyAt(at))}`,
      ),
    },
    x,
    u,
  )
const same = (value) => value
const rolesOf = (content) => {
  const table = readTable({ content })
  return Object.fromEntries(
    suggestedRoles(table).flatMap((role, at) => (role ? [[table.columns[at].heading.text, role]] : [])),
  )
}

test.each([
  ['sum(increase(http_server_requests_seconds_count[5m]))', (x) => 300 * x],
  ['sum by (uri) (increase(http_response_size_bytes_count{uri="/a-b/{id}"}[1m30s]))', (x) => 90 * x],
  ['60 * sum(rate(http_requests_total[5m])) by (job)', (x) => 60 * x],
  ['web round(topk(3, increase(hits_total[2m])), 1) or vector(0)', (x) => 120 * x],
  ['increase(hits_total[10m]) / 10', (x) => 60 * x],
  ['rate(a_total[1m]) + rate(b_total[1m] offset 1d)', same],
  ['web', (x) => `${x} c/s`],
  ['web', (x) => `${(60 * x) / 1000}K c/m`],
  ['web', (x) => `${60 * x} rd/m`],
  ['Requests a minute', (x) => 60 * x],
  ['Calls each hour', (x) => 3600 * x],
  ['web (cpm)', (x) => 60 * x],
])('the throughput %s needs no guess: %#', (heading, rate) => {
  const { demand, said } = pair(heading, rate, 'CPU %', same)
  expectClose(demand, 0.005)
  expect(said).toBe('')
})

const time = (labels) => `rate(node_cpu_seconds_total{${labels}}[5m])`
const IDLE = time('mode="idle"')
const WORK = time('mode!="idle"')

test.each([
  [`100 - (avg by (instance) (${IDLE}) * 100)`, same],
  [`100 * (1 - avg(${IDLE}))`, same],
  [`1 - sum(${IDLE}) / sum(${time('job="node"')})`, (u) => u / 100],
  [`avg(${IDLE})`, (u) => 1 - u / 100],
  [`avg without (cpu) (${IDLE}) * 100`, (u) => 100 - u],
  [`sum(${WORK})`, (u) => u / 100],
  [`avg(sum by (cpu) (${time('mode!~"idle|iowait"')})) * 100`, same],
  [`sum(${WORK}) / scalar(count(node_cpu_seconds_total{mode="idle"}))`, (u) => u / 100],
  ['sum(rate(container_cpu_usage_seconds_total{pod=~"web-.*"}[2m])) * 1000', (u) => 10 * u],
  ['100 - %idle', same],
  ['CPU (1-min mean) idle %', (u) => 100 - u],
  ['CPU % (non-idle)', same],
  ['web 1 - idle %', (u) => 100 - u],
  ['Pod CPU (m-cores)', (u) => 10 * u],
  ['pod', (u) => `${10 * u} m-cores`],
])('the utilisation %s needs no guess', (heading, busy) => {
  const { demand, station, columns, said } = pair('req/s', same, heading, busy)
  expectClose(demand, 0.005)
  expectClose(station.background, 0.05)
  expect(columns[1].basis).not.toBe('guess')
  expect(said).not.toMatch(/too low/)
})

test.each([
  [`avg(${WORK})`, (u) => u / 700, 'mean over the modes'],
  [`avg(${time('mode="user"')})`, (u) => u / 200, 'only part of the busy time'],
  [`1 - avg(${IDLE})`, (u) => u / 100, 'mean over all cores'],
  ['CPU %', (u) => 100 - u, 'less busy as the load rises. If it holds idle time'],
  ['rate(container_cpu_usage_seconds_total[1m]) / on (pod) limit_cores', (u) => u / 100, 'names no unit'],
])('the utilisation %s draws a warning', (heading, busy, says) => {
  expect(pair('req/s', same, heading, busy).said).toContain(says)
})

test('a rate in words is suggested as a throughput', () => {
  const text = csv('Time,Requests a minute,CPU % each minute', ROWS, (at) => `${plain(at)},5,6`)
  expect(Object.values(rolesOf(text))).toEqual(['throughput', 'utilization'])
})

const marked = (hour, minute, second) => (at) =>
  clock(at).replace(/(..):(..):(..)/, `$1${hour}$2${minute}$3${second}`)

test.each([
  { time: (at) => `${clock12(at)} IST`, date: '04/03/25' },
  { time: (at) => `CET ${clock12(at)}`, date: 'Tuesday, March 04, 2025' },
  { time: marked('时', '分', '秒'), date: '2025年03月04日' },
  { time: marked('時', '分', '秒'), date: '2025年03月04日' },
  { time: marked('시 ', '분 ', '초'), date: '2025년 03월 04일' },
  {
    time: (at) =>
      clock12(at).replace(
        /(..):(..):(..) (.)M/,
        (_, h, m, s, half) => `${half === 'P' ? '下' : '上'}午 ${h}時${m}分${s}秒 HKT`,
      ),
    date: '2025年03月04日 星期二',
  },
])('sar in the locale of $date: %#', (style) => {
  const files = { sar: new TextEncoder().encode(sar(style)), web: requests((at) => plain(at + 1)) }
  const { demand, utilizations } = fitted(files, 'req/s', '%busy')
  expectClose(demand, 0.02)
  expect(utilizations[0].values).toHaveLength(120)
})

test('sar with a zone in figures is moved to UTC beside a table in UTC', () => {
  const files = { sar: sar({ time: (at) => `${clock(at - 180)} -03` }), web: requests((at) => iso(at + 1)) }
  expectClose(fitted(files, 'req/s', '%busy').demand, 0.02)
})

test('sar -h gives sizes in powers of 1024', () => {
  const lines = [
    '10:00:00   tps   rkB/s   %util DEV',
    '10:01:00  2.00  512.0B  2.0% sda',
    '10:02:00  3.00  1.5M  3.0% sda',
  ]
  const { columns } = readTable({ content: lines.join('\n') })
  expect(columns.map(({ numbers }) => [...numbers])).toEqual([
    [2, 3],
    [0.5, 1536],
    [2, 3],
  ])
})

const answer = (...result) => JSON.stringify({ status: 'success', data: { resultType: 'matrix', result } })
const series = (metric, of, rows = ROWS) => ({
  metric,
  values: rows.map((at) => [epoch(at), String(of(at))]),
})
const PROMETHEUS = answer(
  series({ job: 'web', handler: '/count' }, (at) => (at === 4 ? NaN : rateAt(at)), ROWS.slice(2)),
  series({ job: 'web', handler: '/buy' }, () => '+Inf'),
  series({ __name__: 'cpu_percent', job: 'node' }, busyAt),
)

test('Prometheus: labels name the series, and gaps and NaN are left out', () => {
  for (const name of ['/count', '{job="web", handler="/count"}']) {
    const { demand, said, throughputs } = fitted({ PROMETHEUS }, name, 'cpu_percent')
    expectClose(demand, 0.005)
    expect(throughputs[0].values).toHaveLength(9)
    expect(said).toMatch(/names no unit[^]*1 row with an error[^]*2 rows with a blank[^]*Not used.*buy/)
  }
})

test('Prometheus: a file for each query, one of them a bare counter as promtool prints it', () => {
  const total = (at) => minutes(at + 1).reduce((sum, each) => sum + 60 * rateAt(each), 0)
  const web = JSON.stringify([series({ __name__: 'http_seconds_count' }, total)])
  const node = answer(series({ instance: 'web1' }, busyAt))
  expectClose(fitted({ web, node }, 'http_seconds_count', 'node:value').demand, 0.005)
})

const result = (Id, Label, of, rows = ROWS, StatusCode = 'Complete') => ({
  Id,
  Label,
  Timestamps: rows.toReversed().map(iso),
  Values: rows.toReversed().map(of),
  StatusCode,
})
const count = (at) => 60 * rateAt(at)
const METRIC_DATA = JSON.stringify({
  MetricDataResults: [
    result('m1', 'RequestCount', count, ROWS.slice(6), 'PartialData'),
    result('m2', 'CPUUtilization', (at) => busyAt(at) / 100),
    result('m1', 'RequestCount', count, ROWS.slice(0, 6)),
  ],
  Messages: [],
})
const statistics = (Label, Unit, of) =>
  JSON.stringify({
    Label,
    Datapoints: ROWS.map((at) => (5 * at) % 12).map((at) => ({ Timestamp: iso(at), ...of(at), Unit })),
  })

test('get-metric-data, newest first and in pages', () => {
  const { demand, said, throughputs } = fitted({ METRIC_DATA }, 'RequestCount', 'CPUUtilization', {
    servers: [['CPUUtilization', 4]],
  })
  expectClose(demand, 0.0002)
  expect([throughputs[0].values.length, said]).toEqual([12, ''])
})

test('get-metric-statistics, in no order: a metric’s name means the statistic that a fit needs', () => {
  const web = statistics('NumberOfMessagesReceived', 'Count', (at) => ({ Average: 1, Sum: count(at) }))
  const node = statistics('CPUUtilization', 'Percent', (at) => ({
    Maximum: 99,
    Sum: 5 * busyAt(at),
    Average: busyAt(at),
  }))
  expectClose(fitted({ web, node }, 'NumberOfMessagesReceived', 'CPUUtilization').demand, 0.005)
  expect(rolesOf(node)).toEqual({ CPUUtilization: 'utilization' })
  const mean = statistics('RequestCount', 'Count', () => ({ Average: 1 }))
  expect(fitted({ mean, node }, 'RequestCount', 'CPUUtilization').said).toContain('is the Average of each')
})

const long = (headings, line) =>
  csv(headings, ROWS, (at) => `${line(at, 'req/s', rateAt(at))}\n${line(at, 'CPU %', busyAt(at))}`)
const ACROSS = [
  `Metric,Host,${ROWS.map(plain)},Mean`,
  `req/s,lb,${ROWS.map(rateAt)},9`,
  `CPU %,web,${ROWS.map(busyAt)},9`,
].join('\n')
const LONG = long('Zeit,Größe,Wert', (at, name, value) => `${plain(at)},${name},${value}`).replace(
  'Größe',
  'Metric',
)

test.each([
  LONG,
  long('variable,time,val', (at, name, value) => `${name},${epoch(at)},${value}`),
  long(
    'Date,Time,Host,Metric,Value',
    (at, name, value) => `${plain(at).replace(' ', ',')},${name[0]},${name},${value}`,
  ),
  long(
    'table,_start,_time,_value,_field',
    (at, name, value) => `${+(name < 'a')},${iso(0)},${iso(at)},${value},${name}`,
  ),
  long(
    'time,name,value,unit',
    (at, name, value) => `${iso(at)},${name.replace(/ ?([/%].*)/, `,${value},$1`)}`,
  ),
  ACROSS,
  `Exported today\n\n${ACROSS.replace(/2025-03-04 /g, '')}`,
])('series as rows: %#', (text) => {
  const { demand, interval, columns } = fitted({ text }, 'req/s', 'CPU %')
  expectClose(demand, 0.005)
  expect([interval, columns[0].basis]).toEqual([60, 'heading'])
})

test('a column of hosts beside one of values gives each host a column', () => {
  const hosts = csv('time,host,CPU %', ROWS, (at) => `${plain(at)},a,1\n${plain(at)},b,${busyAt(at)}`)
  expectClose(fitted({ hosts, web: requests() }, 'req/s', 'b CPU %').demand, 0.005)
})

test.each([
  [
    '{"status":"error","errorType":"bad_data","error":"parse error at char 4"}',
    /error.*parse error at char 4/,
  ],
  [
    '{"status":"success","data":{"resultType":"vector","result":[{"metric":{},"value":[1,"2"]}]}}',
    /query_range/,
  ],
  ['{"status":"success","data":{"resultType":"scalar","result":[1,"2"]}}', /query_range/],
  [answer(), /no samples/],
  [PROMETHEUS.slice(0, 300), /cut off/],
  [`${PROMETHEUS}\n${PROMETHEUS}`, /several answers/],
  [PROMETHEUS.replace('"NaN"', '"many"'), /data.result.0.values.2.1 /],
  [
    answer(series({ __name__: 'req' }, rateAt), series({ __name__: 'cpu_seconds_total' }, same)),
    /Query rate\(/,
  ],
  ['{"Label": "RequestCount", "Datapoints": []}', /no samples/],
  [METRIC_DATA.replace('"Values":[', '"Values":[1,'), /6 timestamps, but 7 values/],
  [ACROSS.replace(`,${rateAt(1)},`, ',many,'), /Cell D2 .*"many"/],
  [LONG.replace(`req/s,${rateAt(1)}`, 'req/s,many'), /Cell C4 .*"many"/],
  [LONG.replace(`req/s,${rateAt(0)}`, 'req/s,many'), /Cell C2 .*"many"/],
  [`${LONG}${plain(0)},req/s,1`, /Row 26 gives "req\/s" a second value/],
  [sar({ time: (at) => `${clock(at)} अपराह्न` }), /S_TIME_FORMAT/],
])('what cannot be read is refused: %#', (text, says) => {
  expect(() => fitted({ text }, 'req', text.includes('cpu_seconds') ? 'cpu_seconds_total' : 'CPU %')).toThrow(
    says,
  )
})

test('a lone series may still be named by its column of values', () => {
  const node = csv('time,name,value', ROWS, (at) => `${plain(at)},web1,${busyAt(at)}`)
  for (const name of ['value', 'web1'])
    expectClose(fitted({ node, web: requests() }, 'req/s', name).demand, 0.005)
})

test('other JSON is no export', () => {
  const others = ['{"data":[{"traceID":"1"}]}', '[{"tags":{"resultType":"matrix"}}]', '{"status":"error"}']
  expect(others.map(exportToolOf)).toEqual([undefined, undefined, undefined])
})

test('damaged series give finite figures or are refused', () => {
  const exports = [
    [PROMETHEUS, '/count', 'cpu_percent'],
    [METRIC_DATA, 'RequestCount', 'CPUUtilization'],
    [LONG, 'req/s', 'CPU %'],
    [ACROSS, 'req/s', 'CPU %'],
  ]
  const cases = fc.oneof(
    ...exports.map(([text, ...columns]) => fc.tuple(damaged(text), fc.constant(columns))),
  )
  fc.assert(
    fc.property(cases, ([text, [x, u]]) => {
      try {
        expect(fitted({ text }, x, u).demand).toSatisfy(Number.isFinite)
      } catch (error) {
        if (!(error instanceof ModelError)) throw error
      }
    }),
    { seed: 3, numRuns: 300 },
  )
})

const dotted = (at) => plain(at).replace(/(\d+)-(\d+)-(\d+)/, '$3.$2.$1')
/** Every count has one point, as in 36.000. */
const grouped = (stamp) => csv('Time\treq/h', ROWS, (at) => `${stamp(at)}\t${(3.6 * rateAt(at)).toFixed(3)}`)
const withCommas = csv(
  'Time\tCPU %',
  ROWS,
  (at) => `${plain(at)}\t${busyAt(at).toFixed(1).replace('.', ',')}`,
)

test.each([
  ['the other table', { web: grouped(plain), withCommas }, 0.005, /decimal comma, like withCommas/],
  [
    'its dates',
    { web: grouped(dotted), cpu: cpu(plain, ROWS).replace(/\.5/g, '.500') },
    0.005,
    /choose the decimal point/,
  ],
  ['both', { web: grouped(dotted), withCommas }, 0.005, /^(?![^]*decimal)/],
  ['a point in the other table', { web: grouped(plain), cpu: cpu(plain, ROWS) }, 5, /^$/],
  [
    'nothing',
    { web: grouped(plain), cpu: cpu(plain, ROWS).replace(/\.5/g, '.500') },
    5,
    /^web: .*choose the decimal comma\.$/,
  ],
])('a point before three digits is read by %s', (_, files, expected, says) => {
  const { demand, said } = fitted(files, 'req/h', 'CPU %')
  expectClose(demand, expected)
  expect(said).toMatch(says)
})

test('the columns that are not used are named', () => {
  const web = csv('time,req/s,errors,note', ROWS, (at) => `${plain(at)},${rateAt(at)},0,fine`)
  expect(fitted({ web, cpu: cpu(plain, ROWS) }, 'req/s', 'CPU %').said).toBe(
    'web: Not used: the columns "errors" and "note".',
  )
  expect(fitted({ ACROSS }, 'req/s', 'CPU %').said).toMatch(/"Host"[^]*"Mean"/)
})
