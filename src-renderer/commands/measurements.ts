// The measurements being worked on. They are not part of the model until one is made from them.
import { create } from 'zustand'
import { persist } from 'zustand/middleware'
import type { Problem } from '../../src-shared/base/problems.js'
import type { Observation } from '../../src-shared/estimation/observation.js'
import type { ColumnReading } from '../../src-shared/estimation/regression.js'
import type { MeasuredTable } from '../../src-shared/formats/monitoring/table.js'
import type { Incoming } from '../state/messages.js'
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
  /** By kind: the files that it was read from, so that they can be read again in another way. */
  sources: Partial<Record<MeasurementKind, Incoming>>
}

/** What was typed is in no file, so it is kept from one start to the next. */
export const useMeasurements = create<Measurements>()(
  persist(
    (): Measurements => ({
      kind: 'observation',
      observation: { period: 3600, stations: [{ name: 'CPU' }] },
      warnings: [],
      readings: [],
      sources: {},
    }),
    { name: 'measurements', partialize: ({ observation }) => ({ observation }) },
  ),
)

/** The role that no column has yet. */
export const missingRole = ({ choices }: Intervals) =>
  (['throughput', 'utilization'] as const).find(
    (wanted) => !choices.tables.some(({ columns }) => columns.some(({ role }) => role === wanted)),
  )

/** By default, a table completes the present ones if they lack something, and otherwise replaces them. */
export function isIncomplete(): boolean {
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

/** Shows what the preview read from `source`. Monitoring exports are joined, and with `isAdded` to the present ones too. */
export function takeMeasurements(found: Measured[], source: Incoming, isAdded: boolean): void {
  const firstTable = found.findIndex(({ kind }) => kind === 'intervals')
  found.forEach((each, at) => keep(each, isAdded || at > firstTable))
  useMeasurements.setState(({ sources }) => {
    const before = isAdded && firstTable >= 0 ? sources.intervals : undefined
    const all = {
      files: [...(before?.files ?? []), ...source.files],
      earlier: { ...before?.earlier, ...source.earlier },
      isAdded: false,
    }
    return { sources: { ...sources, ...Object.fromEntries(found.map(({ kind }) => [kind, all])) } }
  })
  showTab('measurements')
}
