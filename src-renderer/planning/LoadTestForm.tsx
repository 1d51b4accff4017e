// A load test: its columns, and the Universal Scalability Law fitted to it.
import { useMemo } from 'react'
import { plural } from '../../src-shared/base/display.js'
import type { ColumnReading } from '../../src-shared/estimation/regression.js'
import { modelFromScalability } from '../../src-shared/estimation/scalability.js'
import type { MeasuredTable } from '../../src-shared/formats/monitoring/table.js'
import * as ranges from '../../src-shared/model/ranges.js'
import { scalabilityTable } from '../../src-shared/report/estimate-tables.js'
import { scalabilityChart } from '../../src-shared/report/scalability-chart.js'
import { scalabilityInWords } from '../../src-shared/report/scalability.js'
import { useMeasurements } from '../commands/measurements.js'
import { QuantityField, SelectField } from '../controls/Fields.js'
import { TaskView } from '../controls/TaskView.js'
import { ChartView, usePalette } from '../results/ChartView.js'
import { DataTable } from '../results/DataTable.js'
import { useTask } from '../state/tasks.js'
import type { LoadChoices } from '../workers/measured.js'
import type { ValueOf } from '../workers/pool.js'
import { UnitField } from './IntervalColumns.js'
import { MakeModel } from './MakeModel.js'

interface ColumnsProps {
  table: MeasuredTable
  choices: LoadChoices
  reading: ColumnReading | undefined
  onChange: (choices: LoadChoices) => void
}

function Columns({ table, choices, reading, onChange }: ColumnsProps) {
  const options = table.columns.flatMap(({ heading, numbers }, at) =>
    numbers.some(Number.isFinite) ? [[String(at), heading.text || `Column ${at + 1}`] as const] : [],
  )
  const { users, throughput, unit, interval } = choices
  const isCounted = ['count', 'total'].includes(unit ?? reading?.unit ?? 'count')
  return (
    <div className="interval-columns">
      <SelectField
        label="Users"
        value={String(users)}
        options={options}
        onChange={(at) => onChange({ ...choices, users: Number(at) })}
      />
      <SelectField
        label="Throughput"
        value={String(throughput)}
        options={options}
        onChange={(at) => onChange({ users, throughput: Number(at) })}
      />
      <UnitField
        label="Unit"
        role="throughput"
        unit={unit}
        reading={reading}
        onChange={(chosen) => onChange({ users, throughput, unit: chosen })}
      />
      {isCounted && throughput !== undefined && (
        <QuantityField
          label="Each row covers"
          hint="Counts are divided by this."
          kind="time"
          range={ranges.positive}
          value={interval}
          placeholder="Not known"
          onCommit={(chosen) => onChange({ ...choices, interval: chosen })}
        />
      )}
    </div>
  )
}

function Curve({ fit, warnings, isCurrent }: ValueOf<'scalability'> & { isCurrent: boolean }) {
  const palette = usePalette()
  const chart = useMemo(() => scalabilityChart(fit, palette), [fit, palette])
  return (
    <div className="fit">
      <div>
        <p className="answer">
          <b>{scalabilityInWords(fit)}</b>
        </p>
        <DataTable table={scalabilityTable(fit.scalability, false)} display={{}} />
        <MakeModel
          warnings={warnings}
          make={() => modelFromScalability(fit)}
          isCurrent={isCurrent}
          isUsable={fit.scalability.usable}
        />
      </div>
      <ChartView spec={chart} />
    </div>
  )
}

export function LoadTestForm() {
  const loadTest = useMeasurements((state) => state.loadTest)
  const task = useTask('scalability', loadTest?.source, loadTest?.choices ?? {})
  if (!loadTest)
    return (
      <p className="note">
        Load or drop a table of users and throughput, or what JMeter, Locust, k6 or Gatling wrote. The
        Universal Scalability Law is fitted to it, to show where throughput peaks.
      </p>
    )
  const { source, choices } = loadTest
  return (
    <>
      {'table' in source ? (
        <Columns
          table={source.table}
          choices={choices}
          reading={task.value?.readings.find(({ role }) => role === 'throughput')}
          onChange={(chosen) => useMeasurements.setState({ loadTest: { source, choices: chosen } })}
        />
      ) : (
        <p className="note">
          {source.name}: a {source.log.tool} log of up to{' '}
          {plural(Math.round(source.log.points.at(-1)?.users ?? 0), 'user')}.
        </p>
      )}
      <TaskView task={task}>{(value) => <Curve {...value} isCurrent={!task.isRunning} />}</TaskView>
    </>
  )
}
