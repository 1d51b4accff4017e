import { Option, type Command } from 'commander'
import { writeCsv } from '../../src-shared/formats/csv.js'
import { findParameter } from '../../src-shared/model/edits/parameters.js'
import { withValue } from '../../src-shared/model/edits/set-parameters.js'
import { seek, seekBasisInWords, seekValueInWords } from '../../src-shared/planning/seek.js'
import { modelCommand, type PrintOptions } from './options.js'
import { EXIT, print, printProblems } from './output.js'
import { resultText } from './solve.js'
import { addVerdictOptions, verdictOptions, type VerdictFlags } from './verdicts.js'

export function addSeekCommand(program: Command): void {
  const command: Command = modelCommand<PrintOptions & VerdictFlags & { min?: string; max?: string }>(
    program,
    {
      name: 'seek',
      description: 'find the least or greatest value of a parameter that meets conditions',
      example: 'shop.sojourn --min db.servers --such-that "jobs.responseTime<=100ms" "db.utilization<0.7"',
      run(model, options) {
        const name =
          options.min ?? options.max ?? command.error('error: give --min PARAMETER or --max PARAMETER.')
        if (!options.suchThat && !model.goals?.length)
          command.error('error: give --such-that CONDITION, or add a goal to the model.')
        const find = options.min ? 'min' : 'max'
        const found = seek(model, {
          parameter: name,
          find,
          conditions: options.suchThat,
          ...verdictOptions(options),
        })
        const { value, result, reason } = found
        const parameter = findParameter(model, name)
        const amount = seekValueInWords(model, parameter, value ?? 0, find)
        const answer = Object.keys(found.set ?? {})
          .map((each) => `${each} = ${amount}`)
          .join(', ')
        const sureness = found.basis === 'exact' ? '' : ` (${seekBasisInWords(model, parameter, found)})`
        print(options, {
          table: () =>
            value === null || !result
              ? 'No such value.'
              : `${answer}${sureness}\n\n${resultText(withValue(model, parameter, value), result)}`,
          json: () => found,
          csv: (style) =>
            writeCsv(
              [
                ['Parameter', 'Value'],
                [parameter.name, value],
              ],
              style,
            ),
        })
        printProblems('warning', [...found.warnings, ...(result?.warnings ?? [])])
        if (!reason) return
        printProblems('error', [{ message: reason }])
        process.exitCode = EXIT.missed
      },
    },
  )
    .addOption(new Option('--min <parameter>', 'find its least value').conflicts('max'))
    .option('--max <parameter>', 'find its greatest value')
    .option('--such-that <condition...>', 'what must hold; by default, the model’s goals')
  addVerdictOptions(command)
}
