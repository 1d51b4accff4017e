// Where the load and the staff over time are given.
import { useEffect } from 'react'
import { useMemo } from 'react'
import { displayUnit, formatQuantity, plural } from '../../../src-shared/base/display.js'
import { ModelError } from '../../../src-shared/base/problems.js'
import { THROUGHPUT_UNITS } from '../../../src-shared/formats/table/throughputs.js'
import { Clock, startOf } from '../../../src-shared/model/clock.js'
import {
  startingSchedule,
  updateTimeline,
  valuesByStep,
  withoutSchedule,
  withSchedule,
  withStepCount,
  withStepLength,
  type Scheduled,
} from '../../../src-shared/model/edits/timeline.js'
import { LIMITS } from '../../../src-shared/model/limits.js'
import { nameOf } from '../../../src-shared/model/lookup.js'
import * as ranges from '../../../src-shared/model/ranges.js'
import { scheduleOf, stepCountOf } from '../../../src-shared/model/timeline.js'
import { timeTicks } from '../../../src-shared/report/timeline-charts.js'
import { arrivalUnitOf } from '../../../src-shared/report/timeline-tables.js'
import { pasteTable } from '../../commands/clipboard.js'
import { openTable } from '../../commands/files.js'
import {
  putOnSchedule,
  schedulable,
  scheduledNode,
  takeSchedule,
  useScheduleTable,
} from '../../commands/schedules.js'
import { CheckField, QuantityField, SelectField, TextField } from '../../controls/Fields.js'
import { WarningList } from '../../results/Problems.js'
import { currentModel, edit, useModel } from '../../state/document.js'
import { notify } from '../../state/messages.js'
import { showStep, useShownStep, useTimeline } from '../../state/timeline.js'
import { select, useView } from '../../state/view.js'
import { Bars } from './Bars.js'

const titleOf = (node: Scheduled) => `${node.kind === 'source' ? 'Arrivals' : 'Servers'}: ${nameOf(node)}`

const useScheduledNode = () =>
  scheduledNode(
    useModel(),
    useView((state) => state.selection),
  )

function NodeChoice({ node }: { node: Scheduled }) {
  const options = schedulable(useModel()).map((each) => [each.id, titleOf(each)] as const)
  return <SelectField label="Schedule" isBare value={node.id} options={options} onChange={select} />
}

function Ways({ node }: { node: Scheduled }) {
  const button = (text: string, action: () => Promise<unknown>) => (
    <button type="button" className="button" onClick={() => void action()}>
      {text}
    </button>
  )
  return (
    <>
      {button('Paste a table', () => pasteTable({ wanted: 'arrivals', scheduled: node.id }))}
      {button('Open a table…', () => openTable({ wanted: 'arrivals', scheduled: node.id }))}
      {node.kind === 'source' && (
        <>
          {button('Working day', () => putOnSchedule(node, startingSchedule(currentModel(), node, 'day')))}
          {button('Burst', () => putOnSchedule(node, startingSchedule(currentModel(), node, 'burst')))}
        </>
      )}
    </>
  )
}

export function TimelineStart() {
  const node = useScheduledNode()
  // It is the load that one starts with, whichever queue happens to be selected.
  useEffect(() => {
    if (scheduledNode(currentModel(), useView.getState().selection)?.kind === 'queue') select()
  }, [])
  if (!node)
    return <p className="nothing">Draw a model first. Its load and its servers can then change over time.</p>
  return (
    <div className="timeline-start">
      <h3>Let the load change over time</h3>
      <p className="note">
        Queues carry over from one step to the next, so a day is not its busiest hour. Give a table with a
        column of times and one of arrivals, or start from a shape and drag its bars.
      </p>
      <div className="form-row">
        <NodeChoice node={node} />
        <Ways node={node} />
      </div>
    </div>
  )
}

const UNITS = ['count', '/s', '/min', '/h', '/d']

