// Column headings: what each means, however it is spelled, and the unit that it names.
import { ModelError } from '../../model/problems.js'
import { didYouMean } from '../../model/suggestions.js'
import type { Dimension } from '../../model/units.js'
import { textOf, type Grid, type GridCell, type GridRow } from './grid.js'

export interface Heading {
  text: string
  /** Without its unit. */
  name: string
  unit?: string
}

export interface Role {
  label: string
  /** In lower case, without spaces or punctuation. */
  synonyms: string
  /** Absent for text. */
  dimension?: Dimension
}

const TIME =
  'ns|us|µs|μs|ms|msec|millis|milliseconds?|microseconds?|s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|days?'
const TRAILING_UNIT = new RegExp(
  `^(.+?)(?:[ _,]+in)?(?:[ _,]*(%)|[ _,]+(pct|percent|rps|tps|qps|${TIME})|[ _]*(?:/|[ _]per[ _]) ?(${TIME}))$`,
  'i',
)
const SHORT_UNITS: Record<string, string> = {
  pct: '%',
  percent: '%',
  rps: '/s',
  tps: '/s',
  qps: '/s',
  millis: 'ms',
}

export function headingOf(cell: string): Heading {
  const text = cell.normalize('NFKC').replace(/[:*]$/, '')
  const bracketed = /^(.*?)\s*[([]\s*(?:in )?(.*?)\s*[)\]]$/.exec(text)
  const trailing = TRAILING_UNIT.exec(text) ?? /^(.+[a-z])()(Ms|Sec|Seconds)$/.exec(text)
  const [name, unit] = bracketed
    ? [bracketed[1], bracketed[2].replace(/^[\p{L}\d ]*(?:\/|\bper\b) ?/u, '/')]
    : trailing
      ? [trailing[1], trailing[2] || trailing[3] || `/${trailing[4]}`]
      : [text, undefined]
  const lower = unit?.toLowerCase()
  return {
    text: cell,
    name: name || text,
    unit: lower && (Object.hasOwn(SHORT_UNITS, lower) ? SHORT_UNITS[lower] : lower),
  }
}

/** "Mean service_time" and "ServiceTime" are both "servicetime". */
export const keyOf = (name: string) =>
  name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/^(mean|average|avg|total|number of|num|no|#)[ ._]+(of )?/, '')
    .replace(/[^\p{L}\d]/gu, '')

export function roleOf<Key extends string>(
  { name, text }: Heading,
  roles: Record<Key, Role>,
): Key | undefined {
  const keys = [keyOf(text), keyOf(name)]
  return (Object.keys(roles) as Key[]).find((role) =>
    roles[role].synonyms.split(' ').some((word) => keys.includes(word)),
  )
}

export interface Sheet {
  headings: Heading[]
  headerRow: number
  /** The rows below the headings. */
  rows: GridRow[]
  /** The text above them, if any. */
  title?: string
}

const ROWS_SEARCHED = 30

export function sheetFrom({ rows }: Grid, at: number): Sheet {
  const header = rows[at]
  const isRepeat = ({ cells }: GridRow) => cells.join() === header.cells.join()
  const isRemark = ({ cells }: GridRow) =>
    /^(#|\/\/|```)/.test(textOf(cells[0])) && cells.slice(1).every((cell) => !/^[\d.]/.test(textOf(cell)))
  const isUnit = (cell: GridCell) =>
    new RegExp(`^[([]?(|-|#|%|count|(\\w* ?/ ?)?(${TIME}))[)\\]]?$`, 'i').test(textOf(cell))
  const units = rows.at(at + 1)?.cells.every(isUnit)
    ? rows[at + 1].cells.map((cell) => textOf(cell).replace(/^[-#]$|[()[\]]/g, ''))
    : undefined
  const headings = header.cells.map((cell) => headingOf(textOf(cell)))
  return {
    headings: headings.map((heading, column) =>
      units?.[column] ? { ...heading, unit: headingOf(`x (${units[column]})`).unit } : heading,
    ),
    headerRow: header.number,
    rows: rows.slice(at + (units ? 2 : 1)).filter((row) => !isRepeat(row) && !isRemark(row)),
    title: at > 0 ? rows[0].cells.map(textOf).find(Boolean)?.replace(/^# */, '') : undefined,
  }
}

/** Takes as the headings the first row that scores highest. Undefined if none scores at all. */
export function findSheet(grid: Grid, score: (headings: Heading[]) => number): Sheet | undefined {
  const scores = grid.rows
    .slice(0, ROWS_SEARCHED)
    .map(({ cells }) => score(cells.map((cell) => headingOf(textOf(cell)))))
  const best = Math.max(...scores)
  return best > 0 ? sheetFrom(grid, scores.indexOf(best)) : undefined
}

/** By role: its column. @throws {ModelError} if two columns have one role. */
export function columnsOf<Key extends string>(
  { headings, headerRow }: Sheet,
  assigned: (Key | undefined)[],
): Partial<Record<Key, number>> {
  const columns: Partial<Record<Key, number>> = {}
  assigned.forEach((role, at) => {
    const earlier = role && columns[role]
    if (earlier !== undefined)
      throw new ModelError(
        `Row ${headerRow}: the columns "${headings[earlier].text}" and "${headings[at].text}" mean the same. Rename or remove one.`,
      )
    if (role) columns[role] = at
  })
  return columns
}

/** The column that a user named, with or without its unit, in any case. */
export function columnNamed({ headings }: Pick<Sheet, 'headings'>, wanted: string): number {
  const tests = [
    (each: Heading) => each.text === wanted,
    (each: Heading) => keyOf(each.text) === keyOf(wanted),
    (each: Heading) => keyOf(each.name) === keyOf(headingOf(wanted).name),
  ]
  return tests.map((test) => headings.findIndex(test)).find((at) => at >= 0) ?? -1
}

export function noSuchColumn({ headings }: Pick<Sheet, 'headings'>, wanted: string): ModelError {
  const names = headings.map(({ text }) => text).filter(Boolean)
  return new ModelError(
    `The table has no column "${wanted}".${didYouMean(wanted, names, 3) || ` Its columns are: ${names.slice(0, 20).join(', ')}.`}`,
  )
}
