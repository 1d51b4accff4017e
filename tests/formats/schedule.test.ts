import fc from 'fast-check'
import { expect, test } from 'vitest'
import { ModelError } from '../../src-shared/base/problems.js'
import { readGrid } from '../../src-shared/formats/table/read-grid.js'
import { holdsJobLog } from '../../src-shared/formats/table/job-log.js'
import { GapError, holdsSchedule, readSchedule } from '../../src-shared/formats/table/schedule.js'
import { damaged } from '../support/damage.js'
import { workbook } from '../support/workbook.js'

const CALLS = 'Interval,Calls offered\n08:00-08:30,60\n08:30-09:00,120\n09:00-09:30,180\n'
const read = (input, options = {}) =>
  readSchedule(readGrid(input, holdsSchedule), { kind: 'arrivals', ...options })
/** Rows are parted by "|" here, to keep a table on one line. */
const table = (text, options = {}) => read(text.replaceAll('|', '\n'), options)
const countsOf = ({ values, step }) => values.map((value) => Number((value * step).toPrecision(12)))
const warningsOf = ({ warnings }) => warnings.map(({ message }) => message).join('\n')
function faultOf(text, options = {}) {
  try {
    table(text, options)
  } catch (error) {
    expect(error).toBeInstanceOf(ModelError)
    return error
  }
  throw new Error('It was read.')
}

test('a plain table is read without a warning', () => {
  expect(read(CALLS)).toEqual({
    step: 1800,
    start: '08:00',
    values: [1 / 30, 1 / 15, 0.1],
    column: 'Calls offered',
    choices: ['Calls offered'],
    columns: { used: ['Interval', 'Calls offered'], unused: [] },
    unit: 'count',
    summary: '3 steps of 30 min from 08:00. "Calls offered" is a count in each step.',
    warnings: [],
  })
})

