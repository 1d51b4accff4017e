// Where a schedule's headings and rows are, turned if need be so that time runs down.
import { ModelError, type Problem } from '../../base/problems.js'
import { cellName, isErrorCell, textOf, type Grid, type GridCell, type GridRow } from './grid.js'
import { headingOf, sheetFrom, type Sheet } from './headers.js'
import { BLANK } from './numbers.js'
import { isDayOnly, whenIn } from './schedule-clock.js'

export interface Layout extends Sheet {
  /** The text above the headings. */
  above: string[]
  /** "Row 7", or "Column G" if time ran across. */
  lineOf: (row: GridRow) => string
  /** "Cell B7", with its heading. */
  placeOf: (row: GridRow, column: number) => string
  warnings: Problem[]
}

const ROWS_SEARCHED = 60
const SUMMARY =
  /^(?:(?:grand|sub|daily|day|weekly|week)[ -]?)?(?:totals?|sum|summary|average|avg|mean|median|max(?:imum)?|min(?:imum)?|peak|overall|summe|gesamt)(?![\p{L}\d])|\btotal:?$/iu
const TIMES_LABEL = /^(hours?|hour of day|time|interval|minutes?|seconds?|elapsed|start|t)$/i

export const isSummary = (cell: GridCell | undefined) => SUMMARY.test(textOf(cell))
export const isBlank = (cell: GridCell | undefined) => BLANK.test(textOf(cell))
const filledIn = ({ cells }: GridRow) => cells.filter((cell) => cell !== '')

/** A number, with or without a unit. */
export const isAmount = (cell: GridCell | undefined) =>
  /^(?:'|=")?[+−-]?[.,]?\d[\d.,'’ ]*(?:e[+-]?\d+)?(?:[\p{L}% ]{0,20}(?:(?:\/|per )[\w ]{1,12})?)"?$/iu.test(
    textOf(cell).slice(0, 80),
  ) && !whenIn(cell)

const hasClock = (cell: GridCell) => whenIn(cell)?.clock !== undefined
const isValue = (cell: GridCell) => isAmount(cell) || isErrorCell(cell)
/** "30 min interval" and "2026 forecast" are headings. */
const isFigure = (cell: GridCell) => isValue(cell) && !/^[\d ]+\p{L}{2}[\p{L} ]{3}/u.test(textOf(cell))

/** A pasted column of 950, 1,200 and 1,350 comes split at its commas. */
function rejoined(grid: Grid): Grid {
  const { rows, delimiter } = grid
  const body = isAmount(rows[0].cells[0]) || rows[0].cells.length > 1 ? rows : rows.slice(1)
  const isNumber = ({ cells }: GridRow) => /^(\d{1,3}(,\d{3})+(\.\d+)?|\d+(,\d+)?)$/.test(cells.join())
  if (delimiter !== ',' || rows.length < 2 || !body.every(isNumber)) return grid
  // Hours and counts look the same, but their first cells rise.
  const rises = body.filter(({ cells }, at) => Number(cells[0]) > Number(body[at - 1]?.cells[0])).length
  const isRagged = body.some(({ cells }) => cells.length === 1)
  if (!isRagged && rises >= 0.75 * (body.length - 1)) return grid
  const message = 'The rows were read as one column of numbers with commas in them, not as several columns.'
  return {
    ...grid,
    rows: rows.map(({ number, cells }) => ({ number, cells: [cells.join()] })),
    warnings: body.some(({ cells }) => cells.length > 1) ? [...grid.warnings, { message }] : grid.warnings,
  }
}

/** The row along which time runs, if it runs across. */
function rowOfTimes(rows: GridRow[]): number {
  const withFigures = rows.slice(0, ROWS_SEARCHED).filter(({ cells }) => cells.some(isFigure))
  const found = rows.slice(0, ROWS_SEARCHED).findIndex((row, at) => {
    const below = rows.slice(at + 1, at + 3).find(({ cells }) => cells.some(isValue))
    if (!below || below.cells.some(hasClock)) return false
    const [label, ...rest] = filledIn(row)
    if (TIMES_LABEL.test(headingOf(textOf(label)).name) && rest.length > 1 && isFigure(rest[0]))
      return isFigure(rest[1])
    const times = row.cells.flatMap((cell, column) => (whenIn(cell) ? [column] : []))
    if (times.length < 2 || row.cells.some(isFigure)) return false
    if (times.filter((column) => isValue(below.cells[column] ?? '')).length < times.length / 2) return false
    // Days across may have hours down, under a heading that says so.
    return row.cells.some(hasClock) || !TIMES_LABEL.test(headingOf(textOf(label)).name)
  })
  if (found >= 0 || withFigures.length !== 1) return found
  const [only] = withFigures
  const cells = filledIn(only)
  const isBareRow = cells.length > 1 && cells.slice(1).every(isValue) && !whenIn(cells[0])
  const at = rows.indexOf(only)
  return isBareRow && (at === 0 || filledIn(rows[at - 1]).length < 2) ? at : -1
}

function turned(rows: GridRow[]): GridRow[] {
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0)
  if (width * rows.length > 5e6) throw new ModelError('The table has more than 5,000,000 cells.')
  return Array.from({ length: width }, (_, column) => ({
    number: column + 1,
    cells: rows.map(({ cells }) => cells[column] ?? ''),
  })).filter((row) => filledIn(row).length)
}

