// What each row of a preview would bring into the window, and bringing it in.
import { plural } from '../../src-shared/base/display.js'
import { ModelError, type Problem } from '../../src-shared/base/problems.js'
import { withPositions } from '../../src-shared/diagram/layout.js'
import type { Kind } from '../../src-shared/formats/door/kinds.js'
import { stemOf } from '../../src-shared/formats/table/read-grid.js'
import type { Grid } from '../../src-shared/formats/table/grid.js'
import { modelFromTable } from '../../src-shared/formats/table/model.js'
import type { DecimalMark } from '../../src-shared/formats/table/numbers.js'
import { guessReading } from '../../src-shared/formats/table/reading.js'
import { GapError } from '../../src-shared/formats/table/schedule.js'
import { titleOf } from '../../src-shared/model/lookup.js'
import type { Model } from '../../src-shared/model/schema.js'
import { startFromUnsaved } from '../commands/files.js'
import { takeMeasurements } from '../commands/measurements.js'
import { schedulable, scheduleIn, takeSchedule, type ScheduleChoices } from '../commands/schedules.js'
import { currentModel } from '../state/document.js'
import type { Incoming } from '../state/messages.js'
import { viewport } from '../state/viewport.js'
import type { Contents } from '../workers/files.js'
import type { Measured } from '../workers/measured.js'
import { firstLoad, understood, type StationChoices } from './StationColumns.js'

/** What the user has chosen for one row. */
export interface Choices {
  /** Absent if it is left out. */
  as?: Kind
  decimal?: DecimalMark
  stations?: StationChoices
  /** The id of the source or the queue that a schedule is for. */
  scheduled?: string
  fillGaps?: boolean
  /** Of traced requests. */
  rate?: number
}

export interface Outcome extends Pick<Contents, 'fault' | 'columns' | 'warnings'> {
  summary?: string
  model?: Model
  stations?: StationChoices & { grid: Grid }
  schedule?: { grid: Grid; choices: ScheduleChoices; id: string }
  /** Whether taking 0 for what is missing would mend the fault. */
  hasGap?: boolean
  measured?: Measured
}

function attempted(known: Outcome, read: () => Outcome): Outcome {
  try {
    return { ...known, ...read() }
  } catch (error) {
    if (!(error instanceof ModelError)) throw error
    return { ...known, fault: error.message, hasGap: error instanceof GapError }
  }
}

export function stationsOutcome(name: string, grid: Grid, { stations, decimal }: Choices): Outcome {
  const reading = { ...(stations?.reading ?? guessReading(grid)), decimal }
  const load = stations?.load ?? firstLoad(grid, reading)
  return attempted({ stations: { grid, reading, load } }, () => {
    const { model, warnings } = modelFromTable(grid, reading, load)
    return { model: { name: stemOf(name), ...model }, warnings, summary: understood(model) }
  })
}

const OF_SERVERS = /\b(agents?|servers?|staff|roster(ed)?|heads)\b/i

/** `model` is the one that the schedule will be for. */
export function scheduleOutcome(
  grid: Grid,
  model: Model,
  { scheduled, fillGaps, decimal }: Choices,
): Outcome {
  const nodes = schedulable(model)
  const { cells } = grid.rows[0]
  const isOfServers = cells.length === 2 && OF_SERVERS.test(String(cells[1]))
  const node =
    nodes.find(({ id }) => id === scheduled) ?? nodes.find(({ kind }) => (kind === 'queue') === isOfServers)
  if (!node) return { fault: `The model has no ${isOfServers ? 'queue' : 'source'} for it. Draw one first.` }
  const choices = { fillGaps, decimal }
  return attempted({ schedule: { grid, choices, id: node.id } }, () => {
    const { summary, warnings, columns } = scheduleIn(grid, node, choices)
    return { summary, warnings, columns }
  })
}

export function modelOutcome({ model, warnings, unsupported }: NonNullable<Contents['imported']>): Outcome {
  const lacks = unsupported.map(({ message }): Problem => ({
    message: `It opens as a draft, without ${message}`,
  }))
  return {
    model,
    warnings: [...lacks, ...warnings],
    summary: `"${titleOf(model)}", with ${plural(model.nodes.length, 'node')}.`,
  }
}

/** The model comes first, since a schedule may be for it. If the user keeps the present one, the preview stays. */
export async function accept(
  outcomes: Outcome[],
  source: Incoming,
  isAdded: boolean,
  close: () => void,
): Promise<void> {
  const model = outcomes.find((each) => each.model)?.model
  if (model && !(await startFromUnsaved(withPositions(model, viewport.frame())))) return
  close()
  for (const { schedule } of outcomes) {
    const node = schedule && schedulable(currentModel()).find(({ id }) => id === schedule.id)
    if (node) await takeSchedule(schedule.grid, schedule.choices, node)
  }
  const measured = outcomes.flatMap((each) => each.measured ?? [])
  if (measured.length) takeMeasurements(measured, source, isAdded)
}
