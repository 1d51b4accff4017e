import { formatQuantity, plural } from '../../src-shared/base/display.js'
import { nameOf } from '../../src-shared/model/lookup.js'
import { cellText } from '../../src-shared/report/tables.js'
import { SYSTEM_METRICS, type SystemMetric } from '../../src-shared/results/metrics.js'
import { Hint } from '../controls/Hint.js'
import { useGoalStatuses } from '../state/goals.js'
import { useSolution } from '../state/solution.js'
import { shownClass, showPlan, showTab, useView } from '../state/view.js'
import { ExactnessBadge } from './ExactnessBadge.js'

const FIGURES = ['throughput', 'responseTime', 'jobs'] satisfies SystemMetric[]

function Figures() {
  const solution = useSolution((state) => state.solution)
  const classId = useView((state) => state.classId)
  if (!solution?.model.nodes.length) return null
  const {
    model,
    analysis: { result, errors },
  } = solution
  const jobClass = shownClass(model, classId)
  const toProblems = (text: string) => (
    <button type="button" className="badge danger" onClick={() => showTab('problems')}>
      {text}
    </button>
  )
  if (!result || !jobClass) return toProblems(`Not solved: ${plural(errors.length, 'problem')}`)

  const figures = result.classes[jobClass.id]
  if (result.status === 'saturated') {
    const most = jobClass.kind === 'open' && figures.bounds.throughputMax
    return (
      <>
        {!!most && (
          <span className="figure">
            Keeps up below <b>{formatQuantity(most, 'rate', model)}</b>
          </span>
        )}
        {toProblems('Saturated')}
      </>
    )
  }
  return (
    <>
      {model.classes.length > 1 && <span className="figure class-name">{nameOf(jobClass)}:</span>}
      {FIGURES.map((key) => (
        <Hint key={key} text={SYSTEM_METRICS[key].hint}>
          <span className="figure" tabIndex={0}>
            {SYSTEM_METRICS[key].label} <b>{cellText(figures[key], SYSTEM_METRICS[key], model)}</b>
          </span>
        </Hint>
      ))}
      <ExactnessBadge analysis={{ ...solution.analysis, result }} />
    </>
  )
}

function GoalsBadge() {
  const { goals, isSimulated } = useGoalStatuses()
  const missed = goals.filter(({ met, fault }) => !met && !fault).length
  const isUnsure = !missed && goals.some(({ fault }) => fault)
  if (!goals.length) return null
  return (
    <button
      type="button"
      className={missed ? 'badge danger' : isUnsure ? 'badge warning' : 'badge good'}
      onClick={() => showPlan('goals')}
    >
      {missed
        ? `${plural(missed, 'goal')} missed`
        : isUnsure
          ? 'Goal unknown'
          : goals.length > 1
            ? 'Goals met'
            : 'Goal met'}
      {isSimulated && ' (simulated)'}
    </button>
  )
}

export function Headline() {
  const isStale = useSolution((state) => state.isStale)
  return (
    <div className="headline" role="status" aria-label="System results" aria-busy={isStale}>
      {isStale && <span className="solving">Solving…</span>}
      <div className="solved">
        <Figures />
        <GoalsBadge />
      </div>
    </div>
  )
}
