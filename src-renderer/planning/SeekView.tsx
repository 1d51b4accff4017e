import { create } from 'zustand'
import { formatQuantity } from '../../src-shared/base/display.js'
import { deletedKeys } from '../../src-shared/model/edits/leftovers.js'
import { idsInName, withIds } from '../../src-shared/model/edits/mentions.js'
import { parameterLabel } from '../../src-shared/model/edits/parameters.js'
import { setParameters } from '../../src-shared/model/edits/set-parameters.js'
import {
  seekBasisInWords,
  seekValueInWords,
  type SeekOptions,
  type SeekResult,
} from '../../src-shared/planning/seek.js'
import { Segments } from '../controls/Fields.js'
import { TaskView } from '../controls/TaskView.js'
import { currentModel, useDocument, useModel } from '../state/document.js'
import { followIds } from '../state/renames.js'
import { useVerdictSettings } from '../state/simulation.js'
import { useSolution } from '../state/solution.js'
import { useTask } from '../state/tasks.js'
import { applyAnswer } from './applying.js'
import { ConditionList } from './ConditionList.js'
import { FormRow, useEssence } from './parts.js'
import { Picker, useParameters } from './Pickers.js'

/** The question stays while other views are shown. Until its conditions are edited, they are the model's goals. */
const useQuestion = create<Partial<SeekOptions>>(() => ({}))
useDocument.subscribe(({ opening }, before) => opening !== before.opening && useQuestion.setState({}, true))

followIds((idOf) => {
  const model = currentModel()
  // A question about something deleted must not pass to a new thing with its id.
  const followed = (text: string) =>
    idsInName(model, text).every(idOf) ? [withIds(model, text, (id) => idOf(id) ?? id)] : []
  useQuestion.setState(({ parameter, conditions }) => ({
    parameter: parameter && followed(parameter).at(0),
    conditions: conditions?.flatMap(followed),
  }))
})

const WANTED_LOW = ['servers', 'speed', 'capacity']

function Answer({
  found,
  find,
  isCurrent,
}: {
  found: SeekResult
  find: SeekOptions['find']
  isCurrent: boolean
}) {
  const { parameter: name, value, reason, basis, warnings, set = {} } = found
  const model = useModel()
  const parameter = useParameters().find((each) => each.name === name)
  if (value === null || !parameter) return <p className="answer">{reason}</p>
  const text = (amount: number | undefined) =>
    formatQuantity(amount, parameter.dimension, { ...model, digits: 7 })
  return (
    <div className="form-row">
      <p className="answer">
        {parameterLabel(parameter)} = <b>{seekValueInWords(model, parameter, value, find)}</b>
        {basis !== 'exact' && ` (${seekBasisInWords(model, parameter, found)})`}
        {Object.keys(set).length > 1 && ', with the capacity raised to match'}
        {value === parameter.value
          ? ', as it is now.'
          : parameter.value === undefined
            ? '.'
            : `. It is ${text(parameter.value)} now.`}
        {warnings.map(({ message }) => ` ${message}`)}
      </p>
      {value !== parameter.value && (
        <button
          type="button"
          className="button primary"
          disabled={!isCurrent}
          onClick={() => void applyAnswer((current) => setParameters(current, set))}
        >
          Apply
        </button>
      )}
    </div>
  )
}

export function SeekView() {
  const model = useModel()
  const parameters = useParameters()
  const asked = useQuestion()
  const bottleneck = useSolution((state) => state.solution?.analysis.result?.bottlenecks.at(0))
  const parameter =
    asked.parameter ??
    (
      parameters.find(
        ({ owner, field }) => owner === bottleneck && (field === 'servers' || field === 'limit'),
      ) ?? parameters[0]
    ).name
  const question = { parameter, find: asked.find ?? 'min', conditions: asked.conditions ?? model.goals ?? [] }
  const isLeftover = deletedKeys(model, [parameter, ...question.conditions]).length > 0
  const task = useTask(
    'seek',
    useEssence(question.conditions.length && !isLeftover ? model : undefined, 'sweeps', 'scenarios'),
    { ...question, ...useVerdictSettings() },
  )
  const ask = (patch: Partial<SeekOptions>) => useQuestion.setState({ parameter, ...patch })
  return (
    // Applying an answer may move the bottleneck, and the question must not move with it.
    <div className="plan-page" onClickCapture={() => ask({})}>
      <FormRow>
        Find the
        <Segments
          label="Find"
          value={question.find}
          options={[
            ['min', 'Least'],
            ['max', 'Greatest'],
          ]}
          onChange={(find) => ask({ find })}
        />
        <Picker
          label="Parameter"
          choices={parameters}
          value={parameter}
          onChange={({ name, field }) =>
            ask({ parameter: name, find: WANTED_LOW.includes(field) ? 'min' : 'max' })
          }
        />
      </FormRow>
      <h3>Such that</h3>
      <ConditionList
        noun="condition"
        conditions={question.conditions}
        onChange={(conditions) => ask({ conditions })}
      />
      {question.conditions.length > 0 && (
        <div className="seek-answer">
          {isLeftover && (
            <p className="answer">
              The question is about something that has been deleted. Change or delete that part.
            </p>
          )}
          <TaskView task={task} isCutShort={({ decided }) => !decided}>
            {(found) => <Answer found={found} find={question.find} isCurrent={!task.isRunning} />}
          </TaskView>
        </div>
      )}
    </div>
  )
}
