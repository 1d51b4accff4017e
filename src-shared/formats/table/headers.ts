// Column headings: what each means, however it is spelled, and the unit that it names.
import { ModelError, orFault, type Problem } from '../../base/problems.js'
import { didYouMean, shortList } from '../../base/suggestions.js'
import { parseQuantity, type Dimension } from '../../base/units.js'
import { cellName, isErrorCell, textOf, type Grid, type GridCell, type GridRow } from './grid.js'

export interface Heading {
  text: string
  /** Without its unit. */
  name: string
  /** Whatever stands in a unit's place, which in brackets may be a remark: "host a". */
  unit?: string
}

export interface Role {
  label: string
  /** In lower case, without spaces or punctuation. */
  synonyms: string
  /** Looser words, which count only where no other column has the role. */
  fallbacks?: string
  /** Absent for text. */
  dimension?: Dimension
}

const TIME =
  'ns|us|µs|μs|ms|msec|millis|milliseconds?|microseconds?|s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|days?'
const CLOCK = '(?:h+:)?m+:ss|h+:mm'
const PERIOD = String.raw`(?:\d+[ _-]?)?(?:${TIME}|m|d|weeks?|months?|years?)`
const RATE_WORD = '[rqt]p[smh]|iops'
const TRAILING_UNIT = new RegExp(
  `^(.+?)(?:[ _,]+in)?(?:[ _,]*(%)|[ _,.-]+(pct|percent|percentage|${RATE_WORD}|${CLOCK}|${TIME}))$`,
  'i',
)
const PER_PERIOD = new RegExp(
  `^(.*?)[ _]*(?:/|(?:^|[ _.-])(?:per|every)[ _-]?) ?(${PERIOD})(?: interval)?$`,
  'i',
)
const SHORT_UNITS: Record<string, string> = {
  pct: '%',
  percent: '%',
  percentage: '%',
  iops: '/s',
  millis: 'ms',
}

