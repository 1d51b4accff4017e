// The measurements being worked on. They are not part of the model until one is made from them.
import { create } from 'zustand'
import { readGrid, type Grid } from '../../src-shared/formats/table/grid.js'
import {
  guessIntervalRole,
  intervalSheet,
  looksObserved,
  readObservedStations,
} from '../../src-shared/formats/table/measurements.js'
import { ModelError, type Problem } from '../../src-shared/model/problems.js'
import type { Observation } from '../../src-shared/planning/observation.js'
import { attempt } from '../commands/files.js'
import { host } from '../host/index.js'

export type IntervalRole = 'throughput' | 'utilization' | 'unused'

interface Measurements {
  kind: 'observation' | 'intervals'
  observation: Partial<Observation> & Pick<Observation, 'stations'>
  /** From reading the observation's file. */
  warnings: Problem[]
  intervals?: { name: string; grid: Grid; roles: [column: string, IntervalRole][] }
}

export const useMeasurements = create<Measurements>(() => ({
  kind: 'observation',
  observation: { period: 3600, stations: [{ name: 'CPU' }] },
  warnings: [],
}))

export function takeMeasurements(name: string, grid: Grid): void {
  if (looksObserved(grid)) {
    const { stations, warnings } = readObservedStations(grid)
    return useMeasurements.setState(({ observation }) => ({
      kind: 'observation',
      observation: { ...observation, stations },
      warnings,
    }))
  }
  const headings = intervalSheet(grid).headings.filter(({ text }) => text)
  const roles = headings.map((heading): [string, IntervalRole] => [
    heading.text,
    guessIntervalRole(heading) ?? 'unused',
  ])
  useMeasurements.setState({ kind: 'intervals', intervals: { name, grid, roles } })
}

export async function loadMeasurements(): Promise<void> {
  await attempt('The measurements cannot be read', async () => {
    const file = await host.open('table')
    if (file) takeMeasurements(file.handle.name, readGrid(file.bytes))
  })
}

/** The answer, or what is wrong with the input. */
export function orFault<T>(work: () => T): { value?: T; fault?: string } {
  try {
    return { value: work() }
  } catch (error) {
    if (error instanceof ModelError) return { fault: error.message }
    throw error
  }
}
