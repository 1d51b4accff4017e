import { describe, expect, test } from 'vitest'
import { analysisOf } from '../../src-shared/evaluation/analysis.js'
import { networkOf } from '../../src-shared/network/network.js'
import { EXAMPLES } from '../../src-shared/examples.js'
import { readModel, setParameters, solve, writeModel } from '../../src-shared/index.js'
import { contentsOf } from '../../src-shared/report/contents.js'
import { resultCsv } from '../../src-shared/report/csv.js'
import { reportHtml } from '../../src-shared/report/html.js'
import { summaryOf } from '../../src-shared/report/summary.js'
import { timeline } from '../../src-shared/index.js'
import { csvRows } from '../support/files.js'
import { delay, line, queue, reference, ring } from '../support/models.js'

const htmlOf = (model) => reportHtml(contentsOf(model, { explain: true, maxVisits: 20_000 }))
const withoutStyles = (html) => html.replace(/<style>.*?<\/style>/gs, '')
const disks = reference('open-cpu-two-disks')

describe.each(EXAMPLES)('the example $id', ({ id, text }) => {
  test('is a tidy file that solves without warnings, unless it is there to show one', () => {
    expect(writeModel(readModel(text))).toBe(text)
    const model = readModel(text)
    const warnings = id === 'retry-storm' ? [{ message: expect.stringContaining('collapse') }] : []
    expect(
      model.timeline ? timeline(model, { maxVisits: 1e5 }) : analysisOf(networkOf(model)).result,
    ).toMatchObject({ status: 'solved', ...(id !== 'burst-and-retry-storm' && { warnings }) })
  })
})

test.each([
  ...EXAMPLES.map(({ id, text }) => [id, readModel(text)]),
  ['a saturated model', setParameters(disks, { 'in.rate': 9 })],
  ['no arrivals', setParameters(disks, { 'in.rate': 0 })],
  ['no jobs', ring(0, [queue('a', 1)])],
  ['no service time', line(1, [queue('a', 0)])],
  ['only thinking', ring(3, [delay('a', 1, { think: true })])],
  ['only a delay', reference('open-delay-only')],
])('the report of %s has no broken value, script or outside reference', (_, model) => {
  const html = htmlOf(model)
  expect(withoutStyles(html)).not.toMatch(/NaN|undefined|Infinity|\bnull\b|<script/)
  expect(html).not.toMatch(/url\((?!data:|#)|href=|src=/)
})

test('a table too wide for the page is split, and loses no column', () => {
  const stations = Array.from({ length: 12 }, (_, k) => queue(`s${k}`, 0.1))
  const sweeps = [{ parameter: 'jobs.rate', values: [1, 2], metrics: stations.map(({ id }) => `${id}.jobs`) }]
  const heads = htmlOf({ ...line(1, stations), sweeps }).match(/<thead>.*?<\/thead>/gs)
  expect(Math.max(...heads.map((head) => head.split('</th>').length - 1))).toBeLessThanOrEqual(10)
  for (const { id } of stations) expect(heads.join()).toContain(`${id}: jobs`)
})

test('the summary says what a manager needs', () => {
  expect(summaryOf(disks, solve(disks)).join(' ')).toMatch(
    /4\.25 s.*8\.5 jobs.*saturates at 2\.5\/s, 25% above.*bottleneck is cpu, busy 80%/,
  )
  const overloaded = setParameters(disks, { 'in.rate': 3 })
  expect(summaryOf(overloaded, solve(overloaded)).join(' ')).toMatch(
    /overloaded.*below 2\.5\/s.*offered 120%/,
  )
})

test("users' text stays text in HTML and SVG", () => {
  const name = '<i a="b">&'
  const html = htmlOf({ ...line(1, [queue('a', 0.1, { name })]), name, notes: name })
  expect(html).not.toContain('<i ')
  expect(html).toContain('<text class="name" y="-35">&lt;i a=&quot;b&quot;&gt;&amp;</text>')
})

test('CSV keeps every digit, and names as text', () => {
  const names = ['=2+5', '+1', '-a', '@b', ' =c', '=d\ne', 'Café, "Ø"']
  const model = line(
    1,
    names.map((name, k) => queue(`s${k}`, 0.3, { name })),
  )
  const rows = csvRows(resultCsv(model, solve(model)))
  expect(rows.slice(0, 7).map(({ Name }) => Name)).toEqual([
    ...names.slice(0, 6).map((name) => `'${name}`),
    names[6],
  ])
  expect(rows[0]['Response time (s)']).toBeCloseTo(3 / 7, 15)
})
