import fc from 'fast-check'
import { expect, test } from 'vitest'
import { logToolOf, readLog, streamLoadLog } from '../../src-shared/formats/load-tests/read-load-test.js'
import { RequestSums } from '../../src-shared/formats/load-tests/request-sums.js'
import { readDelimited } from '../../src-shared/formats/table/grid.js'
import { ModelError, readLoadTest } from '../../src-shared/index.js'
import { damaged } from '../support/damage.js'
import { gatling, jmeter, k6, locust, STEPS, usl } from '../support/load-tests.js'
import { expectClose } from '../support/numbers.js'

const saidBy = ({ warnings }) => warnings.map(({ message }) => message).join('\n')

function expectCurve({ points }, tolerance, { share = 1, machines = 1 } = {}) {
  expect(points.map(({ users }) => users)).toEqual(STEPS.map((users) => machines * users))
  points.forEach(({ throughput }, at) => expectClose(throughput, share * usl(STEPS[at]), tolerance))
}

const [HEADINGS, ...SAMPLES] = jmeter().split('\n')

/** JMeter's log with other rows in place of each. */
function rewritten(rowsOf, moreHeadings = '') {
  const rows = SAMPLES.flatMap((line) => {
    const [start, elapsed, , , , thread, , , , users] = line.split(',')
    const row = ({
      label = 'Home',
      from = 0,
      to = 1,
      message = 'OK',
      count = users,
      name = thread,
      more = '',
    } = {}) => {
      const [first, last] = [from, to].map((share) => Math.round(share * Number(elapsed)))
      return `${Number(start) + first},${last - first},${label},200,${message},${name},text,true,${count},${count}${more}`
    }
    return rowsOf(row, thread)
  })
  return [HEADINGS + moreHeadings, ...rows].join('\n')
}

const TRANSACTION = '"Number of samples in transaction : 1, number of failing samples : 0"'

test.each([
  [
    'redirects',
    (row) => [row(), row({ label: 'Home-0', to: 0.5 }), row({ label: 'Home-1', from: 0.5 })],
    /3,720 sub-results/,
  ],
  [
    'resources by URL',
    (row) => [row(), row({ label: 'https://shop.example/a.css', from: 0.2, to: 0.6 })],
    /1,860 sub-results/,
  ],
  [
    'resources from a pool',
    (row) => [row(), row({ label: 'Home-1-0', name: 'Pool-3', count: '0' })],
    /1,860 sub-results/,
  ],
  [
    'a transaction after its request',
    (row) => [row(), row({ label: 'Buy', message: TRANSACTION })],
    /1,860 rows of transaction/,
  ],
  [
    'a transaction as a parent',
    (row) => [row({ label: 'Buy', message: TRANSACTION }), row(), row({ label: 'Home-0' })],
    /sub-results.*\n.*transaction/,
  ],
  ['only transactions', (row) => [row({ label: 'Buy', message: TRANSACTION })], /^$/],
])('a JMeter sample counts once: %s', (_, rowsOf, says) => {
  const read = readLoadTest(rewritten(rowsOf))
  expectCurve(read, 0.001)
  expect(saidBy(read)).toMatch(says)
})

test('a sampler that is only named like a sub-result counts', () => {
  const log = rewritten((row) => [row({ to: 0.5 }), row({ label: 'Home-1', from: 0.5 })])
  expectCurve(readLoadTest(log), 0.001, { share: 2 })
})

test('the users of several machines are added up, by Hostname or by the threads’ names', () => {
  const byColumn = rewritten((row) => [',a', ',b', ',c'].map((more) => row({ more })), ',Hostname')
  const byName = rewritten((row, thread) =>
    [1, 2, 3].map((at) => row({ name: `10.0.0.${at}:1099-${thread}` })),
  )
  for (const read of [
    readLoadTest(byColumn),
    readLoadTest(byColumn, { users: 'threadName' }),
    readLoadTest(byName),
  ])
    expectCurve(read, 0.001, { share: 3, machines: 3 })
})

test('a row stands for SampleCount requests, of which ErrorCount failed', () => {
  const read = readLoadTest(rewritten((row) => row({ more: ',10,2' }), ',SampleCount,ErrorCount'))
  expectCurve(read, 0.001, { share: 8 })
  expect(saidBy(read)).toMatch(/SampleCount.*\n.*\(20%\)/)
})

test('a log gives the same in pieces of any size, in UTF-16, and as a sheet', async () => {
  const text = `${rewritten((row) => row({ message: '"Très\r\n""bien"", merci"' })).replace(/(?<!\r)\n/g, '\r\n')}\r\n17410`
  const whole = readLoadTest(text)
  expectCurve(whole, 0.001)
  expect(saidBy(whole)).toBe('1 row without a time or a count left out, starting with row 1862.')
  expect(readLog(readDelimited(text))).toEqual(whole)
  for (const [bytes, size] of [
    [Buffer.from(text), 7],
    [Buffer.from(`\uFEFF${text}`, 'utf16le'), 4099],
  ] as const) {
    async function* pieces() {
      yield await Promise.resolve(bytes.subarray(0, 1))
      for (let at = 1; at < bytes.length; at += size) yield bytes.subarray(at, at + size)
    }
    expect(await streamLoadLog(pieces())).toEqual(whole)
  }
})

test('the sums of a long test are coarser, and lose no request', () => {
  const sums = new RequestSums()
  for (let end = 0; end < 500_000; end++) sums.add(end - 5, end, 1, end % 2)
  expect(sums.byEnd()).toHaveLength(125_000)
  expect(sums.runningTotal()(400_000)).toBe(200_000)
})

