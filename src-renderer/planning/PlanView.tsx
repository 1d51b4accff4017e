import './planning.css'
import type { ComponentType } from 'react'
import { Pages } from '../controls/Pages.js'
import { ProblemList } from '../results/Problems.js'
import { useModel } from '../state/document.js'
import { useSolution } from '../state/solution.js'
import { PLAN_PAGES, showPlan, useView, type PlanPage } from '../state/view.js'
import { AdviceView } from './AdviceView.js'
import { GoalsView } from './GoalsView.js'
import { ScenariosView } from './ScenariosView.js'
import { SeekView } from './SeekView.js'
import { SweepView } from './SweepView.js'

const PAGES: Record<PlanPage, ComponentType> = {
  goals: GoalsView,
  sweeps: SweepView,
  seek: SeekView,
  scenarios: ScenariosView,
  advice: AdviceView,
}

export default function PlanView() {
  const page = useView((state) => state.planPage)
  const isSolved = useSolution((state) => !!state.solution?.analysis.result)
  const { nodes, classes } = useModel()
  const Page = PAGES[page]
  const isReady = isSolved && nodes.length > 0 && classes.length > 0
  return (
    <Pages label="Plan" pages={PLAN_PAGES} page={page} onChange={showPlan}>
      {isReady ? (
        <Page />
      ) : nodes.length ? (
        <ProblemList />
      ) : (
        <p className="nothing">Draw a model, or make one from Measurements.</p>
      )}
    </Pages>
  )
}