test.each([
  ['Time', '8:00 – 8:30 AM|8:30 – 9:00 AM|9:00 – 9:30 AM', '08:00', 1800],
  ['Time', '11:30-12:00 PM|12:00-12:30 PM|12:30-1:00 PM', '11:30', 1800],
  ['Time', '11:30-12:00 AM|12:00-12:30 AM|12:30 a.m.-1:00', '23:30', 1800],
  ['Time', '10am-11am|11am-noon|noon-1pm', '10:00', 3600],
  ['Time', '08:00-08:29|08:30-08:59|09:00-09:29', '08:00', 1800],
  ['Time', '08:00:00-08:14:59|08:15:00-08:29:59|08:30:00-08:44:59', '08:00', 900],
  ['Time', '08:00-08:04|08:04-08:08|08:08-08:12', '08:00', 240],
  ['Time', '08:00 to 08:30|08:30 to 09:00|09:00 to 09:30', '08:00', 1800],
  ['Time', '0800|0830|0900', '08:00', 1800],
  ['Time', '930|1000|1030', '09:30', 1800],
  ['Time', '0800-0830|0830-0900|0900-0930', '08:00', 1800],
  ['Time', '08.30|09.00|09.30', '08:30', 1800],
  ['Time', '08.30-09.00|09.00-09.30|09.30-10.00', '08:30', 1800],
  ['Heure', '8h30|9h|9h30', '08:30', 1800],
  ['Time', '23:00-23:30|23:30-00:00|00:00-00:30', '23:00', 1800],
  ['Time', '22:30-23:00|23:00-23:30|23:30-24:00', '22:30', 1800],
  ['Time', '22:30-23:00|23:00-23:30|23:30-23:59', '22:30', 1800],
  ['Time', '23:30|24:00|00:30', '23:30', 1800],
  ['Time', '08:00:10|08:00:20|08:00:30', '08:00:10', 10],
  ['Hour', '22|23|0', '22:00', 3600],
  ['Hour', '8.00|8.50|9.00', '08:00', 1800],
  ['Hour', '8-9|9-10|10-11', '08:00', 3600],
  ['Hour ending', '1|2|3', '00:00', 3600],
  ['Interval end', '00:00|00:30|01:00', '23:30', 1800],
  ['Start,End', '8:00,8:20|8:20,8:40|8:40,9:00', '08:00', 1200],
  ['Hour,Minute', '8,30|8,45|9,0', '08:30', 900],
  ['Hour,Time', '8,8:30|8,8:45|9,9:00', '08:30', 900],
  ['Elapsed (s)', '0|10|20', undefined, 10],
  ['Minute', '0|15|30', undefined, 900],
  ['Minutes', '0-5|5-10|10-15', undefined, 300],
  ['Time (mm:ss)', '00:30|01:00|01:30', undefined, 30],
  ['t', '0 s|30 s|1 min', undefined, 30],
  ['When', '2026-03-02T08:00:00Z|2026-03-02T08:05:00Z|2026-03-02T08:10:00Z', '2026-03-02 08:00', 300],
  ['When', '2026-03-29T01:00+01:00|2026-03-29T03:00+02:00|2026-03-29T04:00+02:00', '2026-03-29 01:00', 3600],
  ['When', '2026-03-02 08:00-08:30|2026-03-02 08:30-09:00|2026-03-02 09:00-09:30', '2026-03-02 08:00', 1800],
  ['When', '3/13/2026 11:00 PM|3/14/2026|3/14/2026 1:00 AM', '2026-03-13 23:00', 3600],
  ['Date,Time', '02.03.2026,23:00|03.03.2026,00:00|,01:00', '2026-03-02 23:00', 3600],
  ['Date,Time', '2 Mar 2026,23:00|,00:00|,01:00', '2026-03-02 23:00', 3600],
  ['Date,Hour', '20260302,22|20260302,23|20260303,0', '2026-03-02 22:00', 3600],
  ['Day,Time', 'Sunday,23:00|Monday,00:00|Monday,01:00', '23:00', 3600],
  ['Day,Hour', '1,23|2,0|2,1', '23:00', 3600],
  ['Time', 'Fri 23:30|Sat 00:00|Sat 00:30', '23:30', 1800],
  ['Date', '2026-02-27|2026-02-28|2026-03-01', '2026-02-27 00:00', 86400],
  ['Date', '31 Dec|1 Jan|2 Jan', undefined, 86400],
  ['Day', 'Sat|Sun|Mon', undefined, 86400],
  ['timestamp', '1772438400|1772438460|1772438520', '2026-03-02 08:00', 60],
  ['timestamp', '1772438400000|1772438415000|1772438430000', '2026-03-02 08:00', 15],
  ['Time', '46083.33333|46083.35417|46083.375', '2026-03-02 08:00', 1800],
  ['Time', '0.333333|0.354167|0.375', '08:00', 1800],
])('%s: %s', (heading, times, start, step) => {
  const rows = times.split('|').map((time, at) => `${time},${[7, 30, 12][at]}`)
  const schedule = table([`${heading},Calls`, ...rows].join('|'))
  expect([schedule.start, schedule.step, countsOf(schedule)]).toEqual([start, step, [7, 30, 12]])
})

test.each([
  ['no headings', '08:00,1200|09:00,30|10:00,12'],
  ['hours and no headings', '8\t1200|9\t30|10\t12'],
  ['newest first', 'Time,Calls|10:00,12|09:00,30|08:00,1200'],
  ['a title and totals', 'Report|Queue,12|Time,Calls|8:00,1200|9:00,30|10:00,12|Total,1242|Average,414'],
  ['a title and no headings', 'My calls|8:00,1200|9:00,30|10:00,12'],
  ['a footer', 'Time,Calls|8:00,1200|9:00,30|10:00,12|Printed on 2 March'],
  ['labels', 'Band,Time,Calls,Note|Peak,8:00,1200,|Low,9:00,30,peak|Low,10:00,12,'],
  ['times across', 'Time,08:00,09:00,10:00,Total|Agents,3,4,5,12|Calls,1200,30,12,1242'],
  ['times across, unlabelled', '08:00\t09:00\t10:00|1200\t30\t12'],
  ['hours across', 'Hour,8,9,10|Calls,1200,30,12'],
  ['grouped thousands', 'Time,Calls|8:00,"1,200"|9:00,30|10:00,12'],
  ['decimal commas', 'Zeit;Anrufe|08.00;1.200|09.00;30|10.00;12'],
  ['a rate', 'Time,Calls/min|8:00,20|9:00,0.5|10:00,0.2'],
  ['a row of units', 'Time,Calls|,/min|8:00,20|9:00,0.5|10:00,0.2'],
  ['rates in the cells', 'Time,Load|8:00,20/min|9:00,30/h|10:00,6 per 30 min'],
  [
    'other columns',
    'Time,Agents,AHT,Calls answered,Calls abandoned,Calls offered,SL %|8:00,3,3:20,1,2,1200,80%|9:00,3,3:10,1,2,30,80%|10:00,3,3:00,1,2,12,#N/A',
  ],
])('%s', (_, text) => {
  const schedule = table(text)
  expect([schedule.start, schedule.step, countsOf(schedule)]).toEqual(['08:00', 3600, [1200, 30, 12]])
})

