// The three kinds of measurement that `estimate` takes, each read and fitted to one shape of outcome.
import { CommanderError } from 'commander'
import { formatQuantity } from '../../src-shared/base/display.js'
import type { Problem } from '../../src-shared/base/problems.js'
import { estimate, modelFromEstimate } from '../../src-shared/estimation/observation.js'
import { fitDemands, modelFromFit, type ColumnReading } from '../../src-shared/estimation/regression.js'
import { fitScalability, modelFromScalability } from '../../src-shared/estimation/scalability.js'
import { formatOf, readGrid, withGuesses } from '../../src-shared/formats/import.js'
import { NoLoadTestError, readLoadTest } from '../../src-shared/formats/load-tests/read-load-test.js'
import { readMonitoring } from '../../src-shared/formats/monitoring/read-monitoring.js'
import { inFile } from '../../src-shared/formats/monitoring/table.js'
import { looksObserved, readObservedStations } from '../../src-shared/formats/table/measurements.js'
import type { Model } from '../../src-shared/model/schema.js'
import { estimateTable, fitTable, scalabilityTable } from '../../src-shared/report/estimate-tables.js'
import { scalabilityInWords } from '../../src-shared/report/scalability.js'
import type { Table } from '../../src-shared/report/tables.js'
import { DECIMAL_MARKS, readWith, type PrintOptions } from './options.js'
import { EXIT } from './output.js'
import { inputName, readInput } from './streams.js'

export interface EstimateOptions extends PrintOptions {
  period?: number
  completions?: number
  arrivals?: number
  throughput?: string[]
  utilization?: string[]
  users?: string
  unit?: [column: string, unit: string][]
  servers?: [column: string, count: number][]
  shift?: [file: string, seconds: number][]
  interval?: number
  output?: string
}

interface Outcome {
  found: { warnings: Problem[] }
  read: { columns: ColumnReading[]; interval?: number }
  /** From reading. */
  warnings: Problem[]
  heading: string
  table: Table
  makeModel: () => Model
}

export const USAGE =
  'give --period and --completions, or --throughput and --utilization, or --users and --throughput.'

const markOf = ({ decimal }: EstimateOptions) => decimal && DECIMAL_MARKS[decimal]

export const fromPeriod = ([file]: string[], options: EstimateOptions) =>
  readWith(file, (bytes): Outcome => {
    const { period = 0, completions = 0, arrivals, unit } = options
    const grid = readGrid(bytes, looksObserved)
    const { stations, columns, warnings } = withGuesses(grid.warnings, () =>
      readObservedStations(grid, markOf(options), unit),
    )
    const found = estimate({ period, completions, arrivals, stations })
    const heading = `System throughput X₀ = C₀/T = ${formatQuantity(found.throughput, 'rate')}\n\n`
    const makeModel = () => modelFromEstimate(found)
    return { found, read: { columns }, warnings, heading, table: estimateTable(found), makeModel }
  })

export async function fromMonitoring(paths: string[], options: EstimateOptions): Promise<Outcome> {
  const { throughput = [], utilization = [], unit: units, servers, shift: shifts } = options
  const files = await Promise.all(
    paths.map(async (path) => ({ name: inputName(path), content: await readInput(path) })),
  )
  // Of several files, the reader itself names the one at fault.
  return inFile(files.length > 1 ? undefined : files[0].name, () => {
    const { warnings, columns, interval, ...intervals } = readMonitoring(files, {
      throughput,
      utilization,
      units,
      servers,
      shifts,
      interval: options.interval,
      decimal: markOf(options),
    })
    // Rows that were left out may be why too few remain.
    const found = withGuesses(warnings, () => fitDemands(intervals))
    const makeModel = () => modelFromFit(found)
    return { found, read: { columns, interval }, warnings, heading: '', table: fitTable(found), makeModel }
  })
}

export const fromLoadTest = ([file]: string[], options: EstimateOptions) =>
  readWith(file, (bytes): Outcome => {
    const { users, throughput, unit: units, interval } = options
    const misuse = new CommanderError(EXIT.usage, 'usage', `error: ${USAGE}`)
    if (formatOf(bytes, file) === 'sojourn' && !users) throw misuse
    try {
      const test = readLoadTest(bytes, {
        users,
        throughput: throughput?.[0],
        units,
        interval,
        decimal: markOf(options),
      })
      const found = withGuesses(test.warnings, () => fitScalability(test.points))
      return {
        found,
        read: { columns: test.columns },
        warnings: test.warnings,
        heading: `${scalabilityInWords(found)}\n\n`,
        table: scalabilityTable(found.scalability),
        makeModel: () => modelFromScalability(found),
      }
    } catch (error) {
      throw error instanceof NoLoadTestError && !users ? misuse : error
    }
  })
