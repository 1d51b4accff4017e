// Parses a monitoring export, whichever tool wrote it. That is told by its content.
import { ModelError } from '../../base/problems.js'
import { decodeLeniently } from '../../model/decode.js'
import { readGrid, withGuesses } from '../table/read-grid.js'
import { INVISIBLE, type Grid } from '../table/grid.js'
import { columnsNamed, type Sheet } from '../table/headers.js'
import { CellReader, evidentMark, type DecimalMark } from '../table/numbers.js'
import { parseColumn } from '../table/series.js'
import { findTimestamps, likeliestOf } from '../table/timestamps.js'
import { asCloudWatch, cloudWatchFacts, isCloudWatchJson, readCloudWatchJson } from './cloudwatch.js'
import { isPerfmon, withPerfmonFacts } from './perfmon.js'
import { isPrometheus, readPrometheus } from './prometheus.js'
import { promQlFacts } from './promql.js'
import { isSadf, readSadf } from './sadf.js'
import { isSar, readSar } from './sar.js'
import { seriesByRow } from './series-by-row.js'
import { hasColumns, hasSeries, intervalSheet } from './sheets.js'
import type { MeasuredTable } from './table.js'

export interface TableFile {
  name?: string
  /** Its bytes, or its text. */
  content: string | Uint8Array
  /** Of a workbook, in place of the first sheet that fits. */
  sheet?: string
}

export interface ParseOptions {
  decimal?: DecimalMark
  /** Headings that the user named, which tell the sheet and the row of headings. */
  wanted?: string[]
}

const HEAD = 4000
/** Enough rows to show a decimal mark to a neighbouring table. */
const MARK_SAMPLED = 200

export const headOf = (content: TableFile['content']) =>
  (typeof content === 'string'
    ? content.slice(0, HEAD)
    : String.fromCharCode(...content.subarray(0, HEAD))
  ).replace(/^[\uFEFF\xEF\xBB\xBF\xFE\xFF]+|\0/g, '')

const SYSSTAT_BINARY = /^(\x96\xD5|\xD5\x96)/

/** The tool whose export begins so, if that export is no grid. `head` is as `headOf` gives it. */
export function exportToolOf(head: string): MeasuredTable['tool'] {
  const text = head.replace(INVISIBLE, '')
  if (isPrometheus(text)) return 'Prometheus'
  if (isCloudWatchJson(text)) return 'CloudWatch'
  return isSadf(text) ? 'sadf' : isSar(text) || SYSSTAT_BINARY.test(text) ? 'sar' : undefined
}

const linesOf = (text: string) =>
  text.split(/\r*\n|\r/).map((line) => line.replace(INVISIBLE, '').normalize('NFKC').trim())

/** Undefined for any file that `exportToolOf` does not know. */
export function readToolExport(
  { name = '', content }: TableFile,
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- These tools leave no mark or heading in doubt.
  _options?: ParseOptions,
): MeasuredTable | undefined {
  const head = headOf(content)
  const tool = exportToolOf(head)
  if (!tool) return undefined
  if (SYSSTAT_BINARY.test(head))
    throw new ModelError('This is sysstat’s binary file. Turn it into text with "sadf -d FILE -- -u".')
  const { text, warnings } = decodeLeniently(content)
  const table =
    tool === 'sar' || tool === 'sadf'
      ? (tool === 'sar' ? readSar : readSadf)(linesOf(text))
      : (tool === 'Prometheus' ? readPrometheus : readCloudWatchJson)(text.replace(INVISIBLE, ''))
  return { ...table, name, warnings: [...warnings, ...table.warnings] }
}

export function tableOfSheet(
  grid: Grid,
  sheet: Sheet,
  name: string,
  { decimal, wanted = [] }: ParseOptions,
): MeasuredTable {
  const { headings, headerRow, rows } = sheet
  const reader = new CellReader(grid, sheet, decimal)
  if (!rows.length) throw new ModelError(`There are no rows below the headings in row ${headerRow}.`)
  const taken = wanted.flatMap((each) => columnsNamed(headings, each))
  return {
    name,
    columns: headings.map((heading, position) => {
      const facts = promQlFacts(heading.text) ?? cloudWatchFacts(heading.text)
      const column = { ...parseColumn(reader, heading, position, rows), facts }
      if (column.guessedMark !== '.') return column
      return { ...column, withComma: parseColumn(new CellReader(grid, sheet, ','), heading, position, rows) }
    }),
    decimal: decimal ?? evidentMark(rows.slice(0, MARK_SAMPLED).flatMap(({ cells }) => cells)),
    layout: { headerRow, rowNumbers: rows.map(({ number }) => number) },
    stamps: findTimestamps(headings, rows, taken),
    warnings: grid.warnings,
  }
}

/** Perfmon writes the month first in every locale. A spreadsheet may have saved it otherwise, so both stay open. */
function monthFirst({ stamps }: MeasuredTable): MeasuredTable['stamps'] {
  return stamps?.swapped ? { ...stamps, ...likeliestOf([stamps.swapped, stamps.times]) } : stamps
}

export function tableOfGrid(grid: Grid, name = '', options: ParseOptions = {}): MeasuredTable {
  const cloudWatch = asCloudWatch(grid)
  if (cloudWatch) {
    const table = tableOfSheet(cloudWatch.grid, intervalSheet(cloudWatch.grid, ['Time']), name, options)
    const columns = table.columns.map((column, at) => ({ ...column, facts: cloudWatch.facts[at] }))
    return { ...table, tool: 'CloudWatch', columns, stampsMark: 'start' }
  }
  const byRow = seriesByRow(grid, options.wanted)
  if (byRow) {
    const table = tableOfSheet(grid, byRow.sheet, name, options)
    return { ...table, tool: byRow.tool, layout: undefined, warnings: [...table.warnings, ...byRow.warnings] }
  }
  const sheet = intervalSheet(grid, options.wanted)
  const table = tableOfSheet(grid, sheet, name, options)
  return isPerfmon(table) ? withPerfmonFacts({ ...table, stamps: monthFirst(table) }) : table
}

/** @throws {ModelError} naming the place and the cause. */
export function readTable(file: TableFile, options: ParseOptions = {}, isAlone = true): MeasuredTable {
  const exported = readToolExport(file, options)
  if (exported) return exported
  const { wanted = [] } = options
  // One of several tables has only some of the columns.
  const fits = (grid: Grid) =>
    isAlone ? hasColumns(grid, wanted) : hasSeries(grid) && wanted.some((name) => hasColumns(grid, [name]))
  const grid = readGrid(file.content, fits, file.sheet)
  return withGuesses(grid.warnings, () => tableOfGrid(grid, file.name, options))
}
