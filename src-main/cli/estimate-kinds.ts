// The three kinds of measurement that `estimate` takes, each read and fitted to one shape of outcome.
import { stat } from 'node:fs/promises'
import { formatQuantity } from '../../src-shared/base/display.js'
import { ModelError, type Problem } from '../../src-shared/base/problems.js'
import { estimate, modelFromEstimate } from '../../src-shared/estimation/observation.js'
import { fitDemands, modelFromFit, type ColumnReading } from '../../src-shared/estimation/regression.js'
import { fitScalability, modelFromScalability } from '../../src-shared/estimation/scalability.js'
import { KINDS } from '../../src-shared/formats/door/kinds.js'
import { isWorkbook, readGrid, withGuesses } from '../../src-shared/formats/table/read-grid.js'
import {
  NoLoadTestError,
  readLoadTest,
  streamLoadLog,
} from '../../src-shared/formats/load-tests/read-load-test.js'
import { readMonitoring } from '../../src-shared/formats/monitoring/read-monitoring.js'
import { inFile } from '../../src-shared/formats/monitoring/table.js'
import { looksObserved, readObservedStations } from '../../src-shared/formats/table/measurements.js'
import type { Model } from '../../src-shared/model/schema.js'
import { estimateTable, fitTable, scalabilityTable } from '../../src-shared/report/estimate-tables.js'
import { scalabilityInWords } from '../../src-shared/report/scalability.js'
import type { Table } from '../../src-shared/report/tables.js'
import { choicesOf, inInput, kindFor, misuse, openPath, progressOver } from './files.js'
import { DECIMAL_MARKS, type PrintOptions } from './options.js'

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

export async function fromPeriod([path]: string[], options: EstimateOptions): Promise<Outcome> {
  const choices = choicesOf(options)
  const file = await openPath(path, choices)
  return inInput(path, () => {
    kindFor(file, choices.as, ['observation'], true)
    const { period = 0, completions = 0, arrivals, unit } = options
    const grid = readGrid(file.content, looksObserved, choices.sheet)
    const { stations, columns, warnings } = withGuesses(grid.warnings, () =>
      readObservedStations(grid, markOf(options), unit),
    )
    const found = estimate({ period, completions, arrivals, stations })
    const heading = `System throughput X₀ = C₀/T = ${formatQuantity(found.throughput, 'rate')}\n\n`
    const makeModel = () => modelFromEstimate(found)
    return { found, read: { columns }, warnings, heading, table: estimateTable(found), makeModel }
  })
}

/** Each sheet that is named is a table of its own. */
async function monitoringFiles(paths: string[], { as, encoding, sheet: sheets = [] }: EstimateOptions) {
  const files = await Promise.all(paths.map((path) => openPath(path, { as, encoding })))
  for (const [at, file] of files.entries())
    await inInput(paths[at], () => kindFor(file, as, ['monitoring'], true))
  if (sheets.length && !files.some(({ content }) => isWorkbook(content)))
    throw new ModelError('A sheet is named, but there is no workbook.')
  return files.flatMap(({ name, content }) =>
    sheets.length && isWorkbook(content)
      ? sheets.map((sheet) => ({ name: sheets.length > 1 ? sheet : name, content, sheet }))
      : { name, content },
  )
}

export async function fromMonitoring(paths: string[], options: EstimateOptions): Promise<Outcome> {
  const { throughput = [], utilization = [], unit: units, servers, shift: shifts } = options
  const files = await monitoringFiles(paths, options)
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

export async function fromLoadTest([path]: string[], options: EstimateOptions): Promise<Outcome> {
  const { users, throughput, unit: units, interval } = options
  const choices = choicesOf(options)
  const file = await openPath(path, choices)
  const size = (await stat(path).catch(() => undefined))?.size ?? 0
  const kind = file.identity.candidates.at(0)?.kind
  const usage = misuse(kind ? `${file.name} is ${KINDS[kind].noun}: ${USAGE}` : USAGE)
  return inInput(path, async () => {
    if (!users && !choices.as && kind && kind !== 'load-test' && file.identity.form === 'document')
      throw usage
    kindFor(file, choices.as, ['load-test'], true)
    try {
      const reading = {
        users,
        throughput: throughput?.[0],
        units,
        interval,
        decimal: markOf(options),
        sheet: choices.sheet,
      }
      const test = file.chunks
        ? await streamLoadLog(progressOver(size)(file.chunks), reading)
        : readLoadTest(file.content, reading)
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
      throw error instanceof NoLoadTestError && !users ? usage : error
    }
  })
}
