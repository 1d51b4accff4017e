import { useMemo } from 'react'
import { goalStatuses, type GoalStatus } from '../../src-shared/evaluation/goals.js'
import { trustedResult, useSimulation } from './simulation.js'
import { useSolution } from './solution.js'

/** Of the model that was last solved, by its simulation if there is one to go by. */
export function useGoalStatuses(): { goals: GoalStatus[]; isSimulated: boolean } {
  const solution = useSolution((state) => state.solution)
  const simulation = useSimulation()
  return useMemo(() => {
    const simulated = solution?.model.goals && trustedResult(simulation, solution.model)
    const result = simulated ?? solution?.analysis.result
    return { goals: solution && result ? goalStatuses(solution.model, result) : [], isSimulated: !!simulated }
  }, [solution, simulation])
}