/** The history of a master whose workers each report every 3 s, at these offsets. */
function distributed(usersBySecond, offsets) {
  const totalAt = (second) =>
    usersBySecond.slice(0, Math.max(0, second)).reduce((sum, users) => sum + usl(users), 0)
  const rows = usersBySecond.map((users, second) => {
    const reported = offsets.map((offset) => totalAt(second - ((second + offset) % 3)) / offsets.length)
    return `${1_741_000_000 + second},${users},,Aggregated,0,0,9,${Math.round(reported.reduce((a, b) => a + b))},0`
  })
  return [locust().split('\n')[0], ...rows].join('\n')
}

test.each([[[0]], [[1]], [[0, 1, 2]], [[0, 0, 2]]])('Locust’s workers report late: %j', (offsets) => {
  const steps = STEPS.flatMap((users) => Array(20).fill(users))
  expectCurve(readLoadTest(distributed(steps, offsets)), offsets.join() === '0,0,2' ? 0.05 : 0.003)
})

test('one number of users is refused after a quick ramp, and doubted after a slow one', () => {
  const rampOf = (step) => [
    ...Array.from({ length: 30 / step }, (_, at) => step * (at + 1)),
    ...Array(200).fill(30),
  ]
  expect(saidBy(readLoadTest(locust(rampOf(1))))).toMatch(
    /only one number of users for long \(30, at 71.6\/s\).*ramp/,
  )
  // A server that completes 20 a second, whose 30 users start within half a second.
  const rows = Array.from({ length: 400 }, (_, at) => {
    const end = 50 * (at + 1)
    return `${1_741_000_000_000 + Math.max(0, end - 1500)},${Math.min(end, 1500)},Home,${Math.min(30, 3 * (at + 1))}`
  })
  expect(() => readLoadTest(['timeStamp,elapsed,label,allThreads', ...rows].join('\n'))).toThrow(
    /only one number of users for long \(30, at 20\/s\).*too short/,
  )
})

test.each([
  {},
  { stamp: (time) => time },
  { stamp: (time) => `${time}000000` },
  { stamp: (time) => new Date(time).toISOString() },
  { isJson: true },
])('a k6 log: %#', (style) => {
  const read = readLoadTest(k6({ ...style, failing: 10 }))
  expectCurve(read, 0.01, { share: 0.9 })
  expect(saidBy(read)).toMatch(/^\S+ requests failed \(10%\)/)
})

test('k6’s iterations count where there is no HTTP, and any counter when it is named', () => {
  expect(saidBy(readLoadTest(k6({ counter: 'iterations' })))).toContain('that of iterations')
  expectCurve(readLoadTest(k6({ counter: 'orders', isJson: true }), { throughput: 'orders' }), 0.01)
})

test.each([false, true])('a Gatling log, with ids: %s', (hasIds) => {
  const read = readLoadTest(gatling({ hasIds, failing: 10 }))
  expectCurve(read, 0.003, { share: 0.9 })
  expect(saidBy(read)).toMatch(/^186 requests failed/)
})

test('a Gatling user that is replaced at once is no change of load', () => {
  const log = gatling().replace(
    /^REQUEST.*\t(\d{12}[05])\tOK.*/gm,
    (line, end) => `USER\tShop\tEND\t${Number(end) - 9}\nUSER\tShop\tSTART\t${Number(end) - 6}\n${line}`,
  )
  expectCurve(readLoadTest(log), 0.003)
})

const BINARY = '\0\0\0\0\x063.13.5\0\0\0\0\x0ashop.Steps'

test.each([
  [jmeter(), 'JMeter'],
  [k6(), 'k6'],
  [k6({ isJson: true }), 'k6'],
  [gatling(), 'Gatling'],
  [BINARY, 'Gatling'],
  [locust(), undefined],
  ['metric_name,timestamp,metric_value\ncpu,1741000000,0.5', undefined],
  ['{"resourceSpans":[]}', undefined],
  ['', undefined],
])('a log is told by its beginning: %#', (text, tool) => {
  expect(logToolOf(text.slice(0, 2000))).toBe(tool)
})

test.each([
  [Buffer.from(BINARY), {}, /binary simulation.log.*make a table/],
  [gatling().replace(/^USER.*/gm, ''), {}, /no USER lines/],
  [gatling(), { users: 'N' }, /its own users/],
  [k6().replace(/^vus,.*/gm, ''), {}, /metric vus/],
  [k6() + k6().replace(/.*/, ''), {}, /several machines/],
  [k6(), { throughput: 'orders' }, /no values of orders/],
  [k6(), { interval: 60 }, /no unit or interval/],
  [jmeter(), { sheet: 'Runs' }, /not a workbook/],
  [jmeter().replace(/^\d{13}/gm, '1.741E+12'), {}, /A2.*rounded/],
  [`${jmeter()}\n1741000099000,soon,Home`, {}, /B1862.*"soon" is not a number/],
  [`${jmeter()}\n1741000099000,5,"Home`, {}, /Row 1862 has a quotation mark/],
])('a log that cannot be read says why: %#', (content, options, says) => {
  expect(() => readLoadTest(content, options)).toThrow(says)
})

test('a damaged log of k6 or Gatling gives finite points or is refused', () => {
  const logs = [k6(), k6({ isJson: true }), gatling()].map((text) => damaged(text.slice(0, 12_000)))
  fc.assert(
    fc.property(fc.oneof(...logs), (text) => {
      try {
        for (const { users, throughput } of readLoadTest(text).points)
          expect(users + throughput).toSatisfy(Number.isFinite)
      } catch (error) {
        if (!(error instanceof ModelError)) throw error
      }
    }),
    { seed: 4, numRuns: 100 },
  )
})
