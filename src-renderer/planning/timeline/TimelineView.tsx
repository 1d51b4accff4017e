import '../planning.css'
import './timeline.css'
import { useMemo } from 'react'
import { hasTimeline } from '../../../src-shared/model/timeline.js'
import { timelineCharts } from '../../../src-shared/report/timeline-charts.js'
import { timelineInWords } from '../../../src-shared/report/timeline-summary.js'
import { stepTable, timelineDisplay } from '../../../src-shared/report/timeline-tables.js'
import { Pages } from '../../controls/Pages.js'
import { ChartView, usePalette } from '../../results/ChartView.js'
import { DataTable } from '../../results/DataTable.js'
import { ProblemList } from '../../results/Problems.js'
import { useModel } from '../../state/document.js'
import { useSolution } from '../../state/solution.js'
import { showStep, useShownStep, useTimeline, type SolvedTimeline } from '../../state/timeline.js'
import { shownClass, showTimeline, TIMELINE_PAGES, useView } from '../../state/view.js'
import { Schedules, TimelineStart } from './Schedules.js'
import { StaffingView } from './StaffingView.js'

function useClassId({ model }: SolvedTimeline): string | undefined {
  return shownClass(
    model,
    useView((state) => state.classId),
  )?.id
}

function OverTime({ solved }: { solved: SolvedTimeline }) {
  const { model, result, goals } = solved
  const [palette, classId, step] = [usePalette(), useClassId(solved), useShownStep()]
  const charts = useMemo(
    () => timelineCharts(model, result, goals, palette, classId),
    [model, result, goals, palette, classId],
  )
  const sentences = useMemo(() => timelineInWords(model, result, goals), [model, result, goals])
  return (
    <div className="plan-page solved">
      <p className="answer">{sentences.join(' ')}</p>
      <div className="time-charts">
        {charts.map((spec) => (
          <ChartView
            key={spec.title}
            spec={spec}
            cursor={step + 0.5}
            onPick={(at) => showStep(Math.floor(at))}
          />
        ))}
      </div>
    </div>
  )
}

function Steps({ solved }: { solved: SolvedTimeline }) {
  const { model, result, goals } = solved
  const [classId, step] = [useClassId(solved), useShownStep()]
  const table = useMemo(() => stepTable(model, result, goals, classId), [model, result, goals, classId])
  const pick = (id: string) => {
    const picked = table.rows.findIndex((row) => row.id === id)
    if (picked < result.steps.length) showStep(picked)
  }
  return (
    <div className="plan-page solved">
      <DataTable
        table={table}
        display={timelineDisplay(model, result)}
        picked={table.rows[step]?.id}
        onPick={pick}
      />
    </div>
  )
}

function Page() {
  const page = useView((state) => state.timelinePage)
  const solved = useTimeline((state) => state.solved)
  const hasErrors = useSolution((state) => !!state.solution?.analysis.errors.length)
  if (page === 'schedules') return <Schedules />
  if (page === 'staffing') return <StaffingView />
  if (!solved) return hasErrors ? <ProblemList /> : <p className="nothing">Following the timeline…</p>
  return page === 'charts' ? <OverTime solved={solved} /> : <Steps solved={solved} />
}

export default function TimelineView() {
  const page = useView((state) => state.timelinePage)
  if (!hasTimeline(useModel())) return <TimelineStart />
  return (
    <Pages label="Timeline" pages={TIMELINE_PAGES} page={page} onChange={showTimeline}>
      <Page />
    </Pages>
  )
}
