// Simulation on as many threads as help.
import { Option, type Command } from 'commander'
import { once } from 'node:events'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { Worker } from 'node:worker_threads'
import * as ranges from '../../src-shared/model/ranges.js'
import type { Model } from '../../src-shared/model/schema.js'
import { progressInWords } from '../../src-shared/report/simulation-tables.js'
import type { RoundReport } from '../../src-shared/simulation/replication.js'
import {
  DEFAULTS,
  OPTION_RANGES,
  poolSize,
  simulateOn,
  type PoolWorker,
  type SimulateOptions,
  type SimulationRequest,
} from '../../src-shared/simulation/simulate.js'
import type { SimulatedResult } from '../../src-shared/simulation/steady-state.js'
import { quantity } from './options.js'
import { progressLine } from './output.js'

export interface SimulationFlags extends SimulateOptions {
  threads?: number
}

export function addSimulationOptions(command: Command): Command {
  const option = (flags: string, description: string, parse: (text: string) => number) =>
    command.addOption(new Option(flags, description).argParser(parse))
  option(
    '--seed <number>',
    `the random seed (default: ${DEFAULTS.seed})`,
    quantity('count', OPTION_RANGES.seed),
  )
  option(
    '--precision <share>',
    `the relative half-width to reach (default: ${DEFAULTS.precision})`,
    quantity('fraction', OPTION_RANGES.precision),
  )
  option(
    '--time-limit <time>',
    `the most that the command may take (default: ${DEFAULTS.timeLimit} s)`,
    quantity('time', OPTION_RANGES.timeLimit),
  )
  return option(
    '--threads <number>',
    'the most threads to use; the result is the same',
    quantity('count', ranges.wholeNumber(1, 1024)),
  )
}

export async function simulateOnThreads(
  model: Model,
  options: SimulationFlags & SimulationRequest,
): Promise<SimulatedResult> {
  const workers = Array.from(
    { length: poolSize(options.threads ?? availableParallelism()) },
    () => new Worker(join(__dirname, 'replication.cjs')),
  )
  const pool = workers.map((worker): PoolWorker => async (order) => {
    worker.postMessage(order)
    return ((await once(worker, 'message')) as [RoundReport[]])[0]
  })
  const show = progressLine()
  try {
    return await simulateOn(
      pool,
      model,
      options,
      process.stderr.isTTY ? (soFar) => show(progressInWords(soFar, true)) : undefined,
    )
  } finally {
    for (const worker of workers) void worker.terminate()
  }
}
