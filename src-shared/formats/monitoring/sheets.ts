// Where the headings and the rows of a monitoring export are.
import { isErrorCell, textOf, type Grid, type GridCell, type GridRow } from '../table/grid.js'
import { columnsNamed, findSheet, sheetFrom, type Heading, type Sheet } from '../table/headers.js'
import { isTotal } from '../table/numbers.js'

export const isNumeric = (cell: GridCell) =>
  /^[+-]?[\d.,]+(e[+-]?\d+)? ?[\p{L}%/ ]{0,12}$/iu.test(String(cell))
const isStamp = (cell: GridCell) => /^\d.*[:/-]\d\d/.test(String(cell))
const firstDataRow = ({ rows }: Grid) =>
  rows.findIndex(
    ({ cells }) =>
      cells.some(isNumeric) && cells.filter((cell) => isNumeric(cell) || isStamp(cell)).length > 1,
  )

export const hasSeries = (grid: Grid) => firstDataRow(grid) > 0

/** The headings are the last row of words before the numbers begin. */
function sheetAboveNumbers(grid: Grid): Sheet {
  const isWorded = ({ cells }: GridRow) =>
    !cells.some((cell) => isStamp(cell) && /^[\d :/.TZ+-]+$/.test(String(cell))) &&
    cells.filter(
      (cell) =>
        /^[^\d]*\p{L}/u.test(textOf(cell)) &&
        !isErrorCell(cell) &&
        !/^(n\/?a|null|undefined)$/i.test(textOf(cell)),
    ).length > 1
  const above = grid.rows.slice(0, Math.max(1, firstDataRow(grid)))
  const at = above.findLastIndex(isWorded)
  if (at < 0) return sheetFrom(grid, above.length - 1)
  // A row of units belongs to the headings above it.
  const higher = at > 0 && isWorded(above[at - 1]) ? sheetFrom(grid, at - 1) : undefined
  return higher && !higher.rows.includes(above[at]) ? higher : sheetFrom(grid, at)
}

const namedIn = (headings: Heading[], names: string[]) =>
  names.filter((name) => columnsNamed(headings, name).length).length

export const hasColumns = (grid: Grid, names: string[]) =>
  !!findSheet(grid, (headings) => Number(namedIn(headings, names) === names.length))

/** Under the row that has most of the `wanted` headings, and without rows of totals and means. */
export function intervalSheet(grid: Grid, wanted: string[] = []): Sheet {
  // A title may repeat a column's name, but it stands alone in its row.
  const score = (headings: Heading[]) =>
    headings.filter(({ text }) => text).length > 1 ? namedIn(headings, wanted) : 0
  const sheet = findSheet(grid, score) ?? sheetAboveNumbers(grid)
  const isSummary = (text: string) => isTotal(text) || /^(average|avg|mean):?$/i.test(text)
  return { ...sheet, rows: sheet.rows.filter(({ cells }) => !isSummary(textOf(cells[0]))) }
}