/** One spelling for each unit: "req/min", "per minute" and "rpm" all start with "/". */
export function unitOf(text: string): string {
  const unit = text.toLowerCase().trim()
  if (Object.hasOwn(SHORT_UNITS, unit)) return SHORT_UNITS[unit]
  return unit
    .replace(/^[rqt]p([smh])$/, '/$1')
    .replace(/^(?:1|[\p{L}# ]*?) ?(?:\/|\bper\b) ?/u, '/')
    .replace(/^(\/\d+)[ _-]?/, '$1')
    .replace(/^(\/\d*)m$/, '$1min')
}

export const isRateUnit = (unit = '') =>
  unit.startsWith('/') && !orFault(() => parseQuantity(`1 ${unit}`, 'rate')).fault

function splitUnit(text: string): [name: string, unit?: string] {
  const bracketed = /^(.*?)\s*[([]\s*(?:in )?([^([]*?)\s*[)\]]$/.exec(text)
  if (bracketed) return [bracketed[1], bracketed[2]]
  const rate = PER_PERIOD.exec(text) ?? PER_PERIOD.exec(text.replace(/(?<=[a-z])Per(?=[A-Z\d])/, ' per '))
  if (rate) return [rate[1], `/${rate[2]}`]
  if (new RegExp(`^(${RATE_WORD})$`, 'i').test(text)) return [text, text]
  const trailing = TRAILING_UNIT.exec(text) ?? /^(.+[a-zU])()(Ms|Sec|Seconds|Pct|Percent)$/.exec(text)
  if (trailing) return [trailing[1], trailing[2] || trailing[3]]
  const leading = /^(?:%|(?:pct|percent)[ _]) ?(.+)$/i.exec(text)
  return leading ? [leading[1], '%'] : [text]
}

/** No heading is longer, and the patterns here are slow on a page of text. */
const LONGEST_HEADING = 300

export function headingOf(cell: string): Heading {
  const text = cell.slice(0, LONGEST_HEADING).normalize('NFKC').replace(/[:*]$/, '')
  const [name, unit] = splitUnit(text)
  return { text: cell, name: name || text, unit: unit ? unitOf(unit) : undefined }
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
  words: 'synonyms' | 'fallbacks' = 'synonyms',
): Key | undefined {
  const keys = [keyOf(text), keyOf(name)]
  return (Object.keys(roles) as Key[]).find((role) =>
    roles[role][words]?.split(' ').some((word) => keys.includes(word)),
  )
}

/** By column. */
export function rolesOf<Key extends string>(
  headings: Heading[],
  roles: Record<Key, Role>,
): (Key | undefined)[] {
  const found = headings.map((heading) => roleOf(heading, roles))
  headings.forEach((heading, column) => {
    const role = found[column] ?? roleOf(heading, roles, 'fallbacks')
    if (!found.includes(role)) found[column] = role
  })
  return found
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
  const isRepeat = ({ cells }: GridRow) =>
    cells[0] === header.cells[0] && cells.join() === header.cells.join()
  const isRemark = ({ cells }: GridRow) =>
    /^(#|\/\/|```)/.test(textOf(cells[0])) &&
    !isErrorCell(cells[0]) &&
    cells.slice(1).every((cell) => !/^[\d.]/.test(textOf(cell)))
  const isUnit = (cell: GridCell) =>
    new RegExp(
      `^[([]?(|-|#|%|count|percent|[rqt]p[smh]|(?:milli)?cores|${CLOCK}|(\\w* ?/ ?)?(${TIME}))[)\\]]?$`,
      'i',
    ).test(textOf(cell))
  const units = rows.at(at + 1)?.cells.every(isUnit)
    ? rows[at + 1].cells.map((cell) => textOf(cell).replace(/^[-#]$|[()[\]]/g, ''))
    : undefined
  const headings = header.cells.map((cell) => headingOf(textOf(cell)))
  return {
    headings: headings.map((heading, column) =>
      units?.[column] ? { ...heading, unit: unitOf(units[column]) } : heading,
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

/** Its heading, or "Column C" for lack of one. */
export const columnLabel = ({ headings }: Sheet, column: number) =>
  headings[column].text || `Column ${cellName(column, 1).slice(0, -1)}`

/** The labels of the other columns that hold anything. */
export const unusedColumns = (sheet: Sheet, used: (number | undefined)[]) =>
  sheet.headings.flatMap(({ text }, at) =>
    !used.includes(at) && (text || sheet.rows.some(({ cells }) => textOf(cells[at])))
      ? [columnLabel(sheet, at)]
      : [],
  )

export function warningOfUnused(labels: string[]): Problem[] {
  const listed = shortList(
    labels.map((label) => `"${label.slice(0, 60)}"`),
    60,
  )
  return listed ? [{ message: `Not used: the ${labels.length > 1 ? 'columns' : 'column'} ${listed}.` }] : []
}

/** The columns that a user may mean by a name, with or without its unit, in any case. */
export function columnsNamed(headings: Heading[], wanted: string): number[] {
  const { name, unit } = headingOf(wanted)
  const tests = [
    (each: Heading) => each.text === wanted,
    (each: Heading) => each.text.toLowerCase() === wanted.toLowerCase(),
    (each: Heading) => !!unit && keyOf(each.name) === keyOf(name) && each.unit === unit,
    (each: Heading) => [each.text, each.name].some((text) => keyOf(text) === keyOf(wanted)),
    // Performance Monitor puts a host and an object before the name: \\HOST\Processor(0)\% Idle Time.
    (each: Heading) => keyOf(each.text.replace(/^.*\\/, '')) === keyOf(wanted),
  ]
  const matches = tests.map((test) => headings.flatMap((each, at) => (each.text && test(each) ? [at] : [])))
  return matches.find((columns) => columns.length) ?? []
}

/** @throws {ModelError} unless exactly one column has the name. */
export function columnNamed({ headings, headerRow }: Sheet, wanted: string): number {
  const columns = columnsNamed(headings, wanted)
  if (columns.length === 1) return columns[0]
  if (columns.length) {
    const texts = columns.map((at) => headings[at].text)
    const listed = columns.map((column, at) => `"${texts[at]}" (${cellName(column, headerRow)})`)
    const remedy = new Set(texts).size > 1 ? 'Give the whole heading.' : 'Rename one.'
    throw new ModelError(`"${wanted}" matches ${columns.length} columns: ${shortList(listed, 6)}. ${remedy}`)
  }
  const names = headings.map(({ text }) => text).filter(Boolean)
  throw new ModelError(
    `The table has no column "${wanted}".${didYouMean(wanted, names, 3) || ` Its columns are: ${names.slice(0, 20).join(', ')}.`}`,
  )
}
