import { useMemo } from 'react'
import { formatQuantity } from '../../src-shared/base/display.js'
import { orFault, type Problem } from '../../src-shared/base/problems.js'
import { withPositions } from '../../src-shared/diagram/layout.js'
import {
  estimate,
  modelFromEstimate,
  type Observation,
  type ObservedStation,
} from '../../src-shared/estimation/observation.js'
import { modelFromFit } from '../../src-shared/estimation/regression.js'
import { ROLES } from '../../src-shared/formats/table/roles.js'
import * as ranges from '../../src-shared/model/ranges.js'
import type { Model } from '../../src-shared/model/schema.js'
import { estimateTable, fitTable } from '../../src-shared/report/estimate-tables.js'
import { fitChart } from '../../src-shared/report/plan-charts.js'
import { startFromUnsaved } from '../commands/files.js'
import { loadMeasurements, useMeasurements } from '../commands/measurements.js'
import { AddButton } from '../controls/Buttons.js'
import { QuantityField, Segments, TextField } from '../controls/Fields.js'
import { TaskView } from '../controls/TaskView.js'
import { ChartView, usePalette } from '../results/ChartView.js'
import { DataTable } from '../results/DataTable.js'
import { WarningList } from '../results/Problems.js'
import { useTask } from '../state/tasks.js'
import type { ValueOf } from '../workers/pool.js'
import { IntervalColumns } from './IntervalColumns.js'
import { FormRow } from './parts.js'

const USUAL = ['busyTime', 'utilization', 'completions', 'servers'] as const
const RARE = ['serviceTime', 'visits', 'arrivals'] as const

function Outcome({
  warnings,
  make,
  isCurrent = true,
}: {
  warnings: Problem[]
  make: () => Model
  isCurrent?: boolean
}) {
  return (
    <>
      <WarningList warnings={warnings} />
      <button
        type="button"
        className="button primary make"
        disabled={!isCurrent}
        onClick={() => void startFromUnsaved(withPositions(make()))}
      >
        Make a model
      </button>
    </>
  )
}

function ObservationForm() {
  const { observation, warnings, readings } = useMeasurements()
  const { period, completions, stations } = observation
  const set = (patch: Partial<Observation>) =>
    useMeasurements.setState({ observation: { ...observation, ...patch } })
  const keys = [...USUAL, ...RARE.filter((key) => stations.some((station) => station[key] !== undefined))]
  const { value: found, fault } = orFault(() =>
    period && completions ? estimate({ ...observation, period, completions }) : undefined,
  )
  const row = (station: ObservedStation, at: number) => {
    const change = (patch: Partial<ObservedStation>) =>
      set({ stations: stations.with(at, { ...station, ...patch }) })
    return (
      <FormRow key={at} removes={station.name} onRemove={() => set({ stations: stations.toSpliced(at, 1) })}>
        <TextField
          label="Station"
          isBare={at > 0}
          value={station.name}
          onCommit={(name) => change({ name: name.trim() || station.name })}
        />
        {keys.map((key) => (
          <QuantityField
            key={key}
            label={ROLES[key].label}
            isBare={at > 0}
            kind={key === 'servers' || key === 'completions' ? 'count' : ROLES[key].dimension}
            range={key === 'servers' ? ranges.serverCount : ranges.notNegative}
            value={station[key]}
            placeholder={key === 'servers' ? '1' : ''}
            onCommit={(value) => change({ [key]: value })}
          />
        ))}
      </FormRow>
    )
  }
  return (
    <>
      <div className="stacked-fields">
        <QuantityField
          label="Period T"
          hint="How long the system was observed."
          kind="time"
          range={ranges.positive}
          value={period}
          onCommit={(value) => set({ period: value })}
        />
        <QuantityField
          label="Jobs completed C₀"
          kind="count"
          range={ranges.positive}
          value={completions}
          onCommit={(value) => set({ completions: value })}
        />
        <QuantityField
          label="Jobs arrived"
          hint="To check that flow balances."
          kind="count"
          range={ranges.notNegative}
          value={observation.arrivals}
          placeholder="Optional"
          onCommit={(arrivals) => set({ arrivals })}
        />
      </div>
      <div className="observed">{stations.map(row)}</div>
      <AddButton onClick={() => set({ stations: [...stations, { name: `Station ${stations.length + 1}` }] })}>
        Add a station
      </AddButton>
      {readings.length > 0 && (
        <p className="note">
          From the table: {readings.map(({ heading, meaning }) => `“${heading}” (${meaning})`).join(', ')}.
        </p>
      )}
      {!found && (
        <p className="note">
          {fault ?? 'Give the jobs completed and, for each station, a busy time or a utilisation.'}
        </p>
      )}
      {found && (
        <>
          <h3>System throughput X₀ = C₀/T = {formatQuantity(found.throughput, 'rate')}</h3>
          <DataTable table={estimateTable(found)} display={{}} />
          <Outcome warnings={[...warnings, ...found.warnings]} make={() => modelFromEstimate(found)} />
        </>
      )}
    </>
  )
}

function FitView({ fit, warnings, series, isCurrent }: ValueOf<'fit'> & { isCurrent: boolean }) {
  const palette = usePalette()
  const chart = useMemo(() => fitChart(series, palette), [series, palette])
  return (
    <div className="fit">
      <div>
        <DataTable table={fitTable(fit)} display={{}} />
        <Outcome warnings={warnings} make={() => modelFromFit(fit)} isCurrent={isCurrent} />
      </div>
      <ChartView spec={chart} />
    </div>
  )
}

function IntervalsForm() {
  const intervals = useMeasurements((state) => state.intervals)
  const task = useTask('fit', intervals?.source, intervals?.choices ?? { columns: [] })
  const known = task.value
  if (!intervals)
    return (
      <p className="note">
        Load a table with one row an interval, a column for each class’s throughput and one for each station’s
        utilisation.
      </p>
    )
  return (
    <>
      <IntervalColumns
        choices={intervals.choices}
        readings={known?.readings}
        interval={known?.interval}
        onChange={(choices) => useMeasurements.setState({ intervals: { ...intervals, choices } })}
      />
      <TaskView task={task}>{(value) => <FitView {...value} isCurrent={!task.isRunning} />}</TaskView>
    </>
  )
}

export function MeasurementsView() {
  const kind = useMeasurements((state) => state.kind)
  return (
    <div className="plan-page">
      <FormRow>
        <Segments
          label="Measurements"
          value={kind}
          options={[
            ['observation', 'One period'],
            ['intervals', 'Monitoring export'],
          ]}
          onChange={(chosen) => useMeasurements.setState({ kind: chosen })}
        />
        <button type="button" className="button" onClick={() => void loadMeasurements()}>
          Load a table…
        </button>
      </FormRow>
      {kind === 'observation' ? <ObservationForm /> : <IntervalsForm />}
    </div>
  )
}
