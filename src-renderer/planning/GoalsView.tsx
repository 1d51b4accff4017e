import { formatQuantity } from '../../src-shared/base/display.js'
import { solvableGoals } from '../../src-shared/evaluation/goals.js'
import { patched } from '../../src-shared/model/edits/edits.js'
import * as ranges from '../../src-shared/model/ranges.js'
import { goalVerdict } from '../../src-shared/report/plan-tables.js'
import { QuantityField } from '../controls/Fields.js'
import { TaskView } from '../controls/TaskView.js'
import { edit, useModel } from '../state/document.js'
import { useGoalStatuses } from '../state/goals.js'
import { useSolution } from '../state/solution.js'
import { useTask } from '../state/tasks.js'
import { ConditionList } from './ConditionList.js'
import { setList, useEssence } from './parts.js'

export function GoalsView() {
  const model = useModel()
  const { goals: statuses, isSimulated } = useGoalStatuses()
  const solution = useSolution((state) => state.solution)
  const sound = solution?.analysis.result ? solvableGoals(solution.model, solution.analysis.result) : []
  const task = useTask('headroom', useEssence(model, 'sweeps', 'scenarios'), sound)
  const statusOf = (at: number) => {
    const status = statuses.at(at)
    return (
      <span className="goal-status solved" title={status?.fault}>
        {status && (
          <span className={`badge ${status.fault ? 'warning' : status.met ? 'good' : 'danger'}`}>
            {goalVerdict(status)}
          </span>
        )}
        {status?.parsed &&
          !status.fault &&
          formatQuantity(status.value, status.parsed.metric.dimension, model)}
      </span>
    )
  }
  return (
    <div className="plan-page">
      {!model.goals?.length && (
        <p className="note">
          A goal is a limit that the system must keep, such as a response time of 200 ms. Goals are saved with
          the model.
        </p>
      )}
      <ConditionList
        noun="goal"
        conditions={model.goals ?? []}
        onChange={(goals) => setList('goals', goals)}
        statusOf={statusOf}
      />
      {statuses.map(
        ({ fault }, at) =>
          fault && (
            <p key={at} className="note">
              {fault}
            </p>
          ),
      )}
      {isSimulated && (
        <p className="note">
          These figures are simulated. The headroom comes from the formulas, for the goals that they can
          judge.
        </p>
      )}
      <h3>Headroom</h3>
      <TaskView task={task}>{(words) => <p className="answer">{words}</p>}</TaskView>
      <QuantityField
        label="Growth a month"
        hint="How fast the load grows, to turn the headroom into months."
        kind="fraction"
        range={ranges.positive}
        value={model.growth}
        placeholder="Such as 5%"
        onCommit={(growth) => edit((current) => patched(current, { growth }))}
      />
    </div>
  )
}
