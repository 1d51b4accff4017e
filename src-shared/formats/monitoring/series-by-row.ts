// Tables whose series run along the rows: a row for each sample, or a row for each series with the times across.
// Both are turned into a column for each series.
import { ModelError } from '../../base/problems.js'
import { isErrorCell, textOf, type Grid, type GridCell, type GridRow } from '../table/grid.js'
import { columnsNamed, headingOf, warningOfUnused, type Heading } from '../table/headers.js'
import { BLANK, type GatheredSheet } from '../table/numbers.js'
import { findTimestamps } from '../table/timestamps.js'
import { intervalSheet, isNumeric } from './sheets.js'
import type { MeasuredTable } from './table.js'

export interface SeriesByRow extends Pick<MeasuredTable, 'tool' | 'warnings'> {
  sheet: GatheredSheet
}

interface Sample {
  time: GridCell[]
  series: string
  row: GridRow
  column: number
}

const SERIES =
  /^_?(series|metric|variable|measure(ment)?|field|counter|item|key|label|_?name_*)([ _]?name)?$/i
const VALUE = /^_?(metric[ _]?)?(values?|val|reading|y)$/i
const UNIT = /^units?$/i
const GRAFANA = /^(series,time|time,(series|metric)),value$/i
/** Enough rows to tell the layout by. */
const SAMPLED = 200

const isValue = (cell: GridCell | undefined) =>
  isNumeric(cell ?? '') || isErrorCell(cell) || BLANK.test(textOf(cell))
const keyOf = ({ cells }: GridRow, columns: number[]) =>
  columns
    .map((at) => textOf(cells[at]))
    .filter(Boolean)
    .join(' ')
const distinct = (rows: GridRow[], columns: number[]) => new Set(rows.map((row) => keyOf(row, columns))).size

function gathered(samples: Sample[], timeHeadings: Heading[], headerRow: number): GatheredSheet {
  const names = [...new Set(samples.map(({ series }) => series))]
  if (names.length > 1000 && names.length > samples.length / 20)
    throw new ModelError(
      `The table has ${names.length} series with few samples each. Export only those that are needed.`,
    )
  const positions = new Map(names.map((name, at) => [name, timeHeadings.length + at]))
  const byTime = new Map<string, GridRow & { samples: Sample[] }>()
  for (const sample of samples) {
    const { time, series } = sample
    const row = byTime.get(time.join(' ')) ?? {
      number: sample.row.number,
      cells: [...time, ...names.map(() => '')],
      samples: [],
    }
    const position = positions.get(series) ?? 0
    const cell = sample.row.cells.at(sample.column) ?? ''
    if (row.cells[position] !== '' && row.cells[position] !== cell)
      throw new ModelError(
        `Row ${sample.row.number} gives "${series}" a second value at ${time.join(' ')}. Give each series a name of its own.`,
      )
    row.cells[position] = cell
    row.samples[position] = sample
    byTime.set(time.join(' '), row)
  }
  return {
    headings: [...timeHeadings, ...names.map(headingOf)],
    headerRow,
    rows: [...byTime.values()],
    originOf: ({ cells }, column) =>
      byTime.get(cells.slice(0, timeHeadings.length).join(' '))?.samples[column],
  }
}

/** Names a row's series by as few of these columns as tell the series apart, with its unit if a column gives one. */
function naming(headings: Heading[], rows: GridRow[], columns: number[]) {
  const headed = (name: RegExp) => columns.filter((at) => name.test(headings[at].text))
  const units = headed(UNIT)
  const labels: number[] = []
  for (const at of new Set([...headed(SERIES), ...columns]))
    if (!units.includes(at) && distinct(rows, [...labels, at]) > distinct(rows, labels)) labels.push(at)
  if (!labels.length) labels.push(...headed(SERIES).slice(0, 1))
  const unused = columns.filter((at) => !labels.includes(at) && !units.includes(at))
  return {
    labels,
    warnings: warningOfUnused(unused.flatMap((at) => headings[at].text || [])),
    nameOf: (row: GridRow, suffix = '') =>
      keyOf(row, labels) + suffix + keyOf(row, units).replace(/.+/, ' ($&)'),
  }
}

