// The options of the commands that settle by simulation what is not exact.
import type { Command } from 'commander'
import type { VerdictOptions } from '../../src-shared/evaluation/evaluator.js'
import { progressLine } from './output.js'
import { addSimulationOptions } from './simulation-pool.js'

export type VerdictFlags = Omit<VerdictOptions, 'onProgress'>

export function addVerdictOptions(command: Command, simulates = 'simulate even what is exact'): Command {
  command
    .option('--simulate', simulates)
    .option('--no-simulate', 'keep to the formulas, even where they are approximate')
  return addSimulationOptions(command)
}

export const verdictOptions = ({ simulate, seed, precision, timeLimit }: VerdictFlags): VerdictOptions => ({
  simulate,
  seed,
  precision,
  timeLimit,
  onProgress: progressLine(),
})
