// Every export here is of one system: 10 ms of work a request, and 5% in the background.
import { expect, test } from 'vitest'
import { readTable } from '../../src-shared/formats/monitoring/read-table.js'
import { suggestedRoles } from '../../src-shared/formats/monitoring/suggested-roles.js'
import { fitDemands, modelFromFit, readMonitoring, solve } from '../../src-shared/index.js'
import { expectClose } from '../support/numbers.js'
import { workbook } from '../support/workbook.js'

const RATES = [10, 20, 35, 50, 42, 15]
/** Minutes after 23:45 on 1 May 2024, so midnight passes. One row is missing. */
const MINUTES = [0, 5, 10, 15, 25, 30]
const DATES = MINUTES.map((minute) => new Date(Date.UTC(2024, 4, 1, 23, 45 + minute)))
const iso = (date) => date.toISOString()
const serial = (date) => date / 864e5 + 25569
const busy = (rate) => 5 + rate

function fit(input, throughput, utilization, more = {}) {
  const read = readMonitoring([{ content: input }], {
    throughput: [throughput],
    utilization: [utilization],
    ...more,
  })
  const found = fitDemands(read)
  const [station] = Object.values(found.stations)
  const said = read.warnings.map(({ message }) => message).join('\n')
  return { ...read, found, station, demand: Object.values(station.demands)[0], said }
}

const table = (headings, row) => [headings, ...RATES.map((rate, at) => row(rate, DATES[at], at))].join('\n')
const newestFirst = (text) =>
  text
    .split('\n')
    .map((line, at, all) => (at ? all.at(-at) : line))
    .join('\n')
const local =
  (locale, options = {}) =>
  (date) =>
    date.toLocaleString(locale, { timeZone: 'UTC', ...options })

test.each([
  ['timestamp', iso],
  ['Time', (date) => iso(date).replace('Z', '+02:00')],
  ['Time', (date) => iso(date).slice(11, 16)],
  ['Interval', (date) => `${iso(date).slice(11, 16)}-${iso(new Date(+date + 3e5)).slice(11, 16)}`],
  ['Time', (date) => date.toLocaleTimeString('en-US', { timeZone: 'UTC' })],
  ['ts', (date) => date / 1000],
  ['Time', (date) => +date],
  ['When', local('en-US')],
  ['When', local('en-GB')],
  ['Zeit', local('de-DE')],
  ['When', local('en-US', { dateStyle: 'medium', timeStyle: 'short' })],
  ['When', (date) => date.toUTCString()],
  ['Date', (date) => serial(date).toFixed(5)],
  ['Date\tTime', (date) => local('de-DE')(date).replace(', ', '\t')],
  ['minute', (date) => (date - DATES[0]) / 6e4],
])('counts are divided by the step between timestamps, in either order: %s %#', (heading, stamp) => {
  const text = table(
    `${heading}\tRequestCount\tCPU %`,
    (rate, date) => `${stamp(date)}\t${300 * rate}\t${busy(rate)}`,
  )
  for (const each of [text, newestFirst(text)]) {
    const { demand, interval, said } = fit(each, 'RequestCount', 'CPU %')
    expectClose(demand, 0.01)
    expect({ interval, said }).toEqual({ interval: 300, said: '' })
  }
})

test('a workbook’s dates are timestamps, on whichever sheet has the columns', () => {
  const rows = RATES.map((rate, at) => [
    { value: serial(DATES[at]), format: 'm/d/yy h:mm' },
    300 * rate,
    { percent: busy(rate) / 100 },
  ])
  expectClose(fit(workbook([['Notes']], [['When', 'Sum', 'cpu'], ...rows]), 'Sum', 'cpu').demand, 0.01)
})

const per = (seconds) => (rate) => seconds * rate
const withThroughput = (heading, cell) =>
  table(`time,${heading},cpu (%)`, (rate, date) => `${iso(date)},${cell(rate)},${busy(rate)}`)

test.each([
  ...[
    'Requests/sec',
    'qps',
    'TPS',
    'http_requests_per_second',
    'RequestsPerSecond',
    'Disk Transfers/sec',
  ].map((heading) => [heading, per(1), 'heading']),
  ...[
    'rpm',
    'req/min',
    'Throughput (rpm)',
    'calls per minute',
    'req/min (host a)',
    'checkout_rpm',
    'req/m',
  ].map((heading) => [heading, per(60), 'heading']),
  ...[
    'Sum',
    'request_count',
    'REQUESTCOUNT',
    'calls per 5 min',
    'hits/5m',
    'Requests (per 5 minutes)',
    'Calls per interval',
  ].map((heading) => [heading, per(300), 'heading']),
  ...['hits', 'Calls', 'requests', 'Calls Offered'].map((heading) => [heading, per(300), 'guess']),
  ['browse', per(1), 'guess'],
  ['request rate', per(1), 'guess'],
  ['Count', (rate) => `${(300 * rate) / 1000}K`, 'heading'],
  ['Count (thousands)', (rate) => (300 * rate) / 1000, 'heading'],
  ['req/day', (rate) => `${(86400 * rate) / 1e6} Mil`, 'heading'],
  ['requests', (rate) => `${(60 * rate) / 1000}K req/min`, 'cells'],
])('a throughput headed "%s" %#', (heading, cell, basis) => {
  const { demand, columns, said } = fit(withThroughput(heading, cell), heading, 'cpu')
  expectClose(demand, 0.01)
  expect(columns[0].basis).toBe(basis)
  expect(said.includes(`"${heading}" names no unit`)).toBe(basis === 'guess')
})

