import '../results/results.css'
import { ChevronDown, ChevronUp } from 'lucide-react'
import { Tabs } from 'radix-ui'
import { lazy, Suspense } from 'react'
import { steadyStateNote } from '../../src-shared/model/clock.js'
import { steadyOf } from '../../src-shared/model/timeline.js'
import { routingMatrix } from '../../src-shared/report/inputs.js'
import { CommandButton } from '../controls/Buttons.js'
import { Guard } from '../controls/Guard.js'
import { Resizer } from '../controls/Resizer.js'
import { DataTable } from '../results/DataTable.js'
import { ProblemList } from '../results/Problems.js'
import { StationTables, TableChoice } from '../results/StationTables.js'
import { usePreferences } from '../state/preferences.js'
import { useSolution, type AnalysedModel } from '../state/solution.js'
import { shownClass, showTab, TABS, useView, type DrawerTab } from '../state/view.js'

const Charts = lazy(() => import('../results/Charts.js'))
const DistributionView = lazy(() => import('../results/DistributionView.js'))
const PlanView = lazy(() => import('../planning/PlanView.js'))
const TimelineView = lazy(() => import('../planning/timeline/TimelineView.js'))
const SimulateView = lazy(() => import('../simulation/SimulateView.js'))
const WorkingView = lazy(() => import('../results/WorkingView.js'))

/** These do not follow a timeline. */
const STEADY_TABS: DrawerTab[] = ['charts', 'distributions', 'working', 'simulate']

const MIN_HEIGHT = 120
const MIN_CANVAS = 240

function Content({ tab, model, analysis }: AnalysedModel & { tab: DrawerTab }) {
  const classId = useView((state) => state.classId)
  const { result, errors, warnings } = analysis
  const jobClass = shownClass(model, classId)
  if (tab === 'problems')
    return errors.length + warnings.length ? <ProblemList /> : <p className="nothing">No problems.</p>
  if (tab === 'routing' && jobClass && model.nodes.length)
    return <DataTable table={routingMatrix(model, jobClass, analysis)} display={model} isMatrix />
  if (!model.nodes.length) return <p className="nothing">Results appear here as you draw.</p>
  if (tab === 'simulate') return <SimulateView />
  if (!result) return <ProblemList />
  if (tab === 'charts') return <Charts model={model} analysis={{ ...analysis, result }} />
  if (tab === 'distributions') return <DistributionView model={model} result={result} />
  if (tab === 'working') return <WorkingView model={model} />
  return <StationTables model={model} result={result} />
}

export function Drawer() {
  const tab = useView((state) => state.tab)
  const isOpen = useView((state) => state.isDrawerOpen)
  const solution = useSolution((state) => state.solution)
  const byFormula = useSolution((state) => state.byFormula)
  const planPage = useView((state) => state.planPage)
  const isSteady =
    STEADY_TABS.includes(tab) || (tab === 'plan' && planPage !== 'goals' && planPage !== 'measurements')
  const note = isSteady && byFormula?.analysis.result && steadyStateNote(byFormula.model)
  const shown = note ? { ...byFormula, model: steadyOf(byFormula.model) } : solution
  const OwnView = tab === 'plan' ? PlanView : tab === 'timeline' ? TimelineView : undefined
  const height =
    usePreferences((state) => state.drawerHeight) ?? Math.max(250, Math.round(window.innerHeight * 0.38))
  // An empty canvas is not a fault.
  const { errors = [], warnings = [] } = solution?.model.nodes.length ? solution.analysis : {}

  return (
    <Tabs.Root
      className="drawer"
      value={tab}
      onValueChange={(value) => showTab(value as DrawerTab)}
      style={isOpen ? { height } : undefined}
      role="region"
      aria-label="Results"
    >
      {isOpen && (
        <Resizer
          label="Height of the results"
          edge="top"
          size={height}
          range={[MIN_HEIGHT, window.innerHeight - MIN_CANVAS]}
          onResize={(drawerHeight) => usePreferences.setState({ drawerHeight })}
        />
      )}
      <div className="drawer-bar">
        <Tabs.List aria-label="Results">
          {(Object.keys(TABS) as DrawerTab[]).map((id) => (
            <Tabs.Trigger key={id} value={id} onClick={() => showTab(id)}>
              {TABS[id]}
              {id === 'problems' && errors.length + warnings.length > 0 && (
                <span className={errors.length ? 'badge danger' : 'badge warning'}>
                  {errors.length + warnings.length}
                </span>
              )}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        {isOpen && tab === 'stations' && solution?.analysis.result && <TableChoice model={solution.model} />}
        <CommandButton id="toggleDrawer" icon={isOpen ? ChevronDown : ChevronUp} />
      </div>
      {isOpen && note && <p className="steady-note">{note}</p>}
      <Tabs.Content
        value={tab}
        className={OwnView ? 'drawer-content' : 'drawer-content solved'}
        hidden={!isOpen}
      >
        <Guard resetKey={tab}>
          <Suspense>{isOpen && (OwnView ? <OwnView /> : shown && <Content tab={tab} {...shown} />)}</Suspense>
        </Guard>
      </Tabs.Content>
    </Tabs.Root>
  )
}
