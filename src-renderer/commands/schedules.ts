// Tables of arrivals or servers by interval, on their way into the model.
import { create } from 'zustand'
import { holdsModel, readGrid } from '../../src-shared/formats/import.js'
import type { Grid } from '../../src-shared/formats/table/grid.js'
import {
  GapError,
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
import { ModelError, orFault } from '../../src-shared/base/problems.js'
import { host } from '../host/index.js'
import { currentModel, edit } from '../state/document.js'
import { ask, attempt } from '../state/messages.js'
import { showTimeline, useView } from '../state/view.js'

type Choices = Pick<ScheduleOptions, 'column' | 'unit' | 'fillGaps'>

/** The last table that was taken, so that its reading can be shown and changed. */
export const useScheduleTable = create<{ taken?: { grid: Grid; choices: Choices; schedule: Schedule } }>(
  () => ({}),
)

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

async function read(grid: Grid, node: Scheduled, choices: Choices): Promise<void> {
  const kind = node.kind === 'source' ? 'arrivals' : 'servers'
  const options = { kind, ...choices } as const
  try {
    // A bare column of numbers is for the steps that there are.
    const schedule = readSchedule(
      grid,
      holdsSchedule(grid) ? options : { ...options, step: currentModel().timeline?.step },
    )
    if (await putOnSchedule(node, schedule)) useScheduleTable.setState({ taken: { grid, choices, schedule } })
  } catch (error) {
    if (!(error instanceof GapError)) throw error
    if ((await ask('The table has a gap', [error.message], ['Take 0 for it', 'Cancel'])) === 0)
      await read(grid, node, { ...choices, fillGaps: true })
  }
}

export async function takeSchedule(
  input: string | Uint8Array | Grid,
  choices: Choices = {},
  into?: Scheduled,
): Promise<void> {
  await attempt('The table cannot be read', async () => {
    const node = into ?? scheduledNode(currentModel(), useView.getState().selection)
    if (!node) throw new ModelError('Draw a source first, for the arrivals to come from.')
    await read(
      typeof input === 'object' && 'rows' in input ? input : readGrid(input, holdsSchedule),
      node,
      choices,
    )
  })
}

/** Takes a table that came unasked, if it is one of arrivals by interval. Gives whether it was. */
export async function takeIfSchedule(input: string | Uint8Array): Promise<boolean> {
  const { tab, timelinePage } = useView.getState()
  const grid = orFault(() => readGrid(input, holdsSchedule)).value
  if (!grid || tab === 'measurements') return false
  const source = currentModel().nodes.find((node) => node.kind === 'source')
  const isEditing = tab === 'timeline' && (timelinePage === 'schedules' || !currentModel().timeline)
  if (!isEditing && !(source && holdsSchedule(grid) && !holdsModel(grid))) return false
  await takeSchedule(grid, {}, isEditing ? undefined : source)
  return true
}

export async function openSchedule(): Promise<void> {
  const file = await attempt('The file cannot be opened', () => host.open('table'))
  if (file) await takeSchedule(file.bytes)
}

export async function pasteSchedule(): Promise<void> {
  const text = await attempt('Nothing was pasted', () => navigator.clipboard.readText())
  if (text !== undefined) await takeSchedule(text)
}
