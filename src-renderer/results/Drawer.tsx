import './results.css'
import { ChevronDown, ChevronUp } from 'lucide-react'
import { Tabs } from 'radix-ui'
import { lazy, Suspense, useState, type KeyboardEvent, type PointerEvent, type ReactNode } from 'react'
import { routingMatrix } from '../../src-shared/report/inputs.js'
import { CommandButton } from '../controls/Buttons.js'
import { useSolution, type Solution } from '../state/solution.js'
import { showTab, shownClass, useView, type DrawerTab } from '../state/view.js'
import { DataTable } from './DataTable.js'
import { ProblemList } from './Problems.js'
import { StationTables, TableChoice } from './StationTables.js'

const Charts = lazy(() => import('./Charts.js'))
const DistributionView = lazy(() => import('./DistributionView.js'))
const PlanView = lazy(() => import('../planning/PlanView.js'))
const SimulateView = lazy(() => import('../simulation/SimulateView.js'))
const WorkingView = lazy(() => import('./WorkingView.js'))

const TABS: Record<DrawerTab, string> = {
  stations: 'Stations',
  charts: 'Charts',
  distributions: 'Distributions',
  routing: 'Routing',
  working: 'Working',
  plan: 'Plan',
  simulate: 'Simulate',
  problems: 'Problems',
}
const LEAST_HEIGHT = 120
const LEAST_CANVAS = 240

function contentOf(tab: DrawerTab, { model, analysis }: Solution, classId: string | undefined): ReactNode {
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

function Resizer({ height, onResize }: { height: number; onResize: (height: number) => void }) {
  const most = window.innerHeight - LEAST_CANVAS
  const resize = (wanted: number) => onResize(Math.round(Math.max(LEAST_HEIGHT, Math.min(most, wanted))))
  const onPointerMove = ({ currentTarget, pointerId, clientY }: PointerEvent) => {
    if (currentTarget.hasPointerCapture(pointerId)) resize(window.innerHeight - clientY)
  }
  const onKeyDown = ({ key }: KeyboardEvent) =>
    resize(height + (key === 'ArrowUp' ? 24 : key === 'ArrowDown' ? -24 : 0))
  return (
    <div
      className="resizer"
      role="separator"
      tabIndex={0}
      aria-label="Height of the results"
      aria-valuenow={height}
      aria-valuemin={LEAST_HEIGHT}
      aria-valuemax={most}
      onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
      onPointerMove={onPointerMove}
      onKeyDown={onKeyDown}
    />
  )
}

export function Drawer() {
  const tab = useView((state) => state.tab)
  const isOpen = useView((state) => state.isDrawerOpen)
  const classId = useView((state) => state.classId)
  const solution = useSolution((state) => state.solution)
  const [height, setHeight] = useState(() => Math.max(250, Math.round(window.innerHeight * 0.38)))
  const { errors = [], warnings = [] } = solution?.analysis ?? {}

  return (
    <Tabs.Root
      className="drawer"
      value={tab}
      onValueChange={(value) => showTab(value as DrawerTab)}
      style={isOpen ? { height } : undefined}
      role="region"
      aria-label="Results"
    >
      {isOpen && <Resizer height={height} onResize={setHeight} />}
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
      <Tabs.Content
        value={tab}
        className={tab === 'plan' ? 'drawer-content' : 'drawer-content solved'}
        hidden={!isOpen}
      >
        <Suspense>
          {isOpen && (tab === 'plan' ? <PlanView /> : solution && contentOf(tab, solution, classId))}
        </Suspense>
      </Tabs.Content>
    </Tabs.Root>
  )
}