test.each([
  ['days as columns', 'Time,Mon,Tue,Total|00:00,1,4,5|08:00,2,5,7|16:00,3,6,9'],
  ['dates as columns', 'Hour,2026-03-02,2026-03-03|0,1,4|8,2,5|16,3,6'],
  ['days as rows', ',00:00,08:00,16:00|Mon,1,2,3|Tue,4,5,6'],
  ['times that repeat', 'Time,Calls|00:00,1|08:00,2|16:00,3|00:00,4|08:00,5|16:00,6'],
  ['days as sections', 'Time,Calls|Monday|00:00,1|08:00,2|16:00,3|Tuesday|00:00,4|08:00,5|16:00,6'],
  [
    'the newest day first',
    'Date,Time,Calls|2026-03-03,00:00,4|,08:00,5|,16:00,6|2026-03-02,00:00,1|,08:00,2|,16:00,3',
  ],
])('%s', (_, text) => {
  const schedule = table(text)
  expect([schedule.step, countsOf(schedule)]).toEqual([28800, [1, 2, 3, 4, 5, 6]])
})

test.each([
  ['by time', 'Time,Queue,Calls|8:00,Billing,1|8:00,Claims,10|9:00,Billing,2|9:00,Claims,20'],
  ['by queue', 'Skill,Time,Calls|Billing,8:00,1|Billing,9:00,2|Claims,8:00,10|Claims,9:00,20'],
  ['newest first', 'Time,Desk,Calls|9:00,Billing,2|9:00,Claims,20|8:00,Billing,1|8:00,Claims,10'],
  [
    'with totals',
    'Time,Queue,Calls|8:00,Billing,1|8:00,Claims,10|8:00,Total,11|9:00,Billing,2|9:00,Claims,20|9:00,All queues,22|9:00,Claims subtotal,20',
  ],
  [
    'with one date',
    'Date,Time,Queue,Calls|2026-03-02,8:00,Billing,1|,8:00,Claims,10|,9:00,Billing,2|,9:00,Claims,20',
  ],
])('queues as rows are added up, or one is chosen: %s', (_, text) => {
  const all = table(text)
  expect([all.start.slice(-5), countsOf(all)]).toEqual(['08:00', [11, 22]])
  expect(warningsOf(all)).toMatch(/"Billing" and "Claims" were added up/)
  expect(all.choices.slice(0, 3)).toEqual(['Calls', 'Billing', 'Claims'])
  expect(countsOf(table(text, { column: 'Calls' }))).toEqual([11, 22])
  const one = table(text, { column: 'claims' })
  expect([one.column, countsOf(one), one.columns.unused]).toEqual(['Claims', [10, 20], []])
  expect(faultOf(text, { column: 'Sales' }).message).toMatch(/"Billing"/)
})

