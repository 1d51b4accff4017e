// Results go to standard output and messages to standard error.
import stringWidth from 'string-width'
import type { DisplayOptions } from '../../src-shared/base/display.js'
import { printable } from '../../src-shared/base/markup.js'
import type { Problem } from '../../src-shared/base/problems.js'
import { BYTE_ORDER_MARK, type CsvStyle } from '../../src-shared/formats/csv.js'
import { textIn, type Table } from '../../src-shared/report/tables.js'
import type { Result } from '../../src-shared/results/result.js'
import type { PrintOptions } from './options.js'
import { writeStandardOutput } from './streams.js'

export const EXIT = { done: 0, invalid: 1, usage: 2, saturated: 3, missed: 4 } as const

const MAX_PROBLEMS = 50

let hasSuggestedTime = false

/** Once, as the command ends. */
export function suggestMoreTime(): void {
  if (!hasSuggestedTime) process.once('exit', () => console.error('A longer --time-limit may settle this.'))
  hasSuggestedTime = true
}

export function printProblems(kind: 'error' | 'warning', problems: Problem[]): void {
  if (problems.length) clearProgress()
  for (const { message, node } of problems.slice(0, MAX_PROBLEMS)) {
    // A message uses the node's name; a file and `--set` use its id.
    const id = node && !message.includes(`"${node}"`) ? ` [${node}]` : ''
    console.error(printable(`${kind}: ${message}${id}`))
  }
  if (problems.length > MAX_PROBLEMS) console.error(`… and ${problems.length - MAX_PROBLEMS} more ${kind}s.`)
  if (problems.some(({ isCutShort }) => isCutShort)) suggestMoreTime()
}

export function finishWith(result: Pick<Result, 'status' | 'warnings'>): void {
  printProblems('warning', result.warnings)
  if (result.status === 'saturated') process.exitCode = EXIT.saturated
}

/** Scripts do not expect a byte-order mark, and Excel needs one only for text beyond ASCII. */
function csvForPipe(csv: string): string {
  return /\P{ASCII}/u.test(csv) && !process.stdout.isTTY ? BYTE_ORDER_MARK + csv : csv
}

let isLineDirty = false

export function clearProgress(): void {
  if (isLineDirty) process.stderr.write('\x1b[K')
}

export function print(
  { format, semicolons }: PrintOptions,
  as: { table: () => string; json: () => object; csv: (style: CsvStyle) => string },
): void {
  clearProgress()
  if (format === 'csv') writeStandardOutput(csvForPipe(as.csv(semicolons ? 'semicolon' : 'comma')))
  else writeStandardOutput(`${format === 'json' ? JSON.stringify(as.json(), null, 2) : as.table()}\n`)
}

const QUIET_START = 700

/** Shows long work on one line of a terminal, which whatever is printed next overwrites. */
export function progressLine(): (progress: number | string) => void {
  let next = performance.now() + QUIET_START
  return (progress) => {
    if (!process.stderr.isTTY || performance.now() < next) return
    next = performance.now() + 200
    process.stderr.write(
      `\x1b[K${typeof progress === 'number' ? `${Math.round(100 * progress)}%` : progress}\r`,
    )
    isLineDirty = true
  }
}

export function tableText({ subject, columns, rows }: Table, display: DisplayOptions): string {
  const lines = [
    [subject, ...columns.map(({ label }) => label), ''],
    ...rows.map((row) => [
      row.name,
      ...columns.map((column) => textIn(row, column, display)),
      row.tag?.toLowerCase() ?? '',
    ]),
  ].map((line) => line.map(printable))
  const widths = lines[0].map((_, at) =>
    lines.reduce((widest, line) => Math.max(widest, stringWidth(line[at])), 0),
  )
  const padded = (text: string, at: number) => {
    const padding = ' '.repeat(widths[at] - stringWidth(text))
    return columns[at - 1]?.dimension ? padding + text : text + padding
  }
  return lines.map((line) => line.map(padded).join('  ').trimEnd()).join('\n')
}
