import { useMemo, useState } from 'react'
import { ModelError, orFault } from '../../src-shared/base/problems.js'
import { deletedKeys } from '../../src-shared/model/edits/leftovers.js'
import { parseValue, type Parameter } from '../../src-shared/model/edits/parameters.js'
import { factorOf, setParameters } from '../../src-shared/model/edits/set-parameters.js'
import type { Scenario } from '../../src-shared/model/schema.js'
import { scenarioWarnings, type ComparedScenario } from '../../src-shared/planning/scenarios.js'
import { scenarioChart } from '../../src-shared/report/plan-charts.js'
import { differenceTable } from '../../src-shared/report/plan-tables.js'
import { AddButton } from '../controls/Buttons.js'
import { Segments, TextField } from '../controls/Fields.js'
import { readQuantity } from '../controls/quantity.js'
import { fieldText, rememberUnit, withUnitOf } from '../controls/units.js'
import { TaskView } from '../controls/TaskView.js'
import { ChartRow, usePalette } from '../results/ChartView.js'
import { DataTable } from '../results/DataTable.js'
import { Leftovers } from '../results/Leftovers.js'
import { WarningList } from '../results/Problems.js'
import { currentModel, useModel } from '../state/document.js'
import { useVerdictSettings } from '../state/simulation.js'
import { useSolution } from '../state/solution.js'
import { useTask } from '../state/tasks.js'
import { useView } from '../state/view.js'
import type { ValueOf } from '../workers/pool.js'
import { FormRow, setList, useEssence } from './parts.js'
import { Picker, useParameters } from './Pickers.js'

function suggestedValue({ field, value, isWhole }: Parameter): number {
  const factor = {
    rate: 1.2,
    population: 1.5,
    service: 0.5,
    speed: 2,
    servers: 2,
    capacity: 2,
    waitingRoom: 2,
    patience: 2,
    limit: 2,
    waitFor: 0.5,
    timeout: 2,
    retries: 0,
    probability: 1,
  }[field]
  return isWhole ? Math.ceil((value ?? 5) * factor) : Number(((value ?? 1) * factor).toPrecision(3))
}

const isChange = (parameter: Parameter, given: number | string) => factorOf(parameter, given) !== undefined

function valueText(parameter: Parameter, given: number | string): string {
  const { value } = orFault(() => (isChange(parameter, given) ? undefined : parseValue(parameter, given)))
  return value === undefined ? String(given) : fieldText(value, parameter.dimension)
}

/** A change such as +20% is kept as that, so that it follows the baseline. */
function readValue(parameter: Parameter, text: string, before: number | string): number | string {
  const { dimension, isWhole, range } = parameter
  if (!isChange(parameter, text)) {
    // A file's "+5" sets 5, but whoever types it more likely means 5 more.
    if (/^\s*[+−-]/.test(text))
      throw new ModelError(
        'An amount cannot be added or taken off. Type the new value, or a change such as +20% or x2.',
      )
    const whole = withUnitOf(valueText(parameter, before), text, dimension)
    const value = readQuantity(whole, isWhole ? 'count' : dimension, range)
    rememberUnit(whole, value, dimension)
    return value
  }
  setParameters(currentModel(), { [parameter.name]: text })
  return text.trim()
}