test.each([
  ['Time,Queue,Calls|9:00,a,2|10:00,a,3|8:00,b,10|9:00,b,20', [10, 22, 3]],
  [
    'Time,Queue,Calls|2026-03-03 00:00,a,2|2026-03-03 01:00,a,3|2026-03-02 23:00,b,10|2026-03-03 00:00,b,20',
    [10, 22, 3],
  ],
  ['Time,Queue,Calls|23:00,a,1|23:00,b,10|0:00,b,20|1:00,a,3|1:00,b,30', [11, 20, 33]],
  ['Time,Skill ID,Volume|8:00,701,1|8:00,702,10|9:00,701,2', [11, 2]],
  ['Time,Site,Queue,Calls|8:00,N,a,1|8:00,S,a,10|8:00,S,b,100|9:00,N,a,2', [111, 2]],
])('a queue may lack a row: %s', (text, counts) => {
  const schedule = table(text)
  expect(countsOf(schedule)).toEqual(counts)
  expect(warningsOf(schedule)).toMatch(/no row for a step/)
})

test('rows that are no queues are not added up', () => {
  const measures = 'Time,Metric,Value|8:00,Offered,9|8:00,Answered,8|9:00,Offered,7|9:00,Answered,6'
  expect(faultOf(measures).message).toMatch(/"Offered" and "Answered", which are not queues/)
  expect(countsOf(table(measures, { column: 'Offered' }))).toEqual([9, 7])
  expect(faultOf('Time,Queue,Calls|8:00,a,1|8:00,b,2|8:00,,3').message).toMatch(/B4.*blank/)
  const twice = 'Time,Queue,Calls|8:00,a,1|8:00,b,2|9:00,a,3|9:00,b,4|9:00,b,4'
  expect(faultOf(twice).message).toMatch(/Row 6.*repeated/)
  expect(countsOf(table('Tag,Time,Calls|Mo,0:00,1|Mo,12:00,2|Di,0:00,3|Di,12:00,4'))).toEqual([1, 2, 3, 4])
})

test('a column and a queue can be chosen together', () => {
  const text = 'Time,Queue,Offered,Answered|8:00,a,2,1|8:00,b,20,10|9:00,a,4,3|9:00,b,40,30'
  const schedule = table(text, { column: 'Answered: b' })
  expect([schedule.column, countsOf(schedule)]).toEqual(['Answered: b', [10, 30]])
  expect(schedule.choices).toContain(schedule.column)
})

test('every column that is not used is named, and handle times for what they are', () => {
  const schedule = table('Time,Calls,Avg Handle Time,Longest delay,|8:00,1,180,0:45,x|9:00,2,200,1:10,y')
  const unused = ['Avg Handle Time', 'Longest delay', 'Column E']
  expect(schedule.columns).toEqual({ used: ['Time', 'Calls'], unused })
  expect(warningsOf(schedule)).toMatch(
    /"Longest delay" and "Column E".\n"Avg Handle Time" holds handle times/,
  )
})

test('one day of several can be chosen', () => {
  const schedule = table('Time,Mon,Tue|08:00,1,4|09:00,2,5', { column: 'tue' })
  expect([schedule.choices, schedule.column, countsOf(schedule)]).toEqual([['Mon', 'Tue'], 'Tue', [4, 5]])
})

test.each([
  ['h:mm', 0, '08:00'],
  ['h:mm AM/PM', 0, '08:00'],
  ['yyyy-mm-dd h:mm', 46083, '2026-03-02 08:00'],
  [undefined, 0, '08:00'],
  [undefined, 46083, '2026-03-02 08:00'],
])("a workbook's times as %s from day %i", (format, day, start) => {
  const rows = [16, 17, 18].map((halves) => [{ value: day + halves / 48, format }, halves])
  const schedule = read(workbook([['Notes'], [1, 2], [3, 4]], [['Time', 'Calls'], ...rows]))
  expect([schedule.start, schedule.step, countsOf(schedule)]).toEqual([start, 1800, [16, 17, 18]])
})

test.each([
  '950|1200|1350',
  '950\t1200\t1350',
  '950,1200,1350',
  'Calls|950|1,200|1,350',
  'Step,Calls|1,950|2,1200|3,1350',
])('without times, %j needs a step', (text) => {
  const schedule = table(text, { step: 600 })
  expect([schedule.start, schedule.step, countsOf(schedule)]).toEqual([undefined, 600, [950, 1200, 1350]])
  expect(faultOf(text).message).toMatch(/length/)
})

