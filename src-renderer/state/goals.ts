import { useMemo } from 'react'
import { behavesAlike } from '../../src-shared/evaluation/carry-over.js'
import { goalStatuses, type GoalStatus } from '../../src-shared/evaluation/goals.js'
import { evidenceOf } from '../../src-shared/evaluation/refinement.js'
import { hasTimeline } from '../../src-shared/model/timeline.js'
import { usePreferences } from './preferences.js'
import { useSimulation } from './simulation.js'
import { useSolution } from './solution.js'
import { useTimeline } from './timeline.js'

/** Of the model that was last solved. Those that a simulation is still working on are `pending`, not yet met or missed. */
export function useGoalStatuses(): (GoalStatus & { isPending: boolean })[] {
  const solution = useSolution((state) => state.solution)
  const simulates = usePreferences((state) => state.simulates)
  const isOver = useSimulation(
    ({ run }) => !!run && !run.controller && !!solution && behavesAlike(run.model, solution.model, true),
  )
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
        simulates &&
        !isOver &&
        !!goal.parsed &&
        goal.basis !== 'exact' &&
        !(goal.basis === 'simulated' && goal.decided),
    }))
  }, [solution, simulates, isOver, isTimed, overTime, phase])
}
