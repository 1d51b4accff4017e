import fc from 'fast-check'
import { zipSync } from 'fflate'
import { expect, test } from 'vitest'
import { writeCsv } from '../../src-shared/formats/csv.js'
import { importModel, solve } from '../../src-shared/index.js'
import { damaged, expectReadOrRefused } from '../support/damage.js'
import { reference } from '../support/models.js'
import { expectClose, expectTree } from '../support/numbers.js'
import { readXlsx, sheetNamesOf } from '../../src-shared/formats/table/xlsx.js'
import { workbook } from '../support/workbook.js'

const CLEAN = 'Station,Service time (ms),Visits\nCafé,80,5\ndisk1,150,2.5\ndisk2,200,1.5\n'
const read = (input, load = { rate: 2 }) => importModel(input, load)
const timeOf = (input, load) => solve(read(input, load).model).classes.jobs.responseTime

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
  ['colour codes and padding', CLEAN.replace('disk1', '\x1b[32mdisk1\x1b[0m\0')],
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

const meanUnder = (heading, cell) => {
  const { model, warnings } = read(
    workbook([
      ['Station', heading],
      ['a', cell],
    ]),
  )
  return { mean: model.nodes[1].service.mean, said: warnings.map(({ message }) => message).join() }
}

test.each([
  ['AHT', '4:30', 270, /C4.*minutes and seconds/],
  ['AHT (mm:ss)', '4:30', 270, /^$/],
  ['AHT (mm:ss)', '25:30:00', 91800, /names no hours/],
  ['AHT (min)', '4:30', 270, /^$/],
  ['AHT (hh:mm)', '4:30', 16200, /^$/],
  ['Avg Handle Time', '00:04:30', 270, /^$/],
  ['Service time (ms)', '3m30s', 210, /^$/],
  ['Service time', '1/12 h', 300, /^$/],
  ['Service time (h)', '1/12', 300, /^$/],
  ['Service time (ms)', '1.5K', 1.5, /^$/],
  ['Service rate', '50 rps', 0.02, /^$/],
  ['Service rate', '100/30min', 18, /^$/],
  ['Service rate', '1.0K req/s', 0.001, /^$/],
  ['Service rate (calls/hour)', 12, 300, /^$/],
  ['Service rate per 15 min', 3, 300, /^$/],
  ['Service rate', 4, 0.25, /names no unit.*per second/],
  ['AHT (s)', { format: 'mm:ss', value: 0.003125 }, 270, /^$/],
  ['AHT', { format: '[h]:mm:ss', value: 1.5 }, 129600, /^$/],
  ['AHT', { format: 'h:mm', value: 0.1875 }, 16200, /hours and minutes.*\(mm:ss\)/],
  ['AHT (s)', { format: 'm"m "s"s"', value: 0.003125 }, 270, /^$/],
  ['AHT (s)', { format: '[m]" min"', value: 0.03125 }, 2700, /^$/],
  ['AHT (s)', { format: '[ss].00', value: 0.003125 }, 270, /^$/],
  ['AHT', { format: 'h\\h\\ mm\\m', value: 0.1875 }, 16200, /^$/],
  ['AHT', { format: 'd"d "hh:mm:ss', value: 1.5 }, 129600, /^$/],
  ['AHT', { format: '[$-409]mm:ss.0;@', value: 0.003125 }, 270, /^$/],
  ['Service time', { format: '0.0 "ms"', value: 1.125 }, 0.001125, /^$/],
  ['Service time', { format: '#,##0\\ \\m\\s_);[Red]0', value: 12 }, 0.012, /^$/],
  ['Service time (s)', { format: 'General" min."', value: 3 }, 180, /^$/],
  ['Service time', { format: '[>=1000]0.0," s";0" ms"', value: 1500 }, 1.5, /^$/],
  ['Service time', { format: '[>=1000]0.0," s";0" ms"', value: 15 }, 0.015, /^$/],
  ['Service time (ms)', { format: '0.0,"k"', value: 1500 }, 1.5, /^$/],
  ['Service time (s)', { format: '0.00E+00', value: 2 }, 2, /^$/],
  ['Service rate', { format: '0" calls/h"', value: 12 }, 300, /^$/],
  ['AHT (mm:ss)', { format: 'h:mm', value: 0.1875 }, 270, /^$/],
])('under "%s", %j is a service time of %d s', (heading, cell, seconds, says) => {
  const { mean, said } = meanUnder(heading, cell)
  expectClose(mean, seconds)
  expect(said).toMatch(says)
})

