import { Option, type Command } from 'commander'
import { printable } from '../../src-shared/base/markup.js'
import { notNegative } from '../../src-shared/model/ranges.js'
import { writeModel } from '../../src-shared/model/write.js'
import {
  shrinkageRange,
  staff,
  withStaffing,
  type StaffOptions,
} from '../../src-shared/planning/staffing/staff.js'
import { tableCsv } from '../../src-shared/report/csv.js'
import { staffingInWords } from '../../src-shared/report/timeline-summary.js'
import { staffingTable } from '../../src-shared/report/timeline-tables.js'
import { addArrivalOptions, withArrivals, type ArrivalOptions } from './arrivals.js'
import { modelCommand, quantity, refuseToOverwrite, type PrintOptions } from './options.js'
import { EXIT, print, printProblems, tableText } from './output.js'
import { isStandardStream, writeOutput } from './streams.js'
import { addVerdictOptions, verdictOptions, type VerdictFlags } from './verdicts.js'

type Flags = PrintOptions &
  VerdictFlags &
  ArrivalOptions &
  Pick<StaffOptions, 'station' | 'shrinkage' | 'cost'> & { output?: string }

export const shrinkageOption = () =>
  new Option('--shrinkage <share>', 'the share of rostered time that is not on duty, such as 30%').argParser(
    quantity('fraction', shrinkageRange),
  )

export function addStaffCommand(program: Command): void {
  const command: Command = modelCommand<Flags>(program, {
    name: 'staff',
    description: 'find the fewest servers in each step that meet the goals',
    example: 'call-centre.sojourn --station agents --goal "agents.startedWithin(20s)>=80%" --shrinkage 30%',
    followsTimeline: true,
    async run(given, options) {
      const { station, shrinkage, cost, output, arrivals } = options
      if (output)
        for (const input of [command.args[0], arrivals ?? []].flat())
          await refuseToOverwrite(command, input, output)
      const model = await withArrivals(given, options)
      const goals = [...new Set([...(model.goals ?? []), ...(options.goal ?? [])])]
      const found = staff(model, { ...verdictOptions(options), station, goals, shrinkage, cost })
      const { reason, warnings } = found
      const table = staffingTable(model, found)
      if (output && !reason)
        await writeOutput(
          output,
          /\.csv$/i.test(output)
            ? tableCsv(table, options.semicolons ? 'semicolon' : 'comma')
            : writeModel({ ...withStaffing(model, found), goals }),
        )
      if (!output || !isStandardStream(output))
        print(options, {
          table: () =>
            reason
              ? 'No such staffing.'
              : `${tableText(table, model)}\n\n${printable(staffingInWords(model, found))}`,
          json: () => found,
          csv: (style) => tableCsv(table, style),
        })
      printProblems('warning', warnings)
      if (!reason) return
      printProblems('error', [{ message: reason }])
      process.exitCode = EXIT.missed
    },
  })
    .requiredOption('--station <id>', 'the queue to staff')
    .option('--goal <condition...>', 'what must hold in every step, beside the model’s goals')
    .addOption(shrinkageOption())
    .addOption(
      new Option('--cost <amount>', 'of one server for an hour; by default, the station’s cost').argParser(
        quantity('number', notNegative),
      ),
    )
    .option('-o, --output <file>', 'write the model with this staffing or, to a .csv file, the table')
  addVerdictOptions(addArrivalOptions(command))
}
