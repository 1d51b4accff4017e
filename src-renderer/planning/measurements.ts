// The measurements being worked on. They are not part of the model until one is made from them.
import { create } from 'zustand'
import { readGrid } from '../../src-shared/formats/import.js'
import type { Grid } from '../../src-shared/formats/table/grid.js'
import {
  guessIntervalRole,
  intervalSheet,
  looksObserved,
  readObservedStations,
} from '../../src-shared/formats/table/measurements.js'
import type { Problem } from '../../src-shared/model/problems.js'
import type { Observation } from '../../src-shared/planning/observation.js'
import { host } from '../host/index.js'
import { attempt } from '../state/messages.js'

export type IntervalRole = 'throughput' | 'utilization' | 'unused'

interface Measurements {
  kind: 'observation' | 'intervals'
  observation: Partial<Observation> & Pick<Observation, 'stations'>
  /** From reading the observation's file. */
  warnings: Problem[]
  intervals?: { grid: Grid; roles: [column: string, IntervalRole][] }
}

export const useMeasurements = create<Measurements>(() => ({
  kind: 'observation',
  observation: { period: 3600, stations: [{ name: 'CPU' }] },
  warnings: [],
}))

export function takeMeasurements(input: string | Uint8Array): void {
  const grid = readGrid(input)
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
  useMeasurements.setState({ kind: 'intervals', intervals: { grid, roles } })
}

export async function loadMeasurements(): Promise<void> {
  await attempt('The measurements cannot be read', async () => {
    const file = await host.open('table')
    if (file) takeMeasurements(file.bytes)
  })
}