/** A row that is surely one of the steps. Lines such as "Queue: 12" above the headings have numbers too. */
function typicalRow(rows: GridRow[]): number {
  const kindOf = (cell: GridCell) => (hasClock(cell) ? 'c' : whenIn(cell) ? 'd' : isFigure(cell) ? 'n' : '-')
  const shapes = rows.slice(0, ROWS_SEARCHED).map(({ cells }) => cells.slice(0, 50).map(kindOf).join(''))
  const weights = shapes.map((shape) =>
    shape.includes('n')
      ? shapes.filter((other) => other === shape).length + (/[cd]/.test(shape) ? 0.5 : 0)
      : 0,
  )
  const most = Math.max(...weights)
  if (!most) throw new ModelError('The table has no numbers. It needs a column of times and one of values.')
  const typical = shapes[weights.indexOf(most)]
  const timeColumn = typical.search(/[cd]/)
  return shapes.findIndex(
    (shape) =>
      shape === typical ||
      (timeColumn >= 0 && shape[timeColumn] === typical[timeColumn] && shape.includes('n')),
  )
}

/** The position of the headings, or -1, and that of the first row below them or below a title. */
function topOf(rows: GridRow[]): { header: number; first: number } {
  let first = typicalRow(rows)
  const isNarrow = filledIn(rows[first]).length === 1
  const left = rows[first].cells.findIndex((cell) => cell !== '')
  const isDated = !rows[first].cells.some(hasClock) && rows[first].cells.some((cell) => whenIn(cell))
  for (let at = first - 1; at >= 0; at--) {
    const { cells } = rows[at]
    const isLone = filledIn(rows[at]).length === 1 && cells.findIndex((cell) => cell !== '') <= left
    const isStep =
      cells.some((cell) => isFigure(cell) || hasClock(cell)) ||
      ((isDated || isLone) && !!whenIn(cells[left])) ||
      (isNarrow && cells.every(isBlank))
    if (isStep) first = at
    else if (isNarrow || !isLone) {
      // A row of units belongs to the headings above it.
      const isUnits =
        at > 0 &&
        filledIn(rows[at - 1]).length >= filledIn(rows[at]).length &&
        !sheetFrom({ rows: rows.slice(at - 1, at + 1), warnings: [] }, 0).rows.length
      return { header: isUnits ? at - 1 : at, first }
    }
  }
  return { header: -1, first }
}

function headless(rows: GridRow[], delimiter?: string): Sheet {
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0)
  const figures = (row: GridRow) => row.cells.filter(isAmount).length
  const [long, short] = [true, false].map((isFull) =>
    rows.find((row) => figures(row) && (row.cells.length === width) === isFull),
  )
  if (delimiter === ',' && long && short && figures(long) > figures(short))
    throw new ModelError(
      `Row ${long.number} has ${width} cells, but row ${short.number} has ${short.cells.length}. Put quotes round a value that holds a comma.`,
    )
  return { headings: Array.from({ length: width }, () => headingOf('')), headerRow: rows[0].number, rows }
}

export function layoutOf(source: Grid): Layout {
  if (!source.rows.length) throw new ModelError('The table is empty.')
  const grid = rejoined(source)
  const across = rowOfTimes(grid.rows)
  const lines = across < 0 ? [] : grid.rows.slice(across)
  const rows = across < 0 ? grid.rows : turned(lines)
  const { header, first } = topOf(rows)
  const sheet =
    header < 0
      ? headless(rows.slice(first), across < 0 ? grid.delimiter : undefined)
      : sheetFrom({ ...grid, rows }, header)
  const letters = (row: GridRow) => cellName(row.number - 1, 1).slice(0, -1)
  const lineOf = (row: GridRow) => (across < 0 ? `Row ${row.number}` : `Column ${letters(row)}`)
  const placeOf = (row: GridRow, column: number) => {
    const name = across < 0 ? cellName(column, row.number) : `${letters(row)}${lines[column].number}`
    const heading = sheet.headings[column]?.text.slice(0, 60)
    return `Cell ${name}${heading ? ` ("${heading}")` : ''}`
  }

  const isRemark = (row: GridRow) => {
    const [text, ...others] = filledIn(row).map(textOf)
    return !others.length && /^[^\d].*(\S \S|:)|^[-=_*]{3,}$/.test(text) && !whenIn(text)
  }
  const isAside = (row: GridRow) =>
    isRemark(row) ||
    row.cells.every((cell) => /^$|^:?-{3,}:?$/.test(textOf(cell))) ||
    // "Peak" beside a time is a label.
    (row.cells.some(isSummary) &&
      !row.cells.slice(0, row.cells.findIndex(isSummary) + 2).some(isStepTime(row)))
  const isStepTime = (row: GridRow) => (cell: GridCell, column: number) =>
    column < row.cells.findIndex(isSummary)
      ? hasClock(cell) || isFigure(cell) || (isDayOnly(whenIn(cell)) && isFigure(row.cells[column + 1]))
      : hasClock(cell) && sheet.rows.filter(({ cells }) => hasClock(cells[column] ?? '')).length > 1
  const asides = new Set(sheet.rows.filter(isAside))
  const kept = sheet.rows.filter((row) => !asides.has(row))
  if (!kept.length) throw new ModelError('The table has no rows of values.')
  const warnings = [...asides].slice(0, 3).map((row) => ({
    message: `${lineOf(row)}, "${textOf(filledIn(row)[0]).slice(0, 40)}", was left out as a total or a remark.`,
  }))
  const above = grid.rows
    .slice(0, across < 0 ? (header < 0 ? first : header) : across)
    .flatMap((row) => filledIn(row).map(textOf))
  return { ...sheet, rows: kept, above, lineOf, placeOf, warnings: [...grid.warnings, ...warnings] }
}