test('the options say what the table does not', () => {
  expect(table('Time,Calls|8:00,90', { step: 900 }).values).toEqual([0.1])
  expect(read(CALLS, { step: 5 }).step).toBe(1800)
  expect(read(CALLS, { unit: '/min' })).toMatchObject({ values: [1, 2, 3], unit: '/min' })
  expect(table('Time,rps|8:00,60|8:01,6', { unit: 'count' }).values).toEqual([1, 0.1])
  expect(table('Time;rps|8:00;1,200|8:01;6', { decimal: '.' }).values).toEqual([1200, 6])
})

test('servers are whole numbers', () => {
  const kind = 'servers'
  expect(table('Time,Calls,Agents|8:00,60,0|8:30,90,12', { kind })).toMatchObject({
    values: [0, 12],
    column: 'Agents',
    warnings: [{ message: 'Not used: the column "Calls".' }],
  })
  expect(faultOf('Time,Agents|8:00,2|8:30,2.5', { kind }).message).toMatch(/B3.*whole number/)
  expect(faultOf(CALLS, { kind }).message).toMatch(/no column of servers/)
})

test.each([
  ['Time,Sales calls,Support calls|8:00,1,2|9:00,3,4', /"Sales calls", but could be in "Support calls"/],
  ['Time,Load|8:00,1|9:00,3', /"Load" was read as a count/],
  ['Time,Answered|8:00,1|9:00,3', /gave up/],
  ['Date,Calls|03/02/2026,1|03/03/2026,3', /month first/],
  ['Calls per hour|Time,Mon|8:00,1|8:30,3', /read as a rate/],
  ['Hour,Calls|1,5|2,5|' + Array.from({ length: 22 }, (_, at) => `${at + 3},5`).join('|'), /Hour ending/],
])('a guess is told: %s', (text, warning) => {
  expect(warningsOf(table(text))).toMatch(warning)
})

test.each([
  ['Time,Calls|8:00,1|8:30,2|9:30,3', /Row 4.*09:00 to 09:30/, [1, 2, 0, 3]],
  ['Time,Calls|8:00-8:30,1|9:00-9:30,3', /Row 3.*08:30 to 09:00/, [1, 0, 3]],
  ['Time,Calls|8:00,|8:30,2|9:00,3', /Cell B2.*blank/, [0, 2, 3]],
  ['Time,Mon,Tue|6:00,1,3|12:00,2,4', /Cell C2.*Monday 18:00 to Tuesday 06:00/, [1, 2, 0, 0, 3, 4]],
  ['Time,Calls|6:00,1|12:00,2|6:00,3|12:00,4', /Row 4.*18:00 to 06:00/, [1, 2, 0, 0, 3, 4]],
  ['Calls|1||3', /Cell A3.*blank/, [1, 0, 3]],
])('a gap is named, or filled on request: %s', (text, message, counts) => {
  const fault = faultOf(text, { step: 60 })
  expect(fault).toBeInstanceOf(GapError)
  expect(fault.message).toMatch(message)
  const schedule = table(text, { step: 60, fillGaps: true })
  expect(countsOf(schedule)).toEqual(counts)
  expect(warningsOf(schedule)).toMatch(message)
})

