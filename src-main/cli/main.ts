#!/usr/bin/env node
import { Command, CommanderError } from 'commander'
import { version } from '../../package.json'
import { ModelError } from '../../src-shared/base/problems.js'
import { failure } from '../files.js'
import { addAdviseCommand } from './advise.js'
import { addCheckCommand } from './check.js'
import { addCompareCommand } from './compare.js'
import { addConvertCommand } from './convert.js'
import { addEstimateCommand } from './estimate.js'
import { addOpenCommand } from './open.js'
import { EXIT, printProblems } from './output.js'
import { addReportCommand } from './report.js'
import { addSeekCommand } from './seek.js'
import { addSimulateCommand } from './simulate.js'
import { addSolveCommand } from './solve.js'
import { addStaffCommand } from './staff.js'
import { writeStandardOutput } from './streams.js'
import { addSweepCommand } from './sweep.js'
import { addTimelineCommand } from './timeline.js'

const program = new Command('sojourn')
  .description('Design queueing networks and plan capacity. With no command, opens the app.')
  .version(version)
  .exitOverride()
  .configureOutput({ writeOut: writeStandardOutput })
  .showHelpAfterError('Add --help for usage.')
  .addHelpText(
    'after',
    `
Example:
  sojourn solve shop.sojourn --set db.servers=4

A file named - is standard input or standard output.
Exit codes: 0 done, 1 invalid input, 2 wrong usage, 3 saturated, 4 a goal is missed or out of reach.`,
  )
for (const add of [
  addOpenCommand,
  addSolveCommand,
  addReportCommand,
  addSweepCommand,
  addSeekCommand,
  addCompareCommand,
  addCheckCommand,
  addAdviseCommand,
  addTimelineCommand,
  addStaffCommand,
  addEstimateCommand,
  addSimulateCommand,
  addConvertCommand,
])
  add(program)

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may close the pipe early.
  if (error.code === 'EPIPE') process.exit()
  printProblems('error', failure('write', 'standard output', error).problems)
  process.exit(EXIT.invalid)
})

const words = process.argv.slice(2)
const isBareFile = words.length === 1 && /^(-|[^-].*\.\w+)$/.test(words[0])
program
  .parseAsync(isBareFile || !words.length ? ['open', ...words] : words, { from: 'user' })
  .catch((error: unknown) => {
    if (error instanceof CommanderError) {
      // Commander has printed its own already.
      if (error.code === 'usage') console.error(error.message)
      process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage
      return
    }
    if (!(error instanceof ModelError)) throw error
    printProblems('warning', error.warnings)
    printProblems('error', error.problems)
    process.exitCode = EXIT.invalid
  })
