import { useMemo } from 'react'
import { behavesAlike } from '../../src-shared/evaluation/carry-over.js'
import { goalStatuses, type GoalStatus } from '../../src-shared/evaluation/goals.js'
import { evidenceOf } from '../../src-shared/evaluation/refinement.js'
import { hasTimeline } from '../../src-shared/model/timeline.js'
import { usePreferences } from './preferences.js'
import { useSimulation } from './simulation.js'
import { conditionText } from '../../src-shared/results/conditions.js'
import { metricValue, type MetricRef } from '../../src-shared/results/metric-refs.js'
import { useSolution } from './solution.js'
import { useTimeline } from './timeline.js'

/** Of the model that was last solved. Those that a simulation is still working on are `pending`, not yet met or missed. */
export function useGoalStatuses(): (GoalStatus & { isPending: boolean })[] {
  const solution = useSolution((state) => state.solution)
  const simulates = usePreferences((state) => state.simulates)
  const isOver = useSimulation(
    ({ run }) => !!run && !run.controller && !!solution && behavesAlike(run.model, solution.model, true),
  )
  const isRunning = useSimulation(({ run }) => !!run?.controller && run.isAutomatic)
  const isTimed = useSolution(({ byFormula }) => !!byFormula && hasTimeline(byFormula.model))
  const overTime = useTimeline((state) => state.solved?.goals)
  const phase = useTimeline((state) => state.phase)
  return useMemo(() => {
    if (isTimed)
      return (overTime ?? []).map((goal) => ({ ...goal, isPending: phase === 'refining' && !goal.decided }))
    const result = solution?.analysis.result
    if (!result) return []
    return goalStatuses(solution.model, evidenceOf({ ...solution.analysis, result })).map((goal) => ({
      ...goal,
      isPending:
        (isRunning || (simulates && !isOver)) &&
        !!goal.parsed &&
        goal.basis !== 'exact' &&
        !(goal.basis === 'simulated' && goal.decided),
    }))
  }, [solution, simulates, isOver, isRunning, isTimed, overTime, phase])
}

/** A round limit that the model meets now, on the side that people want. */
export function suggestedCondition(metric: MetricRef): string {
  const result = useSolution.getState().solution?.analysis.result
  const now = (result && metricValue(result, metric)) || 0
  const isLevel = !!metric.tail && metric.dimension === 'fraction'
  const isGood = isLevel || ['throughput', 'throughputMax', 'idleProbability'].includes(metric.field)
  const usual = isLevel || metric.field === 'utilization' ? 0.8 : metric.dimension === 'fraction' ? 0.01 : 1
  const limit =
    metric.dimension === 'fraction' || !now ? usual : Number((now * (isGood ? 0.7 : 1.5)).toPrecision(1))
  return conditionText({ metric, comparison: isGood ? '>=' : '<=', limit })
}