test.each([
  ['8:00-8:30,1|8:15-8:45,2', /Row 3.*overlaps row 2/],
  ['8:00,1|8:30,2|8:30,3', /Row 4.*repeated/],
  ['8:00,1|8:30,2|9:00,2|9:45,3', /Row 5.*45 min.*30 min/],
  ['8:00-8:30,1|8:30-9:00,2|9:00-10:00,3', /Row 4.*lasts 1 h/],
  ['7:00,1|7:30,1|8:00,1|8:30,1|9:00,1|10:00,1|11:00,1|12:00,1', /Row 7.*one length/],
  ['8:00,1|9:00,2|8:30,3|9:30,4', /Row 4.*in order/],
  ['12:00,1|12:30,2|1:00,3', /Row 4.*AM or PM/],
  ['8:00,1|8:30,2|9:30,-3', /B4.*negative/],
  ['8:00,#DIV/0!|8:30,2|9:00,3', /B2.*#DIV/],
  ['8:00,many|8:30,2|9:00,3', /B2.*not a number/],
  ['8:0O,1|8:30,2|9:00,3', /A2.*not a time/],
  ['8:00,1|8:30,2|,3', /A4.*no time/],
  ['8:00,1|8:30,1,200', /Row 3 has 3 cells/],
  ['8:00,5/h|8:30,2', /B2.*unit/],
  ['2026-02-28,1|2026-02-29,2', /Row 3.*calendar/],
  ['0,1|30,2|60,3', /no unit/],
  ['2026-01-01 00:00,1|2026-01-01 00:01,2|2027-01-01 00:00,3', /525,601 is past the limit of 10,000/],
])('filling gaps does not mend %s', (rows, message) => {
  for (const fillGaps of [false, true]) {
    const fault = faultOf(`Time,Calls|${rows}`, { fillGaps })
    expect(fault).not.toBeInstanceOf(GapError)
    expect(fault.message).toMatch(message)
  }
})

test.each([
  ['Time,Arrival rate|8:00,1|9:00,2', /no unit/],
  ['Time,Cumulative calls|8:00,1|9:00,2', /running total/],
  ['Time,AHT|8:00,1|9:00,2', /no column of arrivals/],
  ['Time,8:00,9:00,10:00|Calls,1,x,3', /Cell C2/],
])('%s is refused', (text, message) => {
  expect(faultOf(text).message).toMatch(message)
})

test('the limit on steps', () => {
  const seconds = (count) => `Second,Calls|${Array.from({ length: count }, (_, at) => `${at},1`).join('|')}`
  expect(table(seconds(10_000)).values).toHaveLength(10_000)
  expect(faultOf(seconds(10_001)).message).toMatch(/10,001 is past the limit/)
  expect(faultOf(seconds(100_000)).message).toMatch(/100,000 is past the limit/)
})

test.each([
  [CALLS, true],
  ['Time,Agents\n8:00,1\n8:30,2\nsoon,3', true],
  ['Station,Service time (ms),Visits\ncpu,80,5\ndisk,150,2', false],
  ['Station,Time (s),Visits\ncpu,8,5\ndisk,9,2', false],
  ['From,To,Probability\n1,2,0.5\n2,3,1\n3,4,1', false],
  ['Tier,Time (s),Calls\nedge,1,4\napi,2,5\nstore,3,6', false],
  ['Phase,Time (s),Calls\nwarm,0,4\npeak,60,5\ncool,120,6', true],
  ['60\n120', false],
  ['Notes', false],
])('holdsSchedule(%j)', (text, holds) => {
  expect(holdsSchedule(readGrid(text))).toBe(holds)
})

test.each([
  ['Ticket ID,Opened,Priority|71,2026-03-02,1|72,2026-03-02,3|73,2026-03-03,2', true],
  ['Began,Talk (s)|9:00:12,80|9:00:50,200|9:04:31,45|9:04:40,90|9:11:02,61', true],
  ['Began,Line|9:00:12,a|9:00:50,b|9:04:31,a|9:04:40,a|9:11:02,b', true],
  ['ts,status|1772438400120,200|1772438400310,200|1772438401950,500|1772438402000,200', true],
  ['Began,Calls,Talk (s)|9:00:12,3,80|9:00:50,4,200|9:04:31,1,45|9:04:40,2,90', false],
  ['Time,Latency (ms)|9:00:01,80|9:01:00,200|9:02:02,45|9:03:01,90|9:04:01,61', false],
  ['Time,CPU %|9:00:12,80|9:00:50,20|9:04:31,45|9:04:40,90|9:11:02,61', false],
  ['Start,End,Sales|9:00,9:30,5|9:30,10:00,6|13:00,13:30,7|17:00,17:30,1', false],
  ['Station,Time (s)|a,1|b,2', false],
])('holdsJobLog(%j)', (text, holds) => {
  expect(holdsJobLog(readGrid(text.replaceAll('|', '\n')))).toBe(holds)
  if (holds) expect(faultOf(text).message).toMatch(/a row for each call/)
})

const iso = (minutes) => new Date(Date.UTC(2026, 11, 30, 0, minutes)).toISOString()
const clock = (minutes) => iso(minutes).slice(11, 16)
const twelve = (minutes) =>
  `${Math.floor(minutes / 60) % 12 || 12}:${clock(minutes).slice(3)} ${minutes % 1440 < 720 ? 'AM' : 'PM'}`
const SPELLINGS = [
  (from) => clock(from),
  (from) => twelve(from),
  (from) => clock(from).replace(':', ''),
  (from) => clock(from).replace(':', 'h'),
  (from) => iso(from),
  (from) => String(Date.parse(iso(from)) / 1000),
  (from) => `${iso(from).slice(0, 10).split('-').reverse().join('/')} ${clock(from)}`,
  (from) => `${new Date(iso(from)).toUTCString().slice(0, 3)} ${twelve(from)}`,
  (from, to) => `${clock(from)}-${clock(to)}`,
  (from, to) => `${clock(from)} to ${clock(to - 1)}`,
  (from, to) => `${twelve(from).slice(0, -3)} – ${twelve(to)}`,
]

test('a schedule reads back, however it is written', () => {
  const written = fc.record({
    start: fc.integer({ min: 0, max: 95 }).map((quarters) => 15 * quarters),
    step: fc.constantFrom(5, 15, 30, 60),
    counts: fc.array(fc.nat(5000), { minLength: 2, maxLength: 60, size: 'max' }),
    spelling: fc.nat(SPELLINGS.length - 1),
    delimiter: fc.constantFrom(',', ';', '\t'),
    isReversed: fc.boolean(),
    isAcross: fc.boolean(),
    hasTitle: fc.boolean(),
    hasTotal: fc.boolean(),
  })
  fc.assert(
    fc.property(written, ({ start, step, counts, spelling, delimiter, ...form }) => {
      const body = counts.map((count, at) => [
        SPELLINGS[spelling](start + at * step, start + (at + 1) * step),
        count,
      ])
      if (form.isReversed) body.reverse()
      const rows = [['Time', 'Calls'], ...body, ...(form.hasTotal ? [['Total', 1]] : [])]
      const lines = form.isAcross ? [0, 1].map((column) => rows.map((row) => row[column])) : rows
      const schedule = read(
        (form.hasTitle ? 'Week 53\n\n' : '') + lines.map((line) => line.join(delimiter)).join('\n'),
      )
      expect([schedule.start?.slice(-5), schedule.step, countsOf(schedule)]).toEqual([
        clock(start),
        60 * step,
        counts,
      ])
    }),
    { seed: 1, numRuns: 400 },
  )
})

test('a damaged table is read or refused', () => {
  const samples = [
    CALLS,
    'Date;Start;End;Calls/hour\n02/03/2026;8:00 AM;9:00 AM;1,5\n;9:00 AM;10:00 AM;2\nTotal;;;3,5\n',
    'Hour,Mon,Tue\n8,1,2\n9,3,4\n10,5,6\n',
    'Time,08:00,08:30,09:00\nCalls,1,2,3\nAgents,4,5,6\n',
    'rps,timestamp\n1,1772438400\n2,1772438460\n3,1772438520\n',
    '60\n120\n180\n',
  ]
  const options = fc.record({
    kind: fc.constantFrom('arrivals', 'servers'),
    fillGaps: fc.boolean(),
    step: fc.constantFrom(undefined, 60),
  })
  fc.assert(
    fc.property(fc.oneof(...samples.map(damaged)), options, (text, chosen) => {
      try {
        const { step, values } = read(text, chosen)
        expect(step > 0 && values.length > 0).toBe(true)
        expect([step, ...values].filter((value) => !(value >= 0 && value < Infinity))).toEqual([])
      } catch (error) {
        if (!(error instanceof ModelError)) throw error
        expect(error.message).not.toMatch(/undefined/)
        if (error instanceof GapError) read(text, { ...chosen, fillGaps: true })
      }
    }),
    { seed: 1, numRuns: 1000 },
  )
})
