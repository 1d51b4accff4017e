// One solve in a process of its own, so that nothing is warm and the peak memory is its alone.
import type { Model, SolveOptions } from '../src-shared/index.js'
import { LIBRARY_URL, runOn } from './measure.js'

const SOLVE_ONCE = `
  import { readFileSync } from 'node:fs'
  import { solve } from '${LIBRARY_URL}'
  const { model, options } = JSON.parse(readFileSync('task.json', 'utf8'))
  const [start, used] = [performance.now(), process.cpuUsage()]
  const { method } = solve(model, options)
  const [time, { user, system }] = [performance.now() - start, process.cpuUsage(used)]
  console.log(JSON.stringify({ method, time, processorTime: (user + system) / 1000, memory: process.resourceUsage().maxRSS / 1024 }))`

/** In milliseconds and megabytes. */
export interface ColdSolve {
  method: string
  time: number
  processorTime: number
  memory: number
}

export function solveCold(model: Model, options: SolveOptions = {}): ColdSolve {
  const files = { 'task.json': JSON.stringify({ model, options }), 'solve.mjs': SOLVE_ONCE }
  return JSON.parse(runOn(files, process.execPath, ['solve.mjs'])) as ColdSolve
}
