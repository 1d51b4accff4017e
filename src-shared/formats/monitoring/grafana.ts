// Grafana's CSV: headings that may be PromQL, and the older layout of one value a row.
import { ModelError } from '../../base/problems.js'
import { textOf, type Grid, type GridCell } from '../table/grid.js'
import { findSheet, headingOf, unitOf, type Sheet } from '../table/headers.js'
import type { ColumnFacts } from '../table/series.js'

/** What a query's function tells of its unit. Arithmetic could change that, so a query with any tells nothing. */
export function promQlFacts(heading: string): ColumnFacts | undefined {
  const query = heading.replace(/\{.*?\}/g, '')
  const call = /\b(i?rate|increase)\(\s*([\w:]+)\[(\w+)\]/.exec(query)
  if (!call || /[*/+-]/.test(query)) return undefined
  const [, name, metric, range] = call
  if (/^(container|process)_cpu_(usage_)?seconds_total$/.test(metric))
    return name === 'increase' ? undefined : { role: 'utilization', unit: 'cores', label: 'CPU' }
  if (/seconds|bytes/.test(metric)) return undefined
  return { role: 'throughput', unit: name === 'increase' ? unitOf(`/${range}`) : '/s' }
}

const SERIES_BY_ROW = /^(series,time|time,(series|metric)),value$/i

/** Undefined unless the table has one value a row. */
export const seriesByRow = (grid: Grid) =>
  findSheet(grid, (headings) => Number(SERIES_BY_ROW.test(headings.flatMap(({ text }) => text || []).join())))

/** With a column for each series. */
export function seriesAsColumns(sheet: Sheet): Sheet {
  const positionOf = (name: RegExp) => sheet.headings.findIndex(({ text }) => name.test(text))
  const [series, time, value] = [/^(series|metric)$/i, /^time$/i, /^value$/i].map(positionOf)
  const names = [...new Set(sheet.rows.map(({ cells }) => textOf(cells[series])))]
  const positions = new Map(names.map((name, at) => [name, at + 1]))
  const byTime = new Map<GridCell, Sheet['rows'][number]>()
  for (const { number, cells } of sheet.rows) {
    const row = byTime.get(cells[time]) ?? { number, cells: [cells[time], ...names.map(() => '')] }
    const position = positions.get(textOf(cells[series])) ?? 0
    const cell = cells.at(value) ?? ''
    if (row.cells[position] !== '' && row.cells[position] !== cell)
      throw new ModelError(
        `Row ${number} gives "${textOf(cells[series])}" a second value at ${textOf(cells[time])}. Give each series a name of its own.`,
      )
    row.cells[position] = cell
    byTime.set(cells[time], row)
  }
  return { ...sheet, headings: ['Time', ...names].map(headingOf), rows: [...byTime.values()] }
}
