import { useState } from 'react'
import { orFault } from '../../src-shared/base/problems.js'
import { deletedKeys, namesInSweep } from '../../src-shared/model/edits/leftovers.js'
import { parseValue, type Parameter } from '../../src-shared/model/edits/parameters.js'
import { withValue } from '../../src-shared/model/edits/set-parameters.js'
import * as ranges from '../../src-shared/model/ranges.js'
import { sweepSchema, type Model, type Sweep } from '../../src-shared/model/schema.js'
import { MAX_SIMULATED_POINTS } from '../../src-shared/planning/plan.js'
import { suggestedSweep } from '../../src-shared/planning/sweep.js'
import { AddButton } from '../controls/Buttons.js'
import { QuantityField } from '../controls/Fields.js'
import { Select } from '../controls/Select.js'
import { Progress, TaskView } from '../controls/TaskView.js'
import { Leftovers } from '../results/Leftovers.js'
import { WarningList } from '../results/Problems.js'
import { useModel } from '../state/document.js'
import { usePreferences } from '../state/preferences.js'
import { useTask } from '../state/tasks.js'
import { MetricPicker } from './MetricPicker.js'
import { FormRow, setList, useEssence } from './parts.js'
import { Picker, useMetrics, useParameters } from './Pickers.js'
import { SweepOutput } from './SweepOutput.js'

function numberOf(parameter: Parameter, given: number | string | undefined): number | undefined {
  if (given === undefined) return undefined
  return orFault(() => parseValue({ ...parameter, range: ranges.notNegative }, given)).value
}

function SweepForm({
  sweep,
  parameter,
  onChange,
}: {
  sweep: Sweep
  parameter: Parameter | undefined
  onChange: (sweep: Sweep) => void
}) {
  const [parameters, metrics] = [useParameters(), useMetrics()]
  const shown = sweep.metrics ?? []
  // Editing an end turns a list of values into a range.
  const range: Sweep = { from: sweep.values?.at(0), to: sweep.values?.at(-1), ...sweep, values: undefined }
  const field = (key: 'from' | 'to' | 'step', label: string) =>
    parameter && (
      <QuantityField
        label={label}
        kind={parameter.isWhole ? 'count' : parameter.dimension}
        range={key === 'step' ? ranges.positive : parameter.range}
        value={numberOf(parameter, range[key])}
        placeholder={key !== 'step' ? undefined : sweep.values ? 'Listed' : 'Auto'}
        onCommit={(value) => onChange({ ...range, [key]: value })}
      />
    )
  const next =
    metrics.find(({ name, field: kind }) => !shown.includes(name) && kind === 'utilization') ?? metrics[0]
  return (
    <>
      <h3>Vary</h3>
      <Picker
        label="Parameter"
        choices={parameters}
        value={sweep.parameter}
        onChange={(chosen) => onChange(suggestedSweep(chosen, shown))}
      />
      <div className="stacked-fields">
        {field('from', 'From')}
        {field('to', 'To')}
        {field('step', 'Step')}
      </div>
      <h3>Show</h3>
      {shown.map((name, at) => (
        <FormRow
          key={at}
          removes="the metric"
          onRemove={
            shown.length > 1 ? () => onChange({ ...sweep, metrics: shown.toSpliced(at, 1) }) : undefined
          }
        >
          <MetricPicker
            value={name}
            onChange={(chosen) => onChange({ ...sweep, metrics: shown.with(at, chosen.name) })}
          />
        </FormRow>
      ))}
      <AddButton onClick={() => onChange({ ...sweep, metrics: [...shown, next.name] })}>
        Add a metric
      </AddButton>
    </>
  )
}

/** The swept parameter's own value plays no part, so applying a value must not run the sweep again. */
function withoutSwept(model: Model, parameter: Parameter | undefined, sweep: Sweep | undefined): Model {
  const value =
    parameter &&
    parameter.field !== 'probability' &&
    (numberOf(parameter, sweep?.to ?? sweep?.values?.at(-1)) || numberOf(parameter, sweep?.from))
  return value ? withValue(model, parameter, value) : model
}

const CANCELLED = { message: 'The simulation was cancelled, so the sweep is rough.', isCutShort: true }

export function SweepView() {
  const model = useModel()
  const [parameters, metrics] = [useParameters(), useMetrics()]
  const [chosen, setChosen] = useState(0)
  const sweeps = model.sweeps ?? []
  const at = Math.min(chosen, sweeps.length - 1)
  const sweep = sweepSchema.safeParse(sweeps[at]).data
  const parameter = parameters.find(({ name }) => name === sweep?.parameter)
  const names = namesInSweep(sweep)
  const isLeftover = deletedKeys(model, names).length > 0
  const essence = useEssence(
    at < 0 || isLeftover ? undefined : withoutSwept(model, parameter, sweep),
    'sweeps',
    'scenarios',
    'goals',
  )
  const task = useTask('sweep', essence, { sweep: sweeps[at] })
  // The formulas' curve is shown at once, and the simulated one takes its place.
  const points = task.isRunning ? [] : (task.value?.points ?? [])
  const isInDoubt = points.length <= MAX_SIMULATED_POINTS && points.some(({ basis }) => basis !== 'exact')
  const simulates = usePreferences((state) => state.simulates)
  const refined = useTask('sweep', simulates && isInDoubt ? essence : undefined, {
    sweep: sweeps[at],
    simulate: 'inexact',
  })
  const simulated = refined.isRunning || refined.error ? undefined : refined.value
  const warnings = refined.isCancelled
    ? [CANCELLED]
    : refined.error
      ? [{ message: `The sweep is rough, as its simulation failed. ${refined.error}` }]
      : ((simulated ?? task.value)?.warnings ?? [])
  const keepGoing = refined.isCancelled ? refined.restart : simulated ? refined.keepGoing : task.keepGoing
  const add = () => {
    setList('sweeps', [...sweeps, suggestedSweep(parameters[0], [metrics[0].name])])
    setChosen(sweeps.length)
  }
  if (at < 0) {
    return (
      <div className="plan-page">
        <p className="note">
          A sweep solves the model over a range of one parameter. Sweeps are saved with the model and appear
          in its report.
        </p>
        <AddButton onClick={add}>Add a sweep</AddButton>
      </div>
    )
  }
  return (
    <div className="plan-split">
      <div>
        <FormRow removes="the sweep" onRemove={() => setList('sweeps', sweeps.toSpliced(at, 1))}>
          <Select
            aria-label="Sweep"
            value={at}
            onChange={(chosen) => (chosen ? setChosen(Number(chosen)) : add())}
          >
            {sweeps.map((_, order) => (
              <option key={order} value={order}>
                Sweep {order + 1} of {sweeps.length}
              </option>
            ))}
            <option value="">New sweep</option>
          </Select>
        </FormRow>
        {sweep && (
          <SweepForm
            sweep={sweep}
            parameter={parameter}
            onChange={(changed) => setList('sweeps', sweeps.with(at, changed))}
          />
        )}
      </div>
      {isLeftover ? (
        <div className="plan-page">
          <Leftovers names={names} />
        </div>
      ) : (
        <TaskView task={task}>
          {(series) => (
            <SweepOutput series={simulated ?? series} parameter={parameter}>
              {refined.isRunning ? (
                <Progress label="Simulating" share={refined.progress} onCancel={refined.cancel} />
              ) : (
                <WarningList warnings={warnings} onKeepGoing={keepGoing} />
              )}
            </SweepOutput>
          )}
        </TaskView>
      )}
    </div>
  )
}
