import fc from 'fast-check'
import { strToU8, zipSync } from 'fflate'
import { expect, test } from 'vitest'
import { writeCsv } from '../../src-shared/formats/csv.js'
import { importModel, solve } from '../../src-shared/index.js'
import { damaged, expectReadOrRefused } from '../support/damage.js'
import { reference } from '../support/models.js'
import { expectClose, expectTree } from '../support/numbers.js'

const CLEAN = 'Station,Service time (ms),Visits\nCafé,80,5\ndisk1,150,2.5\ndisk2,200,1.5\n'
const read = (input, load = { rate: 2 }) => importModel(input, load)
const timeOf = (input, load) => solve(read(input, load).model).classes.jobs.responseTime

function workbook(rows) {
  const strings = rows.flat().filter((cell) => typeof cell === 'string')
  const cell = (value, r) =>
    typeof value === 'string'
      ? `<c r="${r}" t="s"><v>${strings.indexOf(value)}</v></c>`
      : `<c r="${r}" s="${value.percent ? 1 : 0}"><f>1+1</f><v>${value.percent ?? value}</v></c>`
  const parts = {
    'xl/workbook.xml': '<workbook><sheets><sheet name="One" r:id="a"/></sheets></workbook>',
    'xl/_rels/workbook.xml.rels':
      '<Relationships><Relationship Id="a" Target="worksheets/one.xml"/></Relationships>',
    'xl/sharedStrings.xml': `<sst>${strings.map((text) => `<si><r><t>${text}</t></r></si>`).join('')}</sst>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="10"/></cellXfs></styleSheet>',
    'xl/worksheets/one.xml': `<worksheet><sheetData>${rows.map((row, i) => `<row r="${i + 3}">${row.map((value, j) => cell(value, `${'BCDEF'[j]}${i + 3}`)).join('')}</row>`).join('')}</sheetData></worksheet>`,
  }
  return zipSync(Object.fromEntries(Object.entries(parts).map(([path, text]) => [path, strToU8(text)])), {
    mtime: '2020-01-01',
  })
}

const BOOK = workbook([
  ['Station', 'Service time (ms)', 'Visits'],
  ['Café', 80, 5],
  ['disk1', 150, 2.5],
  ['disk2', 200, 1.5],
])

test.each([
  ['a byte-order mark and CRLF', Buffer.from(`\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`)],
  ['UTF-16 with tabs', Buffer.from(`\uFEFF${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
  ['Windows-1252 and bare CR', Buffer.from(CLEAN.replaceAll('\n', '\r'), 'latin1')],
  ['semicolons and decimal commas', CLEAN.replaceAll(',', ';').replaceAll('.', ',')],
  ['a sep line', `sep=|\n${CLEAN.replaceAll(',', '|')}`],
  [
    'a title, empty rows and a total',
    `My system, in May,,\n,,\n${CLEAN.replace('disk1', '\n,,\ndisk1')}Total,430,9\n`,
  ],
  [
    'synonyms in any order and case',
    'VISITS, name, service_time\n5, Café, 80 ms\n2.5, disk1, 0.15s\n1.5, disk2, "200,000.0 us"',
  ],
  ['a row of units', CLEAN.replace(' (ms),Visits', ',Visits\n,ms,')],
  ['demands and visits', 'Device;Demand [µs];V\nCafé;400.000,0;5\ndisk1;375 000;2,5\ndisk2;300.000;1,5'],
  ['an Excel workbook', BOOK],
])('%s gives the same model as a clean file', (_, input) => {
  const { classes, nodes } = read(input).model
  expectTree(
    { classes: { ...classes }, nodes: { ...nodes } },
    { classes: { ...read(CLEAN).model.classes }, nodes: { ...read(CLEAN).model.nodes } },
  )
  expectClose(timeOf(input), 4.25)
})

test('Windows-1252 is not Latin-1', () => {
  expect(read(Buffer.from(CLEAN.replace('Café', '\x80 desk'), 'latin1')).model.nodes[1].name).toBe('€ desk')
})

test('an ambiguous number names its cell and the choice, unless its neighbours settle it', () => {
  const table = 'Station\tDemand (ms)\na\t1,500\n'
  expect(read(table).warnings).toEqual([
    { message: expect.stringMatching(/B2.*"1,500" could be 1.5 or 1500, and was read as 1500/) },
  ])
  expect(read(table, { decimal: ',' })).toMatchObject({
    warnings: [],
    model: { nodes: [{}, { service: { mean: 0.0015 } }] },
  })
  expect(read(`${table}b\t0,25`)).toMatchObject({
    warnings: [],
    model: { nodes: [{}, { service: { mean: 0.0015 } }, {}] },
  })
})

test.each([
  [CLEAN.replace('2.5', '2,5'), /Row 3 has 4 cells/],
  [CLEAN.replace('150', 'fast'), /Cell B3.*"fast" is not a number/],
  [CLEAN.replace('150', '-150'), /Cell B3.*negative/],
  [CLEAN.replace('150', '15%'), /Cell B3.*not a time/],
  [CLEAN.replace('150', ''), /Cell B3.*blank/],
  [CLEAN.replace('disk2', 'Disk1'), /Cell A4.*twice/],
  [CLEAN.replace('disk2', '"disk2'), /Row 4.*quotation/],
  ['Station,Demand,Type\na,1,pump', /Cell C2.*not a type/],
  ['Station,S,V,D\na,1,2,3', /Cell D2.*not the visits times/],
  ['Apples,Pears\n1,2', /Row 1 has the headings: Apples, Pears/],
])('a fault names its place: %#', (input, message) => {
  expect(() => read(input)).toThrow(message)
})

test('a population and a think time make a closed model', () => {
  const { classes, stations } = solve(reference('closed-terminals'))
  const [users, ...queues] = Object.entries(stations)
  const table = [
    'Station,Demand (s)',
    ...queues.map(([id, station]) => `${id},${station.classes.jobs.demand}`),
  ].join('\n')
  expectClose(
    timeOf(table, {
      population: reference('closed-terminals').classes[0].population,
      think: users[1].responseTime,
    }),
    classes.jobs.responseTime,
  )
})

test.each([
  [
    'with the rest leaving',
    'From\\To,cpu,disk1,disk2,Service time (ms)\ncpu,0,0.5,0.3,80\ndisk1,1,,,150\ndisk2,1,0,0,200',
  ],
  [
    'in percent, with a source and a sink',
    ';CPU;disk1;disk2;Exit;S (ms)\nSource;100;;;;\ncpu;;50;30;20;80\ndisk1;100;;;;150\ndisk2;100;;;;200',
  ],
  [
    'with its names last',
    'disk2,disk1,cpu,Service time (ms),Station\n0.3,0.5,0,80,cpu\n0,0,1,150,disk1\n0,0,1,200,disk2',
  ],
  [
    'with remarks',
    'Station,cpu,disk1,disk2,S (ms),Remarks\ncpu,0,0.5,0.3,80,checked\ndisk1,1,0,0,150,\ndisk2,1,0,0,200,new',
  ],
  [
    'written as a list',
    'From,To,Probability,Service time (ms)\ncpu,disk1,0.5,80\ncpu,disk2,0.3,\ndisk1,cpu,1,150\ndisk2,cpu,1,200',
  ],
])('a routing matrix %s', (_, table) => {
  expectClose(timeOf(table), 4.25)
})

test('a list that gives one station two times is refused', () => {
  expect(() => read('From,To,Service (s)\na,b,1\na,out,2\nb,a,1')).toThrow(/A3.*"a" has another time/)
})

test('a matrix with no way out is closed, and thinking comes before its first station', () => {
  const table = ',a,b,Service (s)\na,0,1,1\nb,1,0,1'
  expectClose(timeOf(table, { population: 3 }), 4)
  expectClose(solve(read(table, { population: 1, think: 8 }).model).classes.jobs.throughput, 0.1)
})

test('a list of routes keeps Excel’s percentages, whatever its heading says', () => {
  const rows = [
    ['From', 'To', 'Probability (%)'],
    ['a', 'b', { percent: 0.01125 }],
    ['a', 'out', { percent: 0.98875 }],
    ['b', 'a', { percent: 1 }],
  ]
  const { model, warnings } = read(workbook(rows))
  expect(model.routes).toEqual([
    { from: 'arrivals', to: 'a' },
    { from: 'a', to: 'b', probability: 0.01125 },
    { from: 'a', to: 'out', probability: 0.98875 },
    { from: 'b', to: 'a', probability: 1 },
  ])
  expect(warnings.at(-1).message).toContain('no service time for "a" and "b"')
})

test('CSV with semicolons has decimal commas, and text stays text', () => {
  expect(writeCsv([['=2+5', 'a;b', 1.5, -2]], 'semicolon')).toBe(`'=2+5;"a;b";1,5;-2\r\n`)
})

test.each([CLEAN, 'From,To,P\nin,a,1\na,a,0.5\na,b,\nb,out,1\n', ',a,b,S\na,0,0.5,1\nb,1,0,2\n'])(
  'a damaged table is read or refused with its place: %#',
  (text) => {
    fc.assert(
      fc.property(damaged(text), (each) => expectReadOrRefused(each, 'a.csv')),
      { seed: 15, numRuns: 600 },
    )
  },
)

test('so is a damaged workbook, and one that unpacks to too much is not unpacked', () => {
  const flipped = (at, byte) => BOOK.with(4 + (at % (BOOK.length - 4)), byte)
  fc.assert(
    fc.property(fc.nat(), fc.nat(255), (at, byte) => expectReadOrRefused(flipped(at, byte), 'a.xlsx')),
    { seed: 16, numRuns: 400 },
  )
  expect(() => read(zipSync({ 'xl/workbook.xml': new Uint8Array(41e6) }, { level: 1 }))).toThrow(
    'limit of 40 MB',
  )
})
