import { undecidedWarnings } from '../../src-shared/evaluation/goals.js'
import { Clock } from '../../src-shared/model/clock.js'
import { hasTimeline } from '../../src-shared/model/timeline.js'
import { patched } from '../../src-shared/model/edits/edits.js'
import { deletedIn } from '../../src-shared/model/edits/leftovers.js'
import * as ranges from '../../src-shared/model/ranges.js'
import { HEADROOM_EFFORT, headroomInWords } from '../../src-shared/planning/headroom.js'
import { figureText, goalBasisInWords, goalVerdict } from '../../src-shared/report/plan-tables.js'
import { conditionsIn } from '../../src-shared/results/conditions.js'
import { QuantityField } from '../controls/Fields.js'
import { TaskView } from '../controls/TaskView.js'
import { Leftovers } from '../results/Leftovers.js'
import { WarningList } from '../results/Problems.js'
import { edit, useModel } from '../state/document.js'
import { useGoalStatuses } from '../state/goals.js'
import { keepSimulating, useVerdictSettings } from '../state/simulation.js'
import { useTask } from '../state/tasks.js'
import { showTimeline } from '../state/view.js'
import { CheapestServers } from './AdviceView.js'
import { ConditionList } from './ConditionList.js'
import { setList, useEssence } from './parts.js'

export function GoalsView() {
  const model = useModel()
  const statuses = useGoalStatuses()
  const goals = conditionsIn(model, model.goals).map(({ text }) => text)
  const task = useTask(
    'headroom',
    useEssence(model, 'sweeps', 'scenarios'),
    {
      goals,
      ...useVerdictSettings(),
    },
    HEADROOM_EFFORT.timeLimit,
  )
  const judged = statuses.filter(({ fault, isPending }) => !fault && !isPending)
  const isAllJudged = !task.isRunning && judged.length === goals.length
  const statusOf = (at: number) => {
    const status = statuses.at(at)
    if (!status) return <span className="goal-status" />
    const { isPending, decided, met, parsed, fault, worstStep } = status
    const tone = isPending ? '' : !decided ? 'warning' : met ? 'good' : 'danger'
    return (
      <span className="goal-status solved">
        <span className={`badge ${tone}`}>{isPending ? 'Checking…' : goalVerdict(status)}</span>
        {parsed && !fault && (
          <>
            {figureText(status, parsed.metric.dimension, model)}
            {worstStep !== undefined && ` in ${new Clock(model).ofStep(worstStep)}`}
            <span className="basis">{goalBasisInWords(status)}</span>
          </>
        )}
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
      <Leftovers names={model.goals} />
      <WarningList
        warnings={[
          ...statuses.flatMap(({ condition, fault, isPending }) =>
            fault && !isPending && !deletedIn(model, condition).length ? { message: fault } : [],
          ),
          ...undecidedWarnings(
            model,
            statuses.filter(({ isPending }) => !isPending),
          ),
        ]}
        onKeepGoing={keepSimulating}
      />
      {statuses.some(({ met, decided, isPending }) => decided && !met && !isPending) && (
        <>
          <h3>What you need to meet {statuses.length > 1 ? 'them' : 'it'}</h3>
          {hasTimeline(model) ? (
            <button type="button" className="link" onClick={() => showTimeline('staffing')}>
              Find the servers for each step
            </button>
          ) : (
            <CheapestServers />
          )}
        </>
      )}
      <h3>Headroom</h3>
      <TaskView task={task} isCutShort={({ found }) => found.decided === false}>
        {(room) => (
          <p className="answer">
            {headroomInWords(room.model, room.found, room.goals, isAllJudged ? judged : [])}
          </p>
        )}
      </TaskView>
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
