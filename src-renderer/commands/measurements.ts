// The measurements being worked on. They are not part of the model until one is made from them.
import { create } from 'zustand'
import type { Problem } from '../../src-shared/base/problems.js'
import type { Observation } from '../../src-shared/estimation/observation.js'
import type { ColumnReading } from '../../src-shared/estimation/regression.js'
import type { TableFile } from '../../src-shared/formats/monitoring/read-table.js'
import type { MeasuredTable } from '../../src-shared/formats/monitoring/table.js'
import { checkFileSize } from '../../src-shared/model/decode.js'
import { host } from '../host/index.js'
import { runInBackground } from '../state/background-tasks.js'
import { attempt } from '../state/messages.js'
import { showTab } from '../state/view.js'
import type {
  IntervalChoices,
  LoadChoices,
  LoadTestSource,
  Measured,
  MeasurementKind,
} from '../workers/measured.js'

export interface Intervals {
  tables: MeasuredTable[]
  choices: IntervalChoices
}

interface Measurements {
  kind: MeasurementKind
  observation: Partial<Observation> & Pick<Observation, 'stations'>
  /** From reading the observation's file. */
  warnings: Problem[]
  readings: ColumnReading[]
  intervals?: Intervals
  loadTest?: { source: LoadTestSource; choices: LoadChoices }
}

export const useMeasurements = create<Measurements>(() => ({
  kind: 'observation',
  observation: { period: 3600, stations: [{ name: 'CPU' }] },
  warnings: [],
  readings: [],
}))

/** The role that no column has yet. */
export const missingRole = ({ choices }: Intervals) =>
  (['throughput', 'utilization'] as const).find(
    (wanted) => !choices.tables.some(({ columns }) => columns.some(({ role }) => role === wanted)),
  )

/** A table that comes unasked completes the present ones if they lack something, and otherwise replaces them. */
function isIncomplete(): boolean {
  const { intervals } = useMeasurements.getState()
  return !!intervals && !!missingRole(intervals)
}

function keep(found: Measured, isAdded: boolean): void {
  useMeasurements.setState(({ observation, intervals }) => {
    const { kind } = found
    if (kind === 'loadTest') return { kind, loadTest: found }
    if (kind === 'observation')
      return {
        kind,
        observation: { ...observation, stations: found.stations },
        warnings: found.warnings,
        readings: found.columns,
      }
    const { tables, choices } = (isAdded && intervals) || { tables: [], choices: { tables: [] } }
    // Warnings tell the tables apart by name.
    const isTaken = tables.some(({ name }) => name === found.table.name)
    const table = isTaken ? { ...found.table, name: `${tables.length + 1}-${found.table.name}` } : found.table
    return {
      kind,
      intervals: {
        tables: [...tables, table],
        choices: { ...choices, tables: [...choices.tables, { columns: found.columns }] },
      },
    }
  })
}

export function removeTable(at: number): void {
  useMeasurements.setState(({ intervals }) => {
    if (!intervals || intervals.tables.length === 1) return { intervals: undefined }
    const rest = intervals.choices.tables.toSpliced(at, 1)
    const tables = rest.length > 1 ? rest : rest.map(({ columns }) => ({ columns }))
    return {
      intervals: { tables: intervals.tables.toSpliced(at, 1), choices: { ...intervals.choices, tables } },
    }
  })
}

/** Gives null if the file holds no measurements, and undefined if the user cancels. */
const read = (file: TableFile, expected: MeasurementKind | undefined) =>
  runInBackground('Reading the measurements', 'measurements', file, expected)

async function take(file: TableFile, isAdded: boolean): Promise<void> {
  const found = await read(file, useMeasurements.getState().kind)
  if (found) keep(found, isAdded)
}

/** Pasted cells. */
export const takeMeasurements = (content: string) => take({ name: 'Pasted cells', content }, isIncomplete())

export async function loadMeasurements(isAdded = false): Promise<void> {
  await attempt('The measurements cannot be read', async () => {
    const file = await host.open('table')
    if (file) await take({ name: file.handle.name, content: file.bytes }, isAdded)
  })
}

/** Files dropped on the view, which are joined if they are monitoring exports. */
export async function dropMeasurements(files: File[]): Promise<void> {
  for (const [at, file] of files.entries())
    await attempt(`${file.name} cannot be read`, async () => {
      checkFileSize(file.size)
      const content = new Uint8Array(await file.arrayBuffer())
      await take({ name: file.name, content }, at > 0 || (files.length === 1 && isIncomplete()))
    })
}

/**
 * Shows a file that came unasked in the Measurements view, if it is a monitoring export or a load test. Gives whether
 * it was one. Call it for each of several files in turn.
 */
export async function takeIfMeasurements(name: string, content: string | Uint8Array): Promise<boolean> {
  const found = await attempt(`${name} cannot be read`, () => read({ name, content }, undefined))
  if (found) {
    keep(found, isIncomplete())
    showTab('measurements')
  }
  return found !== null
}