test('a running total is differenced over each row’s own step, past a reset', () => {
  const totals = [500, 6500, 17000, 40, 25240, 29740]
  const text = table(
    'time,requests_total,cpu (%)',
    (rate, date, at) => `${iso(date)},${totals[at]},${busy(rate)}`,
  )
  for (const each of [text, newestFirst(text)]) {
    const { demand, said } = fit(each, 'requests_total', 'cpu', { units: [['requests_total', 'total']] })
    expectClose(demand, 0.01)
    expect(said).toContain('2 rows')
  }
})

const withUtilization = (heading, cell) =>
  table(`time,req/s,${heading}`, (rate, date) => `${iso(date)},${rate},${cell(busy(rate))}`)

test.each([
  ...[
    '%util',
    '% Processor Time',
    String.raw`\\HOST\Processor(_Total)\% Processor Time`,
    'CPU %',
    'cpu_pct',
    'CpuPercent',
    'Percentage CPU',
    'CPU % (host a)',
  ].map((heading) => [heading, (percent) => percent / 100, 1e-4, /^$/]),
  ...['%idle', '% Idle Time', 'cpu_idle_pct'].map((heading) => [
    heading,
    (percent) => 100 - percent,
    0.01,
    /^$/,
  ]),
  ['idle', (percent) => 1 - percent / 100, 0.01, /read as idle, from 0 to 1/],
  ['%usr', (percent) => percent, 0.01, /only part of the busy time/],
  ['CPU (cores)', (percent) => percent / 10, 0.1, /given 6 servers/],
  ['cpu_millicores', (percent) => 10 * percent, 0.01, /given 1 server/],
  ['CPU(cores)', (percent) => (percent === 40 ? 4 : `${100 * percent}m`), 0.1, /given 6 servers/],
  ['cpu', (percent) => `${percent}%`, 0.01, /^$/],
  ['cpu', (percent) => percent, 0.01, /percent busy. If it holds cores/],
  ['cpu', (percent) => percent / 100, 0.01, /If it holds percentages or cores/],
])('a utilisation headed "%s" %#', (heading, cell, expected, says) => {
  const { demand, said } = fit(withUtilization(heading, cell), 'req/s', heading)
  expectClose(demand, expected)
  expect(said).toMatch(says)
})

test('the user’s units, interval and servers come before any guess', () => {
  const text = table('hits,cpu', (rate) => `${60 * rate},${busy(rate) / 25}`)
  const { demand, station, said, found } = fit(text, 'hits', 'cpu', {
    units: [
      ['hits', 'count'],
      ['cpu', 'cores'],
    ],
    servers: [['cpu', 4]],
    interval: 60,
  })
  expectClose(demand, 0.04)
  expectClose(station.background, 0.05)
  expect(said).toBe('')
  expectClose(solve(modelFromFit(found)).stations.cpu.utilization, (5 + 172 / 6) / 100)
})

test.each(['NaN', '#N/A', '#DIV/0!', '+Inf'])('a row with %s is left out, aloud', (error) => {
  const { demand, said } = fit(
    withThroughput('Sum', (rate) => (rate === 20 ? error : 300 * rate)),
    'Sum',
    'cpu',
  )
  expectClose(demand, 0.01)
  expect(said).toContain(`1 row with an error left out, starting with ${error} in cell B3`)
})

test.each([
  [(at) => `0${at + 1}/05/2024`, /days and months/],
  [(at) => `10:${[10, 15, 22, 27, 40, 45][at]}`, /from 5 min to 13 min apart/],
  [(at) => `10:${10 + 5 * (at >> 1)}`, /the same time/],
])('a doubtful interval is said: %#', (stamp, says) => {
  const text = table('date,Count,cpu %', (rate, _, at) => `${stamp(at)},${rate},${busy(rate)}`)
  expect(fit(text, 'Count', 'cpu').said).toMatch(says)
})

test.each([
  ['x,cpu (host a),cpu (host b)\n1,2,3', {}, /matches 2 columns.*host a.*host b/],
  ['x,cpu %,cpu (host b)\n1,2,3', {}, /matches 2 columns/],
  ['x,cpu,cpu\n1,2,3', {}, /B1.*C1.*Rename one/],
  ['x (count),cpu\n1,2\n3,4', {}, /holds counts.*Give the interval/],
  ['x,cpu', {}, /no rows below/],
  ['x,cpu\n1,250', {}, /B2.*more than 100%.*cores/],
  ['x,cpu\n1,2', { units: [['x', 'cores']] }, /no unit for the throughput/],
  ['x,cpu (cores)\n1,3', { servers: [['cpu', 2]] }, /more than its 2 servers/],
])('what cannot be told is refused: %j', (text, more, says) => {
  expect(() => fit(text, 'x', 'cpu', more)).toThrow(says)
})

test('the window’s first guess leaves out times, names and latencies', () => {
  const text = table(
    'ts,host,requests,% Idle Time,latency (ms)',
    (rate, date) => `${+date},web,1.${rate}K req/s,${rate},9`,
  )
  expect(suggestedRoles(readTable({ content: text }))).toEqual([
    undefined,
    undefined,
    'throughput',
    'utilization',
    undefined,
  ])
})
