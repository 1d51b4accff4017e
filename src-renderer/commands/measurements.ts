// The measurements being worked on. They are not part of the model until one is made from them.
import { create } from 'zustand'
import type { Problem } from '../../src-shared/base/problems.js'
import type { Observation } from '../../src-shared/estimation/observation.js'
import type { ColumnReading } from '../../src-shared/estimation/regression.js'
import { host } from '../host/index.js'
import { runInBackground } from '../state/background-tasks.js'
import { attempt } from '../state/messages.js'
import type { IntervalChoices, TableSource } from '../workers/measured.js'

interface Measurements {
  kind: 'observation' | 'intervals'
  observation: Partial<Observation> & Pick<Observation, 'stations'>
  /** From reading the observation's file. */
  warnings: Problem[]
  readings: ColumnReading[]
  intervals?: { source: TableSource; choices: IntervalChoices }
}

export const useMeasurements = create<Measurements>(() => ({
  kind: 'observation',
  observation: { period: 3600, stations: [{ name: 'CPU' }] },
  warnings: [],
  readings: [],
}))

export async function takeMeasurements(source: TableSource): Promise<void> {
  const found = await runInBackground('Reading the measurements', 'measurements', source, undefined)
  if (!found) return
  if ('choices' in found)
    return useMeasurements.setState({ kind: 'intervals', intervals: { source, choices: found.choices } })
  useMeasurements.setState(({ observation }) => ({
    kind: 'observation',
    observation: { ...observation, stations: found.stations },
    warnings: found.warnings,
    readings: found.columns,
  }))
}

export async function loadMeasurements(): Promise<void> {
  await attempt('The measurements cannot be read', async () => {
    const file = await host.open('table')
    if (file) await takeMeasurements(file.bytes)
  })
}
