// Gathers values that a file lists one a line into a column for each series and a row for each time.
import { headingOf } from '../table/headers.js'
import type { NumberColumn } from '../table/series.js'

export class Pivot {
  private readonly rows = new Map<string, number>()
  private readonly series = new Map<string, number[]>()
  /** Values that differ from an earlier one of the same series and time. Neither is kept. */
  conflicts = 0

  add(time: string, heading: string, value: number): void {
    const at = this.rows.get(time) ?? this.rows.size
    const values = this.series.get(heading) ?? []
    this.rows.set(time, at)
    this.series.set(heading, values)
    const isConflict = at in values && values[at] !== value
    if (isConflict) this.conflicts++
    values[at] = isConflict ? NaN : value
  }

  /** By row, as they were given. */
  get times(): string[] {
    return [...this.rows.keys()]
  }

  columns(): NumberColumn[] {
    return [...this.series].map(([text, values]) => {
      const numbers = new Float64Array(this.rows.size).fill(NaN)
      values.forEach((value, at) => (numbers[at] = value))
      return { heading: headingOf(text), numbers, errors: [], warnings: [] }
    })
  }
}
