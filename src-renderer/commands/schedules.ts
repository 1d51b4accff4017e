// Tables of arrivals or servers by interval, on their way into the model.
import { create } from 'zustand'
import type { Grid } from '../../src-shared/formats/table/grid.js'
import {
  holdsSchedule,
  readSchedule,
  type Schedule,
  type ScheduleOptions,
} from '../../src-shared/formats/table/schedule.js'
import {
  misfitsOf,
  withNewSchedule,
  type NewSchedule,
  type Scheduled,
} from '../../src-shared/model/edits/timeline.js'
import { quoted } from '../../src-shared/model/lookup.js'
import type { Model } from '../../src-shared/model/schema.js'
import { currentModel, edit } from '../state/document.js'
import { ask, attempt } from '../state/messages.js'
import { showTimeline } from '../state/view.js'

export type ScheduleChoices = Pick<ScheduleOptions, 'column' | 'unit' | 'fillGaps' | 'decimal'>

/** The last table that was taken, so that its reading can be shown and changed. */
export const useScheduleTable = create<{
  taken?: { grid: Grid; choices: ScheduleChoices; schedule: Schedule }
}>(() => ({}))

export const schedulable = ({ nodes }: Model): Scheduled[] => [
  ...nodes.filter((node) => node.kind === 'source'),
  ...nodes.filter((node) => node.kind === 'queue').filter(({ speedups }) => !speedups),
]

/** The source or queue that is selected, or else the first source. */
export function scheduledNode(model: Model, selection: ReadonlySet<string>): Scheduled | undefined {
  const nodes = schedulable(model)
  return nodes.find(({ id }) => selection.has(id)) ?? nodes.at(0)
}

/** Gives whether the user went on. */
export async function putOnSchedule(node: Scheduled, schedule: NewSchedule): Promise<boolean> {
  const misfits = misfitsOf(currentModel(), node, schedule).map(
    (other) => `${quoted(other)} will keep its value of the busiest step throughout.`,
  )
  if (
    misfits.length &&
    (await ask('The other schedules are for other steps', misfits, ['Replace them', 'Cancel'])) !== 0
  )
    return false
  edit((model) => withNewSchedule(model, node, schedule))
  showTimeline('schedules')
  return true
}

/** @throws {ModelError} naming the row or cell, and the cause. */
export function scheduleIn(
  grid: Grid,
  { kind }: Pick<Scheduled, 'kind'>,
  choices: ScheduleChoices,
): Schedule {
  // A bare column of numbers is for the steps that there are.
  const step = holdsSchedule(grid) ? undefined : currentModel().timeline?.step
  return readSchedule(grid, { kind: kind === 'source' ? 'arrivals' : 'servers', step, ...choices })
}

export async function takeSchedule(grid: Grid, choices: ScheduleChoices, node: Scheduled): Promise<void> {
  await attempt('The table cannot be read', async () => {
    const schedule = scheduleIn(grid, node, choices)
    if (await putOnSchedule(node, schedule)) useScheduleTable.setState({ taken: { grid, choices, schedule } })
  })
}
