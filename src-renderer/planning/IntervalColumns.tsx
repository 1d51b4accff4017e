// Shows how each column of a monitoring export was read, and lets the user correct that.
import './interval-columns.css'
import { formatQuantity } from '../../src-shared/base/display.js'
import type { ColumnReading } from '../../src-shared/estimation/regression.js'
import { THROUGHPUT_UNITS } from '../../src-shared/formats/table/throughputs.js'
import { UTILIZATION_UNITS } from '../../src-shared/formats/table/utilizations.js'
import * as ranges from '../../src-shared/model/ranges.js'
import { QuantityField, SelectField } from '../controls/Fields.js'
import type { ColumnChoice, IntervalChoices } from '../workers/measured.js'

const capitalized = (text: string) => text[0].toUpperCase() + text.slice(1)

const UNITS = {
  throughput: Object.entries(THROUGHPUT_UNITS),
  utilization: Object.entries(UTILIZATION_UNITS).map(([unit, { meaning }]) => [unit, meaning]),
}

function Column({
  choice,
  reading,
  onChange,
}: {
  choice: ColumnChoice
  reading: ColumnReading | undefined
  onChange: (choice: ColumnChoice) => void
}) {
  const { column, heading, name, role, unit, servers } = choice
  return (
    <div className="interval-column" title={heading}>
      <SelectField
        label={heading}
        value={role ?? ''}
        options={[
          ['throughput', 'Throughput'],
          ['utilization', 'Utilisation'],
          ['', reading?.role === 'time' ? 'Time' : 'Not used'],
        ]}
        onChange={(chosen) => onChange({ column, heading, name, role: chosen || undefined })}
      />
      {role && (
        <SelectField
          isBare
          label={`Unit of ${name}`}
          value={unit ?? ''}
          options={[
            [
              '',
              reading && !unit
                ? `${capitalized(reading.meaning)} (${reading.basis === 'guess' ? 'guess' : 'as found'})`
                : 'Automatic',
            ],
            ...UNITS[role].map(([each, meaning]) => [each, capitalized(meaning)] as const),
          ]}
          onChange={(chosen) => onChange({ ...choice, unit: chosen || undefined })}
        />
      )}
      {role === 'utilization' && (
        <QuantityField
          isBare
          label={`Servers of ${name}`}
          kind="count"
          range={ranges.serverCount}
          value={servers}
          placeholder={`Servers: ${reading?.servers ?? 1}`}
          onCommit={(count) => onChange({ ...choice, servers: count })}
        />
      )}
    </div>
  )
}

export function IntervalColumns({
  choices,
  readings = [],
  interval,
  onChange,
}: {
  choices: IntervalChoices
  readings?: ColumnReading[]
  /** As the last fit took it. */
  interval?: number
  onChange: (choices: IntervalChoices) => void
}) {
  return (
    <div className="interval-columns">
      <div className="interval-column">
        <QuantityField
          label="Each row covers"
          hint="Counts are divided by this. Left empty, it is read from the timestamps."
          kind="time"
          range={ranges.positive}
          value={choices.interval}
          placeholder={interval && !choices.interval ? formatQuantity(interval, 'time') : 'Not known'}
          onCommit={(chosen) => onChange({ ...choices, interval: chosen })}
        />
      </div>
      {choices.columns.map((choice, at) => (
        <Column
          key={choice.column}
          choice={choice}
          reading={readings.find(
            ({ heading, role }) => heading === choice.heading && role === (choice.role ?? 'time'),
          )}
          onChange={(chosen) => onChange({ ...choices, columns: choices.columns.with(at, chosen) })}
        />
      ))}
    </div>
  )
}
