import { useMemo } from 'react'
import { goalStatuses, type GoalStatus } from '../../src-shared/planning/goals.js'
import { useSolution } from './solution.js'

/** Of the model that was last solved. */
export function useGoalStatuses(): GoalStatus[] {
  const solution = useSolution((state) => state.solution)
  return useMemo(
    () => (solution?.analysis.result ? goalStatuses(solution.model, solution.analysis.result) : []),
    [solution],
  )
}