function ScenarioForm({
  scenario,
  onChange,
}: {
  scenario: Scenario
  onChange: (scenario?: Scenario) => void
}) {
  const parameters = useParameters()
  const changes = Object.entries(scenario.set)
  const set = (entries: typeof changes) => onChange({ ...scenario, set: Object.fromEntries(entries) })
  const unused = parameters.find(({ name }) => !Object.hasOwn(scenario.set, name))
  return (
    <div className="scenario" role="group" aria-label={scenario.name}>
      <FormRow removes={`the scenario ${scenario.name}`} onRemove={() => onChange()}>
        <TextField
          label="Scenario name"
          isBare
          value={scenario.name}
          onCommit={(name) => onChange({ ...scenario, name: name.trim() || scenario.name })}
        />
      </FormRow>
      {changes.map(([name, value], at) => {
        const parameter = parameters.find((each) => each.name === name)
        return (
          <FormRow key={at} removes="the change" onRemove={() => set(changes.toSpliced(at, 1))}>
            <Picker
              label="Parameter"
              choices={parameters}
              value={name}
              taken={Object.keys(scenario.set)}
              onChange={(chosen) => set(changes.with(at, [chosen.name, suggestedValue(chosen)]))}
            />
            {parameter && (
              <TextField
                label="Value"
                placeholder="A value, +20% or x2"
                isBare
                value={valueText(parameter, value)}
                onCommit={(text) => set(changes.with(at, [name, readValue(parameter, text, value)]))}
              />
            )}
          </FormRow>
        )
      })}
      {unused && (
        <AddButton onClick={() => set([...changes, [unused.name, suggestedValue(unused)]])}>
          Add a change
        </AddButton>
      )}
    </div>
  )
}

function Curves({ model, scenarios }: { model: ValueOf<'compare'>['model']; scenarios: ComparedScenario[] }) {
  const palette = usePalette()
  const charts = useMemo(
    () =>
      (['throughput', 'responseTime'] as const).map((metric) =>
        scenarioChart(model, scenarios, metric, palette),
      ),
    [model, scenarios, palette],
  )
  return <ChartRow charts={charts} />
}

function Comparison({
  model,
  scenarios,
  faults,
  onKeepGoing,
}: ValueOf<'compare'> & { onKeepGoing: () => void }) {
  const [form, setForm] = useState<'table' | 'chart'>('table')
  return (
    <div className="sweep-output">
      <WarningList warnings={[...faults, ...scenarioWarnings(model, scenarios)]} onKeepGoing={onKeepGoing} />
      <div className="form-row">
        <Segments
          label="Show as"
          value={form}
          options={[
            ['table', 'Differences'],
            ['chart', 'Curves'],
          ]}
          onChange={setForm}
        />
      </div>
      {form === 'chart' ? (
        <Curves model={model} scenarios={scenarios} />
      ) : (
        <div className="scrolling">
          <DataTable table={differenceTable(model, scenarios)} display={model} />
        </div>
      )}
    </div>
  )
}

export function ScenariosView() {
  const model = useModel()
  const parameters = useParameters()
  const scenarios = model.scenarios ?? []
  const runnable = scenarios.filter(({ set }) => !deletedKeys(model, Object.keys(set)).length)
  const task = useTask(
    'compare',
    useEssence(scenarios.length ? { ...model, scenarios: runnable } : undefined, 'sweeps'),
    {
      classId: useView((state) => state.classId),
      ...useVerdictSettings(),
    },
  )
  const add = () => {
    const bottleneck = useSolution.getState().solution?.analysis.result?.bottlenecks.at(0)
    const first =
      parameters.find(({ name }) => name === `${bottleneck}.speed` || name === `${bottleneck}.limit`) ??
      parameters[0]
    setList('scenarios', [
      ...scenarios,
      { name: `Scenario ${scenarios.length + 1}`, set: { [first.name]: suggestedValue(first) } },
    ])
  }
  return (
    <div className={scenarios.length ? 'plan-split wide' : 'plan-page'}>
      <div>
        {!scenarios.length && (
          <p className="note">
            A scenario is a named set of changes, shown beside the model as it is. Scenarios are saved with
            the model.
          </p>
        )}
        <Leftovers names={scenarios.flatMap(({ set }) => Object.keys(set))} />
        {scenarios.map((scenario, at) => (
          <ScenarioForm
            key={at}
            scenario={scenario}
            onChange={(changed) =>
              setList('scenarios', changed ? scenarios.with(at, changed) : scenarios.toSpliced(at, 1))
            }
          />
        ))}
        <AddButton onClick={add}>Add a scenario</AddButton>
      </div>
      <TaskView task={task}>
        {(compared) => <Comparison {...compared} onKeepGoing={task.keepGoing} />}
      </TaskView>
    </div>
  )
}