/** How the last table was read, for as long as its values stand. */
function TableReading({ node }: { node: Scheduled }) {
  const taken = useScheduleTable((state) => state.taken)
  if (!taken || scheduleOf(node) !== taken.schedule.values) return null
  const { grid, choices, schedule } = taken
  const reread = (patch: typeof choices) => void takeSchedule(grid, { ...choices, ...patch }, node)
  return (
    <div>
      <div className="form-row reading">
        <p className="note">{schedule.summary}</p>
        {schedule.column && schedule.choices.length > 1 && (
          <SelectField
            label="Column"
            isBare
            value={schedule.column}
            options={schedule.choices.map((name) => [name, name])}
            onChange={(column) => reread({ column })}
          />
        )}
        {node.kind === 'source' && (
          <SelectField
            label="Unit"
            isBare
            value={schedule.unit}
            options={[...new Set([...UNITS, schedule.unit])].map((unit) => [
              unit,
              THROUGHPUT_UNITS[unit] ?? unit,
            ])}
            onChange={(unit) => reread({ unit })}
          />
        )}
      </div>
      <WarningList warnings={schedule.warnings} />
    </div>
  )
}

function setStart(text: string): void {
  const start = text.trim() || undefined
  if (start && !startOf(start)) throw new ModelError('Write a time such as 08:00, or 2026-03-02 08:00.')
  edit((model) => updateTimeline(model, { start }))
}

function setStepLength(length: number | undefined): void {
  if (length === undefined) return
  const [edited, note] = withStepLength(currentModel(), length)
  edit(() => edited)
  if (note) notify(note)
}

function TimelineFields({ node }: { node: Scheduled }) {
  const [model, step] = [useModel(), useShownStep()]
  const { timeline } = model
  const values = valuesByStep(model, node)
  const isRate = node.kind === 'source'
  return (
    <div className="timeline-fields">
      <QuantityField
        label={new Clock(model).ofStep(step)}
        kind={isRate ? 'rate' : 'count'}
        range={isRate ? ranges.notNegative : ranges.staff}
        timeUnit={arrivalUnitOf(model, values)}
        value={values[step]}
        onCommit={(value = 0) => edit((current) => withSchedule(current, node, values.with(step, value)))}
      />
      <QuantityField
        label="Step length"
        hint="The load and the servers keep their hours, so the number of steps changes."
        kind="time"
        range={ranges.positive}
        value={timeline?.step}
        onCommit={setStepLength}
      />
      <QuantityField
        label="Steps"
        kind="count"
        range={ranges.wholeNumber(1, LIMITS.steps)}
        value={stepCountOf(model)}
        onCommit={(steps = 1) => edit((current) => withStepCount(current, steps))}
      />
      <TextField
        label="Starts at"
        hint="This only labels the steps."
        value={timeline?.start ?? ''}
        placeholder="Such as 08:00"
        onCommit={setStart}
      />
      <CheckField
        label="Repeats"
        hint="Each round begins with the queues that the last one left. Otherwise it begins empty."
        value={!!timeline?.repeats}
        onChange={(repeats) => edit((current) => updateTimeline(current, { repeats: repeats || undefined }))}
      />
    </div>
  )
}

export function Schedules() {
  const [model, node, step] = [useModel(), useScheduledNode(), useShownStep()]
  const goals = useTimeline((state) => state.solved?.goals)
  const missed = useMemo(() => new Set(goals?.flatMap(({ missedSteps = [] }) => missedSteps)), [goals])
  if (!node) return null
  const [values, clock] = [valuesByStep(model, node), new Clock(model)]
  const timeUnit = arrivalUnitOf(model, values)
  const [, scale] = displayUnit(1, 'rate', timeUnit)
  const isRate = node.kind === 'source'
  return (
    <div className="schedules">
      <div className="form-row">
        <NodeChoice node={node} />
        <Ways node={node} />
        {scheduleOf(node) && (
          <button
            type="button"
            className="link"
            onClick={() => edit((current) => withoutSchedule(current, node))}
          >
            Make it constant
          </button>
        )}
      </div>
      <TableReading node={node} />
      <Bars
        label={titleOf(node)}
        values={values}
        grain={isRate ? 10 ** Math.floor(Math.log10(Math.max(...values) * scale || 100) - 1.5) / scale : 1}
        textOf={(value) => (isRate ? formatQuantity(value, 'rate', { timeUnit }) : plural(value, 'server'))}
        nameOf={(at) => clock.ofStep(at)}
        ticks={timeTicks(model, 10)}
        {...{ missed, step }}
        onPick={showStep}
        onChange={(drawn, gesture) => edit((current) => withSchedule(current, node, drawn), gesture)}
      />
      <TimelineFields node={node} />
    </div>
  )
}
