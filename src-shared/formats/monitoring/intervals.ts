// From parsed tables and the columns chosen in them to throughputs and utilisations for the same intervals.
import { formatQuantity, plural } from '../../base/display.js'
import { ModelError, type Problem } from '../../base/problems.js'
import { meanOf } from '../../base/sums.js'
import type { ColumnReading, MeasuredIntervals, Series } from '../../estimation/regression.js'
import { stemOf, withGuesses } from '../table/read-grid.js'
import type { ReadSeries, SeriesRole } from '../table/series.js'
import { readThroughputs } from '../table/throughputs.js'
import { readUtilizations } from '../table/utilizations.js'
import { joinOnTime, type JoinPart } from './join.js'
import { fileNameOf, inFile, isGeneric, placeIn, rowName, sourceOf, type MeasuredTable } from './table.js'

export interface IntervalColumn {
  /** Positions, among the tables and in that one. */
  table: number
  column: number
  role: SeriesRole
  /** In place of the heading's. */
  unit?: string
  servers?: number
}

export interface IntervalOptions {
  /** The time that a row covers, in place of what the timestamps tell. */
  interval?: number
  /** By table: seconds to add to its times. */
  shifts?: (number | undefined)[]
}

export interface ReadIntervals extends MeasuredIntervals {
  columns: ColumnReading[]
  interval?: number
  warnings: Problem[]
}

/** The rows with a value in each of these columns. Monitoring has holes, so the others only draw a warning. */
export function completeRows(
  table: MeasuredTable,
  positions: number[],
  read: Pick<ReadSeries, 'values' | 'unit'>[],
  warnings: Problem[],
): number[] {
  const errors = positions
    .flatMap((position) => table.columns[position].errors.map((error) => ({ ...error, position })))
    .sort((a, b) => a.at - b.at)
  const failed = new Set(errors.map(({ at }) => at))
  const [complete, blank]: number[][] = [[], []]
  for (const at of read[0].values.keys())
    if (!read.some(({ values }) => Number.isNaN(values[at]))) complete.push(at)
    else if (!failed.has(at)) blank.push(at)
  const warn = (count: number, cause: string, place: string) =>
    warnings.push({ message: `${plural(count, 'row')} with ${cause} left out, starting with ${place}.` })
  if (errors.length) {
    const { text, position, at } = errors[0]
    warn(failed.size, 'an error', `${text} in ${placeIn(table, position, at).replace('Cell', 'cell')}`)
  }
  const cause = read.some(({ unit }) => unit === 'total')
    ? 'a blank cell or no earlier total'
    : 'a blank cell'
  if (blank.length) warn(blank.length, cause, rowName(table, blank[0]))
  return complete
}

interface Part extends JoinPart {
  chosen: IntervalColumn[]
  read: ReadSeries[]
  interval?: number
  timeReading?: ColumnReading
}

function readPart(whole: MeasuredTable, chosen: IntervalColumn[], givenInterval: number | undefined): Part {
  const positions = chosen.map(({ column }) => column)
  const stamps = whole.stamps?.columns.some((column) => positions.includes(column)) ? undefined : whole.stamps
  const table = { ...whole, stamps }
  const warnings = [...table.warnings]
  const interval = givenInterval ?? stamps?.interval
  const read = chosen.map(({ column, role, unit, servers }) => {
    const source = sourceOf(table, column, warnings, unit)
    const subject = isGeneric(source.column.heading.text) ? stemOf(table.name) : undefined
    return role === 'throughput'
      ? readThroughputs(source, { times: stamps?.times, interval, subject })
      : readUtilizations(source, servers)
  })
  const part: Part = {
    table,
    chosen,
    read,
    interval,
    warnings,
    columns: read.map(({ values }) => values),
    roles: chosen.map(({ role }) => role),
    rows: completeRows(table, positions, read, warnings),
    // The rate of a running total is that since the row before.
    mark: read.some(({ unit }) => unit === 'total') ? 'end' : table.stampsMark,
  }
  if (!stamps?.interval || givenInterval) return part
  const heading = stamps.columns.map((column) => table.columns[column].heading.text).join(' and ') || 'Time'
  const length = formatQuantity(stamps.interval, 'time')
  const doubt = read.some(({ unit }) => unit === 'count') && stamps.doubt
  if (doubt)
    warnings.push({
      message: `In "${heading}", ${doubt}. Each row was taken to count ${length}; if that is wrong, give the interval.`,
    })
  const basis = doubt ? 'guess' : 'cells'
  return {
    ...part,
    timeReading: { heading, role: 'time', unit: 'time', meaning: `a row every ${length}`, basis },
  }
}

/** By column: its heading without the unit, or with as much more as tells it from the others. */
function namesOf(tables: MeasuredTable[], chosen: IntervalColumn[], isJoined: boolean) {
  const options = chosen.map(({ table, column }) => {
    const { heading, facts } = tables[table].columns[column]
    const stem = stemOf(tables[table].name) ?? `Table ${table + 1}`
    const short = facts?.name ?? (isJoined && isGeneric(heading.text) ? stem : heading.name)
    return { names: [short, heading.text, isJoined ? `${stem} ${short}` : heading.text], label: facts?.label }
  })
  return options.map((own) => {
    const others = options.filter((other) => other !== own)
    const name = own.names.find((each, level) => others.every(({ names }) => names[level] !== each))
    const isDistinct = own.label && others.every(({ label }) => label !== own.label)
    return { name: name ?? own.names[2], ...(isDistinct && { label: own.label }) }
  })
}

