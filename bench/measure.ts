// Timing and printing for the benchmarks. They measure the built library, as its users get it.
import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type * as Library from '../src-shared/index.js'

export const LIBRARY_URL = new URL('../out/lib/index.js', import.meta.url).href
export const library = (await import(LIBRARY_URL)) as typeof Library

const BUDGET = 1500

export const median = (values: number[]) => [...values].sort((a, b) => a - b)[values.length >> 1]
export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length

/** The median of as many runs as fit in a second and a half, in milliseconds. */
export function timeOf(work: () => unknown): number {
  const times: number[] = []
  for (
    const end = performance.now() + BUDGET;
    times.length < 3 || (performance.now() < end && times.length < 500);
  ) {
    const start = performance.now()
    work()
    times.push(performance.now() - start)
  }
  return median(times)
}

/** Runs a program on files in a scratch folder, and gives what it printed. */
export function runOn(files: Record<string, string>, command: string, words: string[]): string {
  const folder = mkdtempSync(join(tmpdir(), 'sojourn-bench-'))
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text)
    const { status, stdout, stderr } = spawnSync(command, words, { cwd: folder, encoding: 'utf8' })
    if (status !== 0) throw new Error(`${command} failed: ${stderr}`)
    return stdout
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

export const canRun = (command: string, words: string[]) => spawnSync(command, words).status === 0

export const figure = (value: number) =>
  Number(value.toPrecision(value < 1 ? 2 : 3)).toLocaleString('en-US', { maximumFractionDigits: 6 })
export const percent = (share: number) => `${(100 * share).toFixed(share < 0.01 ? 2 : 1)}%`
export const verdict = (isMet: boolean) => (isMet ? 'met' : 'MISSED')

export function printTable(title: string, rows: string[][]): void {
  const widths = rows[0].map((_, at) => Math.max(...rows.map((row) => row[at].length)))
  const line = (cells: string[]) => `| ${cells.map((cell, at) => cell.padEnd(widths[at])).join(' | ')} |`
  const [head, ...body] = rows
  console.log(
    [
      '',
      `## ${title}`,
      '',
      line(head),
      line(widths.map((width) => '-'.repeat(width))),
      ...body.map(line),
    ].join('\n'),
  )
}

const PEAK_MEMORY = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))'

/** Runs Node, and gives its time and its peak memory, which it prints last. */
export function runNode(...words: string[]) {
  const start = performance.now()
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--import', PEAK_MEMORY, ...words], {
    encoding: 'utf8',
  })
  if (status !== 0) throw new Error(stderr)
  return {
    seconds: (performance.now() - start) / 1000,
    megabytes: Number(stdout.trim().split('\n').at(-1)) / 1000,
  }
}
