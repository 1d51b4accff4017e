// What the JSON of Prometheus and of CloudWatch have in common: series, each with its own list of times.
import type * as z from 'zod/mini'
import { ModelError } from '../../base/problems.js'
import { parseJson } from '../../model/json.js'
import type { NumberColumn } from '../table/series.js'
import { findTimestamps, timeText } from '../table/timestamps.js'
import { headingOf } from '../table/headers.js'
import type { MeasuredTable } from './table.js'

/** Series that share no times would fill the memory with gaps. */
const MAX_CELLS = 2e7

export interface JsonSeries extends Pick<NumberColumn, 'heading' | 'facts' | 'fault'> {
  samples: [time: string | number, value: number][]
}

/** Of text that begins with a bracket. The parser that names a fault's place is slow, and is kept for faults. */
export function jsonOf(text: string, tool: string): object {
  try {
    return JSON.parse(text) as object
  } catch {
    const count = (bracket: string) => text.split(bracket).length
    if (count('{') > count('}')) throw new ModelError(`This JSON from ${tool} is cut off. Export it again.`)
    if (/^\}\s*\{|\}\}\s*\{/m.test(text))
      throw new ModelError(`The file has several answers from ${tool}. Give each a file of its own.`)
    return parseJson(text) as object
  }
}

/** @throws {ModelError} naming the first place that is not as `tool` writes it. */
export function shaped<T>(json: object, schema: z.ZodMiniType<T>, tool: string): T {
  const parsed = schema.safeParse(json)
  if (parsed.success) return parsed.data
  throw new ModelError(`${parsed.error.issues[0].path.join('.')} is missing, or is not as ${tool} writes it.`)
}

/** With a row for each time that any series has, earliest first. */
export function tableOfSeries(
  series: JsonSeries[],
  said: string[],
): Pick<MeasuredTable, 'columns' | 'stamps' | 'warnings'> {
  const warnings = said.map((message) => ({ message }))
  const given = [...new Set(series.flatMap(({ samples }) => samples.map(([time]) => String(time))))]
  if (!given.length)
    throw new ModelError('The export has no samples. Check the query and its range of times.', warnings)
  const stamps = findTimestamps(
    [headingOf('timestamp')],
    given.map((time) => ({ number: 0, cells: [time] })),
  )
  const unread = stamps ? stamps.times.findIndex(Number.isNaN) : 0
  if (!stamps || unread >= 0)
    throw new ModelError(`The timestamp "${given[unread].slice(0, 40)}" is not a time.`)
  const times = [...new Set(stamps.times)].sort((a, b) => a - b)
  const rowAt = new Map(times.map((time, at) => [time, at]))
  const rowOf = new Map(given.map((text, at) => [text, rowAt.get(stamps.times[at]) ?? 0]))
  if (times.length * series.length > MAX_CELLS)
    throw new ModelError(
      `The export has ${series.length} series at ${times.length} different times. Export only those that are needed.`,
    )
  const columns = series.map(({ samples, ...about }) => {
    const column: NumberColumn = {
      ...about,
      numbers: new Float64Array(times.length).fill(NaN),
      errors: [],
      warnings: [],
    }
    for (const [time, value] of samples) {
      const at = rowOf.get(String(time)) ?? 0
      const fault = (cause: string) =>
        (column.fault ??= `"${about.heading.text}" ${cause} at ${timeText(times[at])}.`)
      if (value < 0 && value > -Infinity) fault(`is ${value}, which is below 0,`)
      if (column.numbers[at] >= 0 && column.numbers[at] !== value) fault('has two values')
      if (Number.isFinite(value)) column.numbers[at] = value
      else column.errors.push({ at, text: String(value) })
    }
    return column
  })
  return { columns, stamps: { ...stamps, columns: [], times, swapped: undefined }, warnings }
}