/** A column such as 5.700, which its own table leaves in doubt, takes the decimal mark that the other tables show. */
function withMarkOf(tables: MeasuredTable[], table: MeasuredTable): MeasuredTable {
  const [other, ...rest] = tables.filter((each) => each !== table && each.decimal)
  if (!tables.includes(other) || rest.some(({ decimal }) => decimal !== other.decimal)) return table
  const columns = table.columns.map((column) => {
    if (column.guessedMark === other.decimal) return { ...column, warnings: [] }
    if (!column.withComma) return column
    const message = `The column "${column.heading.text}" was read with a decimal comma, like ${fileNameOf(other)}. If that is wrong, choose the decimal point.`
    return { ...column.withComma, facts: column.facts, warnings: [{ message }] }
  })
  return { ...table, columns }
}

/** A utilisation that moves this closely against every throughput was most likely read upside down. */
const OPPOSED = -0.8

function correlation(a: number[], b: number[]): number {
  const [meanA, meanB] = [meanOf(a), meanOf(b)]
  let [ab, aa, bb] = [0, 0, 0]
  a.forEach((value, at) => {
    ab += (value - meanA) * (b[at] - meanB)
    aa += (value - meanA) ** 2
    bb += (b[at] - meanB) ** 2
  })
  return ab / Math.sqrt(aa * bb)
}

function refuseUnclearInterval(parts: Part[]): void {
  const counted = parts.filter(({ read }) => read.some(({ unit }) => unit === 'count'))
  if (new Set(counted.map(({ table }) => table.stamps?.interval)).size > 1)
    throw new ModelError(
      'The tables of counts have rows of different lengths, so one interval cannot hold for all. Give each column a unit such as /5min.',
    )
}

/** @throws {ModelError} naming the place and the cause, and the file if there are several. */
export function readIntervalColumns(
  tables: MeasuredTable[],
  chosen: IntervalColumn[],
  { interval, shifts = [] }: IntervalOptions = {},
): ReadIntervals {
  if (!chosen.length)
    throw new ModelError('A fit needs at least one column of throughputs and one of utilisations.')
  const fileOf = (table: MeasuredTable) => (tables.length > 1 ? fileNameOf(table) : undefined)
  const parts = tables.flatMap((table, at): Part[] => {
    const own = chosen.filter((column) => column.table === at)
    const read = () => withGuesses(table.warnings, () => readPart(withMarkOf(tables, table), own, interval))
    return own.length ? [{ ...inFile(fileOf(table), read), shift: shifts[at] }] : []
  })
  if (interval) refuseUnclearInterval(parts)
  const [first] = parts
  const joined =
    parts.length > 1
      ? joinOnTime(parts)
      : {
          values: first.columns.map((values) => first.rows.map((at) => values[at])),
          interval: first.interval,
          warnings: [],
        }

  const order = parts.flatMap((part) => part.chosen)
  const read = parts.flatMap((part) => part.read)
  const names = namesOf(tables, chosen, parts.length > 1)
  const withFile = (reading: ColumnReading, table: MeasuredTable) =>
    fileOf(table) ? { file: fileOf(table), ...reading } : reading
  const columns = chosen.map((choice) => {
    const { unit, meaning, basis, servers } = read[order.indexOf(choice)]
    const table = tables[choice.table]
    const heading = table.columns[choice.column].heading.text
    return withFile({ heading, role: choice.role, unit, meaning, basis, ...(servers && { servers }) }, table)
  })
  const seriesOf = (role: SeriesRole) =>
    chosen.flatMap((choice, at): Series[] =>
      choice.role === role
        ? [{ ...names[at], values: joined.values[order.indexOf(choice)], servers: columns[at].servers }]
        : [],
    )
  const warnings = parts.flatMap(({ table, warnings: own }) =>
    own.map(({ message }) => ({ message: fileOf(table) ? `${fileOf(table)}: ${message}` : message })),
  )
  const throughputs = seriesOf('throughput')
  const opposed = columns.flatMap(({ role, heading, meaning, unit }, at) => {
    const own = joined.values[order.indexOf(chosen[at])]
    if (role !== 'utilization' || !throughputs.length) return []
    if (!throughputs.every(({ values }) => correlation(values, own) < OPPOSED)) return []
    const other = unit.startsWith('idle') ? 'busy' : 'idle'
    const message = `The column "${heading}" was read as ${meaning}, which makes its station less busy as the load rises. If it holds ${other} time, choose its unit.`
    return [{ message }]
  })
  return {
    throughputs,
    utilizations: seriesOf('utilization'),
    columns: [
      ...columns,
      ...parts.flatMap(({ timeReading, table }) => (timeReading ? [withFile(timeReading, table)] : [])),
    ],
    interval: joined.interval,
    warnings: [...opposed, ...joined.warnings, ...warnings],
  }
}