function rowForEachSample(grid: Grid, wanted: string[]): SeriesByRow | undefined {
  const head = intervalSheet({ ...grid, rows: grid.rows.slice(0, SAMPLED) })
  const { headings } = head
  const columns = [...headings.keys()].filter((at) => headings[at].text)
  // InfluxDB gives the query's range in each row, before the row's own time.
  const bounds = columns.filter((at) => /^_(start|stop)$/.test(headings[at].text))
  const times = findTimestamps(headings, head.rows, bounds)?.columns
  if (!times) return undefined
  const others = columns.filter((at) => !times.includes(at))
  const numeric = others.filter(
    (at) => head.rows.filter(({ cells }) => isNumeric(cells[at] ?? '')).length > head.rows.length / 2,
  )
  const named = others.find((at) => VALUE.test(headings[at].text))
  const value = named ?? (numeric.length === 1 ? numeric[0] : undefined)
  if (value === undefined || others.length < 2) return undefined
  // Whoever names the column of values means the table as it stands.
  if (wanted.some((name) => columnsNamed(headings, name).includes(value))) return undefined
  const { rows, headerRow } = intervalSheet(grid)
  const { labels, warnings, nameOf } = naming(
    headings,
    rows,
    others.filter((at) => at !== value),
  )
  const isHeaded =
    named !== undefined &&
    labels.some((at) => SERIES.test(headings[at].text)) &&
    !labels.some((at) => numeric.includes(at))
  // Without such headings, only a table in which both the times and the series recur, but never together, is one.
  const recurs = (some: number[]) => distinct(rows, some) <= 0.75 * rows.length
  if (!isHeaded && !(labels.length && recurs(times) && recurs(labels) && !recurs([...times, ...labels])))
    return undefined
  const suffix =
    named === undefined && !labels.some((at) => SERIES.test(headings[at].text))
      ? ` ${headings[value].text}`
      : ''
  const samples = rows.map((row) => ({
    time: times.map((at) => row.cells[at] ?? ''),
    series: nameOf(row, suffix),
    row,
    column: value,
  }))
  const tool = GRAFANA.test(columns.map((at) => headings[at].text).join()) ? 'Grafana' : undefined
  return {
    sheet: gathered(
      samples,
      times.map((at) => headings[at]),
      headerRow,
    ),
    tool,
    warnings,
  }
}

function rowForEachSeries(grid: Grid): SeriesByRow | undefined {
  const at = grid.rows.slice(0, 30).findIndex(({ cells }) => cells.filter((cell) => cell !== '').length > 2)
  if (at < 0) return undefined
  const header = grid.rows[at]
  const time = headingOf('Time')
  const stamped = [...header.cells.keys()].filter((column) =>
    /^\d|\d:\d\d/.test(textOf(header.cells[column])),
  )
  const stamps = findTimestamps(
    [time],
    stamped.map((column) => ({ number: 0, cells: [header.cells[column]] })),
  )
  if (!stamps?.interval || stamped.length < 3 || !stamped[0]) return undefined
  const rows = grid.rows
    .slice(at + 1)
    .filter(({ cells }) => stamped.some((column) => isNumeric(cells[column] ?? '')))
  const headings = header.cells.map((cell) => headingOf(textOf(cell)))
  const leading = [...headings.keys()].slice(0, stamped[0])
  const { labels, warnings, nameOf } = naming(headings, rows, leading)
  if (!rows.length || rows.every(({ cells }) => leading.every((column) => isValue(cells[column]))))
    return undefined
  if (!labels.length) labels.push(leading.find((column) => !isValue(rows[0].cells[column])) ?? 0)
  const samples = rows.flatMap((row) => {
    const series = nameOf(row)
    return stamped.map((column) => ({ time: [header.cells[column]], series, row, column }))
  })
  const trailing = headings.filter(
    (_, column) => column > stamped[0] && !/^\d|\d:\d\d/.test(headings[column].text),
  )
  return {
    sheet: gathered(samples, [time], header.number),
    warnings: [...warnings, ...warningOfUnused(trailing.flatMap(({ text }) => text || []))],
  }
}

/** Undefined for a table that already has a column for each series. */
export const seriesByRow = (grid: Grid, wanted: string[] = []) =>
  rowForEachSeries(grid) ?? rowForEachSample(grid, wanted)
