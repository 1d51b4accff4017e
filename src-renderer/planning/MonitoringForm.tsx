// Monitoring exports: their columns, and the demands fitted to them.
import { useMemo } from 'react'
import { formatQuantity } from '../../src-shared/base/display.js'
import { modelFromFit } from '../../src-shared/estimation/regression.js'
import * as ranges from '../../src-shared/model/ranges.js'
import { fitTable } from '../../src-shared/report/estimate-tables.js'
import { fitChart } from '../../src-shared/report/plan-charts.js'
import { missingRole, removeTable, useMeasurements, type Intervals } from '../commands/measurements.js'
import { QuantityField } from '../controls/Fields.js'
import { TaskView } from '../controls/TaskView.js'
import { ChartView, usePalette } from '../results/ChartView.js'
import { DataTable } from '../results/DataTable.js'
import { WarningList } from '../results/Problems.js'
import { useTask } from '../state/tasks.js'
import type { IntervalChoices } from '../workers/measured.js'
import type { ValueOf } from '../workers/pool.js'
import { IntervalColumns } from './IntervalColumns.js'
import { MakeModel } from './MakeModel.js'

function FitView({ fit, fault, warnings, series, isCurrent }: ValueOf<'fit'> & { isCurrent: boolean }) {
  const palette = usePalette()
  const chart = useMemo(() => fitChart(series, palette), [series, palette])
  if (!fit) return <WarningList warnings={[{ message: fault ?? '' }, ...warnings]} />
  const isUsable = Object.values(fit.stations).every(({ usable }) => usable)
  return (
    <div className="fit">
      <div>
        <DataTable table={fitTable(fit)} display={{}} />
        <MakeModel
          warnings={warnings}
          make={() => modelFromFit(fit)}
          isCurrent={isCurrent}
          isUsable={isUsable}
        />
      </div>
      <ChartView spec={chart} />
    </div>
  )
}

function Tables({ intervals }: { intervals: Intervals }) {
  const { tables, choices } = intervals
  const task = useTask('fit', tables, choices)
  const known = task.value
  const missing = missingRole(intervals)
  const change = (patch: Partial<IntervalChoices>) =>
    useMeasurements.setState({ intervals: { tables, choices: { ...choices, ...patch } } })
  // Joined tables each have their own interval, in their timestamps.
  const interval = (tables.length === 1 || choices.interval !== undefined) && (
    <QuantityField
      label="Each row covers"
      hint="Counts are divided by this. Left empty, it is read from the timestamps."
      kind="time"
      range={ranges.positive}
      value={choices.interval}
      placeholder={
        tables[0].stamps?.interval ? formatQuantity(tables[0].stamps.interval, 'time') : 'Not known'
      }
      onCommit={(chosen) => change({ interval: chosen })}
    />
  )
  return (
    <>
      <div className="measured-tables">
        {tables.map((table, at) => (
          <IntervalColumns
            key={table.name}
            table={table}
            choices={choices.tables[at]}
            readings={known?.readings.filter((reading) => reading.table === at) ?? []}
            isJoined={tables.length > 1}
            onChange={(chosen) => change({ tables: choices.tables.with(at, chosen) })}
            onRemove={() => removeTable(at)}
          >
            {!at && interval}
          </IntervalColumns>
        ))}
      </div>
      {missing ? (
        <p className="note" role="alert">
          A fit needs a column of throughputs and one of utilisations. Choose the{' '}
          {missing === 'throughput' ? 'throughput' : 'utilisation'}, or add the table that has it: the two are
          joined on time.
        </p>
      ) : (
        <TaskView task={task}>{(value) => <FitView {...value} isCurrent={!task.isRunning} />}</TaskView>
      )}
    </>
  )
}

export function MonitoringForm() {
  const intervals = useMeasurements((state) => state.intervals)
  return intervals ? (
    <Tables intervals={intervals} />
  ) : (
    <p className="note">
      Load or drop tables with one row an interval: throughputs and utilisations, in one file or several.
      CloudWatch, Grafana, perfmon, sar and sadf are read as they are saved.
    </p>
  )
}
