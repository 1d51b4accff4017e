import { formatQuantity, plural } from '../../src-shared/base/display.js'
import { figureOf, stormOf, type Evidence } from '../../src-shared/evaluation/figures.js'
import { isTooClose } from '../../src-shared/evaluation/goals.js'
import { evidenceOf } from '../../src-shared/evaluation/refinement.js'
import { nameOf } from '../../src-shared/model/lookup.js'
import type { Model } from '../../src-shared/model/schema.js'
import { hasTimeline } from '../../src-shared/model/timeline.js'
import { basisInWords, figureText } from '../../src-shared/report/plan-tables.js'
import { keepsUpBelow } from '../../src-shared/report/summary.js'
import { cellText } from '../../src-shared/report/tables.js'
import { findMetric } from '../../src-shared/results/metric-refs.js'
import { SYSTEM_METRICS, type SystemMetric } from '../../src-shared/results/metrics.js'
import { Hint } from '../controls/Hint.js'
import { edit, useDocument } from '../state/document.js'
import { suggestedCondition, useGoalStatuses } from '../state/goals.js'
import { useSolution } from '../state/solution.js'
import { useTimeline } from '../state/timeline.js'
import { shownClass, showPlan, showTab, showTimeline, useShownClass, useView } from '../state/view.js'
import { ExactnessBadge } from './ExactnessBadge.js'
import { TimelineFigures } from './TimelineFigures.js'

const FIGURES = ['throughput', 'responseTime'] satisfies SystemMetric[]

function TailFigure({ model, evidence, classId }: { model: Model; evidence: Evidence; classId: string }) {
  const figure = figureOf(evidence, findMetric(model, `${classId}.p95`))
  const isMarked = figure.basis !== 'exact' && typeof figure.value === 'number'
  return (
    <Hint text={`${SYSTEM_METRICS.p95.hint} ${basisInWords(figure)}.`}>
      <span className={`figure tail ${figure.basis}`} tabIndex={0}>
        p95 <b>{`${isMarked ? '≈ ' : ''}${figureText(figure, 'time', model)}`}</b>
      </span>
    </Hint>
  )
}

function Figures() {
  const solution = useSolution((state) => state.solution)
  const classId = useView((state) => state.classId)
  const isTimed = useSolution(({ byFormula }) => !!byFormula && hasTimeline(byFormula.model))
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
  if (isTimed) return <TimelineFigures />

  const figures = result.classes[jobClass.id]
  const evidence = evidenceOf({ ...solution.analysis, result })
  const storm = stormOf(evidence)?.decided
  if (result.status === 'saturated') {
    const most = keepsUpBelow(model, jobClass, result)
    return (
      <>
        {!!most && (
          <span className="figure">
            Keeps up below <b>{formatQuantity(most, 'rate', model)}</b>
          </span>
        )}
        {toProblems(storm ? 'Retry storm' : 'Saturated')}
      </>
    )
  }
  return (
    <>
      {model.classes.length > 1 && <span className="figure class-name">{nameOf(jobClass)}:</span>}
      {FIGURES.map((key) => (
        <Hint key={key} text={SYSTEM_METRICS[key].hint}>
          <span className={`figure ${key}`} tabIndex={0}>
            {SYSTEM_METRICS[key].label} <b>{cellText(figures[key], SYSTEM_METRICS[key], model)}</b>
          </span>
        </Hint>
      ))}
      <TailFigure model={model} evidence={evidence} classId={jobClass.id} />
      <ExactnessBadge model={model} analysis={{ ...solution.analysis, result }} classId={jobClass.id} />
      {storm && !model.goals?.length && toProblems('Can collapse')}
    </>
  )
}

function goalsInWords(goals: ReturnType<typeof useGoalStatuses>): [text: string, tone: string] {
  const known = goals.filter(({ decided, isPending }) => decided && !isPending)
  const missed = known.filter(({ met }) => !met).length
  const doubt = known.some(({ basis }) => basis === 'approximate') ? ', roughly' : ''
  if (known.some(({ collapses }) => collapses)) return ['Can collapse', 'danger']
  if (missed) return [`${plural(missed, 'goal')} missed${doubt}`, 'danger']
  if (goals.some(({ isPending }) => isPending)) return ['Checking…', '']
  if (known.length < goals.length)
    return [goals.some(isTooClose) ? 'Too close to call' : 'Goal unknown', 'warning']
  return [`${goals.length > 1 ? 'Goals' : 'Goal'} met${doubt}`, doubt ? 'warning' : 'good']
}

/** It is on the p95, which is what people most often promise. */
function FirstGoal() {
  const jobClass = useShownClass()
  const isSolved = useSolution(({ solution }) => !!solution?.analysis.result && !solution.model.goals?.length)
  if (!jobClass || !isSolved) return null
  const add = () => {
    edit((model) =>
      model.goals?.length
        ? model
        : { ...model, goals: [suggestedCondition(findMetric(model, `${jobClass.id}.p95`))] },
    )
    showPlan('goals')
  }
  return (
    <button type="button" className="badge goals" onClick={add}>
      Set a goal
    </button>
  )
}

function GoalsBadge() {
  const goals = useGoalStatuses()
  const isTimed = useDocument(({ model }) => hasTimeline(model))
  if (!goals.length) return <FirstGoal />
  const [text, tone] = goalsInWords(goals)
  return (
    <button
      type="button"
      className={`badge goals ${tone}`}
      onClick={() => (isTimed && tone === 'danger' ? showTimeline('staffing') : showPlan('goals'))}
    >
      {text}
    </button>
  )
}

export function Headline() {
  const isFollowing = useTimeline((state) => state.phase === 'stale')
  const isStale = useSolution((state) => state.isStale) || isFollowing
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
