import '../results/results.css'
import { ChevronDown, ChevronUp, Maximize2, Minimize2, PanelRightClose, PanelRightOpen } from 'lucide-react'
import { Tabs } from 'radix-ui'
import { lazy, Suspense, type ComponentType } from 'react'
import { steadyStateNote } from '../../src-shared/model/clock.js'
import { steadyOf } from '../../src-shared/model/timeline.js'
import { routingMatrix } from '../../src-shared/report/inputs.js'
import { CommandButton } from '../controls/Buttons.js'
import { Guard } from '../controls/Guard.js'
import { Pages } from '../controls/Pages.js'
import { Resizer } from '../controls/Resizer.js'
import { DataTable } from '../results/DataTable.js'
import { ProblemList } from '../results/Problems.js'
import { StationTables, TableChoice } from '../results/StationTables.js'
import { usePreferences } from '../state/preferences.js'
import { useSolution, type AnalysedModel } from '../state/solution.js'
import { DETAIL_PAGES, isDetail, shownClass, showTab, TABS, useView, type DrawerTab } from '../state/view.js'

const Charts = lazy(() => import('../results/Charts.js'))
const DistributionView = lazy(() => import('../results/DistributionView.js'))
const MeasurementsView = lazy(() => import('../planning/MeasurementsView.js'))
const PlanView = lazy(() => import('../planning/PlanView.js'))
const TimelineView = lazy(() => import('../planning/timeline/TimelineView.js'))
const SimulateView = lazy(() => import('../simulation/SimulateView.js'))
const WorkingView = lazy(() => import('../results/WorkingView.js'))

const { stations, charts, plan, timeline, measurements, problems } = TABS
const MAIN_TABS = { stations, charts, plan, timeline, measurements, details: 'Details', problems }
/** These show the model as it is, and the others as it was last solved. */
const OWN_VIEWS: Partial<Record<DrawerTab, ComponentType>> = {
  plan: PlanView,
  timeline: TimelineView,
  measurements: MeasurementsView,
}

const showMainTab = (id: string) =>
  showTab(id === 'details' ? useView.getState().detailPage : (id as DrawerTab))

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
  const isSteady = STEADY_TABS.includes(tab) || (tab === 'plan' && planPage !== 'goals')
  const note = isSteady && byFormula?.analysis.result && steadyStateNote(byFormula.model)
  const shown = note ? { ...byFormula, model: steadyOf(byFormula.model) } : solution
  const OwnView = OWN_VIEWS[tab]
  const mainTab = isDetail(tab) ? 'details' : tab
  const isFull = useView((state) => state.isDrawerFull)
  const hasInspector = useView((state) => state.isInspectorOpen)
  const height =
    usePreferences((state) => state.drawerHeight) ?? Math.max(250, Math.round(window.innerHeight * 0.38))
  // An empty canvas is not a fault.
  const { errors = [], warnings = [] } = solution?.model.nodes.length ? solution.analysis : {}
  const content = (
    <Guard resetKey={tab}>
      <Suspense>{isOpen && (OwnView ? <OwnView /> : shown && <Content tab={tab} {...shown} />)}</Suspense>
    </Guard>
  )

  return (
    <Tabs.Root
      className="drawer"
      value={mainTab}
      onValueChange={showMainTab}
      style={isOpen && !isFull ? { height } : undefined}
      role="region"
      aria-label="Results"
    >
      {isOpen && !isFull && (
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
          {Object.entries(MAIN_TABS).map(([id, name]) => (
            <Tabs.Trigger key={id} value={id} onClick={() => showMainTab(id)}>
              {name}
              {id === 'problems' && errors.length + warnings.length > 0 && (
                <span className={errors.length ? 'badge danger' : 'badge warning'}>
                  {errors.length + warnings.length}
                </span>
              )}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        {isOpen && tab === 'stations' && solution?.analysis.result && <TableChoice model={solution.model} />}
        <CommandButton id="toggleFullDrawer" icon={isFull ? Minimize2 : Maximize2} />
        {!isFull && (
          <CommandButton id="toggleInspector" icon={hasInspector ? PanelRightClose : PanelRightOpen} />
        )}
        <CommandButton id="toggleDrawer" icon={isOpen ? ChevronDown : ChevronUp} />
      </div>
      {isOpen && note && <p className="steady-note">{note}</p>}
      <Tabs.Content
        value={mainTab}
        className={OwnView ? 'drawer-content' : 'drawer-content solved'}
        hidden={!isOpen}
      >
        {isDetail(tab) ? (
          <Pages label="Details" pages={DETAIL_PAGES} page={tab} onChange={showTab}>
            {content}
          </Pages>
        ) : (
          content
        )}
      </Tabs.Content>
    </Tabs.Root>
  )
}