test.each(['Queue,AHT,Agents\nSales,4:30,6', 'Skill,Queue,Handle time (s),Staff\nSales,7,270,6'])(
  'a call a minute of 270 s keeps 6 agents 75%% busy: %j',
  (table) => expectClose(solve(read(table, { rate: 1 / 60 }).model).stations.Sales.utilization, 0.75),
)

test.each(['NaN', '#N/A', '#DIV/0!', '#REF!', '#NAME?', '#WERT!', '#NV', 'Err:502'])(
  '%s is an error and no blank',
  (error) => {
    const says = (cell) => new RegExp(`Cell ${cell}.*holds the error`)
    expect(() => read(`From,To,Probability\na,b,${error}\na,out,0.3`)).toThrow(says('C2'))
    expect(() => read(`Station,S (s),Servers\na,1,${error}`)).toThrow(says('C2'))
    expect(() => read(`,a,b,c,S (s)\na,0,0.5,${error},1\nb,1,0,0,1`)).toThrow(says('D2'))
    expect(() =>
      read(
        workbook([
          ['Station', 'S (s)', 'Visits'],
          ['a', 1, { error }],
        ]),
      ),
    ).toThrow(says('D4'))
  },
)

test('an error in place of a name is no station and no remark', () => {
  expect(() => read('Station,S (s)\na,1\n#REF!,#REF!')).toThrow(/A3.*#REF!/)
  expect(() => read('From,To\na,#REF!')).toThrow(/B2.*#REF!/)
})

test('a workbook’s table is found behind a sheet of notes', () => {
  const { model, warnings } = read(
    workbook(
      [['Notes'], ['Station', 'times are from May']],
      [
        ['Station', 'Demand (ms)'],
        ['a', 80],
      ],
    ),
  )
  expect(model.nodes[1]).toMatchObject({ id: 'a', service: { mean: 0.08 } })
  expect(warnings[0].message).toContain('only "Sheet 2" was read, and not "Sheet 1"')
})

test('a workbook lists its sheets that have cells', () => {
  const book = workbook([['a']], [], [['b']])
  expect(sheetNamesOf(book)).toEqual(['Sheet 1', 'Sheet 3'])
  expect([...readXlsx(book)].map(({ sheet }) => sheet)).toEqual(['Sheet 1', 'Sheet 3'])
})

test('"Service" may head the names, and a column without a heading is named as not used', () => {
  const { model, warnings } = read('Service,Time (ms),Calls per request,\nedge,10,3,x')
  expect(model.nodes[1]).toMatchObject({ id: 'edge', service: { mean: 0.01 } })
  expect(model.classes[0].visits).toEqual({ edge: 3 })
  expect(read('Service,Time (s)\n3ds,1\n<api>,2\ndb,3').model.nodes).toHaveLength(4)
  expect(warnings).toEqual([{ message: 'Not used: the column "Column D".' }])
})

test('a service rate that disagrees with the service time is told', () => {
  const { warnings } = read('Station,S (s),Service rate (/s)\na,0.5,2\nb,0.5,3')
  expect(warnings.map(({ message }) => message)).toEqual([expect.stringMatching(/C3.*not used/)])
})

// The bytes are from Python's codecs.
const LEGACY = [
  ['Shift-JIS', '表', '955c'],
  ['Shift-JIS', 'ソート処理', '835c815b83678f88979d'],
  ['Shift-JIS', '構築', '8d5c927a'],
  ['EUC-JP', 'ディスク', 'a5c7a5a3a5b9a5af'],
  ['GBK', '数据库', 'cafdbeddbfe2'],
  ['Big5', '伺服器功能', 'a6f8aa41beb9a55cafe0'],
  ['EUC-KR', '웹 서버', 'c0a520bcadb9f6'],
  ['Windows-1251', 'База данных', 'c1e0e7e020e4e0ededfbf5'],
  ['Windows-1252', 'Größe à Conceição', '4772f6df6520e020436f6e636569e7e36f'],
]

test.each(LEGACY)('%s is decoded, and named: %s', (encoding, name, hex) => {
  const around = (before, after) =>
    Buffer.concat([Buffer.from(before), Buffer.from(hex, 'hex'), Buffer.from(after)])
  const { model, warnings } = read(around('Station,Demand (s)\n', ',0.1\n'))
  expect(model.nodes[1].name).toBe(name)
  expect(warnings[0].message).toContain(encoding)
  const [before, after] = JSON.stringify({ ...model, name: '@', nodes: [], classes: [] }).split('@')
  expect(importModel(around(before, after)).model.name).toBe(name)
})
