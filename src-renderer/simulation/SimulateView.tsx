import './simulation.css'
import { Eye, Play } from 'lucide-react'
import { useMemo } from 'react'
import type { Model } from '../../src-shared/model/schema.js'
import { comparisonTable, histogramChart, runInWords } from '../../src-shared/report/simulation-tables.js'
import { OPTION_RANGES, type SimulateOptions } from '../../src-shared/simulation/simulate.js'
import type { SimulatedResult } from '../../src-shared/simulation/steady-state.js'
import { CheckField, QuantityField } from '../controls/Fields.js'
import { KeepGoing } from '../controls/TaskView.js'
import { ChartView, usePalette } from '../results/ChartView.js'
import { DataTable } from '../results/DataTable.js'
import { WarningList } from '../results/Problems.js'
import { usePreferences } from '../state/preferences.js'
import {
  cancelSimulation,
  keepRunning,
  startSimulation,
  useIsOutOfDate,
  useSimulation,
} from '../state/simulation.js'
import { useSolution } from '../state/solution.js'
import { shownClass, useView } from '../state/view.js'
import { toggleWatching, useWatch } from '../state/watch.js'

function SimulatedFigures({
  model,
  result,
  isOutOfDate,
}: {
  model: Model
  result: SimulatedResult
  isOutOfDate: boolean
}) {
  const palette = usePalette()
  const classId =
    shownClass(
      model,
      useView((state) => state.classId),
    )?.id ?? ''
  const solved = useSolution((state) =>
    isOutOfDate || state.isStale ? undefined : state.byFormula?.analysis.result,
  )
  const chart = useMemo(
    () => histogramChart(model, result, classId, palette),
    [model, result, classId, palette],
  )
  if (result.status === 'saturated') return <WarningList warnings={result.warnings} />
  return (
    <div className={isOutOfDate ? 'simulation-results out-of-date' : 'simulation-results'}>
      <div>
        <DataTable table={comparisonTable(model, result, solved)} display={model} />
      </div>
      {chart && <ChartView spec={chart} />}
    </div>
  )
}

export default function SimulateView() {
  const { options, run } = useSimulation()
  const { controller: running, model, result, problems, isAutomatic } = run ?? {}
  const error = problems?.map(({ message }) => message).join(' ')
  const simulates = usePreferences((state) => state.simulates)
  const isOutOfDate = useIsOutOfDate()
  const isWatching = useWatch((state) => state.isOn)
  const set = (patch: SimulateOptions) => useSimulation.setState({ options: { ...options, ...patch } })
  // An interval narrows as the root of the work done.
  const progress = result?.precision ? Math.min(0.97, (options.precision / result.precision) ** 2) : undefined
  return (
    <div className="simulate">
      <div className="form-row">
        {running && !isAutomatic ? (
          <button type="button" className="button" onClick={cancelSimulation}>
            Cancel
          </button>
        ) : (
          <button type="button" className="button primary" onClick={startSimulation}>
            <Play size={13} /> Run
          </button>
        )}
        <QuantityField
          label="Precision"
          hint="The run stops when each class’s response time and throughput are known this closely."
          kind="fraction"
          range={OPTION_RANGES.precision}
          value={options.precision}
          onCommit={(precision) => set({ precision })}
        />
        <QuantityField
          label="Time limit"
          kind="time"
          range={OPTION_RANGES.timeLimit}
          value={options.timeLimit}
          onCommit={(timeLimit) => set({ timeLimit })}
        />
        <QuantityField
          label="Seed"
          hint="One seed gives one result."
          kind="count"
          range={OPTION_RANGES.seed}
          value={options.seed}
          onCommit={(seed) => set({ seed })}
        />
        <CheckField
          label="Automatically"
          hint="After each edit, whatever is not exact is simulated, for the figures, the goals and the plans."
          value={simulates}
          onChange={(checked) => usePreferences.setState({ simulates: checked })}
        />
        <button
          type="button"
          className="button watch-button"
          aria-pressed={isWatching}
          onClick={toggleWatching}
        >
          <Eye size={14} /> Watch
        </button>
      </div>
      <div className="form-row run-status" role="status">
        {running && <progress value={progress} aria-label="Progress" />}
        {isOutOfDate && <span className="badge warning">Out of date</span>}
        {error ??
          (model && result
            ? runInWords(model, result, !!running)
            : !running && 'A simulation checks the formulas, and gives what they cannot.')}
        {!running && !isOutOfDate && result?.cutShort && <KeepGoing onClick={keepRunning} />}
      </div>
      {model && result && <SimulatedFigures model={model} result={result} isOutOfDate={isOutOfDate} />}
    </div>
  )
}
