// Shows how each column of a monitoring export was read, and lets the user correct that.
import './interval-columns.css'
import { X } from 'lucide-react'
import type { ReactNode } from 'react'
import { formatQuantity, plural } from '../../src-shared/base/display.js'
import type { ColumnReading } from '../../src-shared/estimation/regression.js'
import type { MeasuredTable } from '../../src-shared/formats/monitoring/table.js'
import type { Heading } from '../../src-shared/formats/table/headers.js'
import type { SeriesRole } from '../../src-shared/formats/table/series.js'
import { THROUGHPUT_UNITS } from '../../src-shared/formats/table/throughputs.js'
import { UTILIZATION_UNITS } from '../../src-shared/formats/table/utilizations.js'
import * as ranges from '../../src-shared/model/ranges.js'
import { IconButton } from '../controls/Buttons.js'
import { QuantityField, SelectField } from '../controls/Fields.js'
import type { ColumnChoice, IntervalChoices } from '../workers/measured.js'

const capitalized = (text: string) => text[0].toUpperCase() + text.slice(1)

const UNITS = {
  throughput: Object.entries(THROUGHPUT_UNITS),
  utilization: Object.entries(UTILIZATION_UNITS).map(([unit, { meaning }]) => [unit, meaning]),
}

/** In a table with more columns, those that are not used are kept in a menu. */
const MAX_SHOWN = 6

interface UnitFieldProps {
  label: string
  isBare?: boolean
  role: SeriesRole
  unit: string | undefined
  reading: ColumnReading | undefined
  onChange: (unit: string | undefined) => void
}

export function UnitField({ role, unit, reading, onChange, ...labelled }: UnitFieldProps) {
  const found =
    reading &&
    !unit &&
    `${capitalized(reading.meaning)} (${reading.basis === 'guess' ? 'guess' : 'as found'})`
  return (
    <SelectField
      {...labelled}
      value={unit ?? ''}
      options={[
        ['', found || 'Automatic'],
        ...UNITS[role].map(([each, meaning]) => [each, capitalized(meaning)] as const),
      ]}
      onChange={(chosen) => onChange(chosen || undefined)}
    />
  )
}

/** Every counter of a perfmon log starts with its host, which would hide the rest. */
const shortHeading = ({ text }: Heading) => text.replace(/^\\\\[^\\]+\\/, '')

interface ColumnProps {
  heading: Heading
  choice: ColumnChoice
  reading: ColumnReading | undefined
  onChange: (choice: ColumnChoice) => void
}

function Column({ heading, choice, reading, onChange }: ColumnProps) {
  const { column, role, unit, servers } = choice
  return (
    <div
      className={role === 'utilization' ? 'interval-column with-servers' : 'interval-column'}
      title={heading.text}
    >
      <SelectField
        label={shortHeading(heading)}
        value={role ?? ''}
        options={[
          ['throughput', 'Throughput'],
          ['utilization', 'Utilisation'],
          ['', 'Not used'],
        ]}
        onChange={(chosen) => onChange({ column, role: chosen || undefined })}
      />
      {role && (
        <UnitField
          isBare
          label={`Unit of ${heading.name}`}
          role={role}
          unit={unit}
          reading={reading}
          onChange={(chosen) => onChange({ ...choice, unit: chosen })}
        />
      )}
      {role === 'utilization' && (
        <QuantityField
          isBare
          label={`Servers of ${heading.name}`}
          kind="count"
          range={ranges.serverCount}
          value={servers}
          placeholder={plural(
            reading?.servers ?? 1,
            /cpu|processor|idle|busy/i.test(heading.text) ? 'core' : 'server',
          )}
          onCommit={(count) => onChange({ ...choice, servers: count })}
        />
      )}
    </div>
  )
}

type TableChoices = IntervalChoices['tables'][number]

interface IntervalColumnsProps {
  table: MeasuredTable
  choices: TableChoices
  readings: (ColumnReading & { column: number })[]
  isJoined: boolean
  onChange: (choices: TableChoices) => void
  onRemove: () => void
  /** One more field. */
  children: ReactNode
}

export function IntervalColumns({
  table,
  choices,
  readings,
  isJoined,
  onChange,
  onRemove,
  children,
}: IntervalColumnsProps) {
  const { name, tool, stamps, columns } = table
  const change = (choice: ColumnChoice) =>
    onChange({
      ...choices,
      columns: choices.columns.map((each) => (each.column === choice.column ? choice : each)),
    })
  const hidden = choices.columns.length > MAX_SHOWN ? choices.columns.filter(({ role }) => !role) : []
  const rows = plural(columns[0].numbers.length, 'row')
  const about = [tool, stamps?.interval ? `${rows} of ${formatQuantity(stamps.interval, 'time')}` : rows]
  const addColumn = (column: number) =>
    change({ column, role: /%|util|cpu/i.test(columns[column].heading.text) ? 'utilization' : 'throughput' })
  return (
    <section className="measured-table" aria-label={name}>
      <header>
        <b title={[name, ...about].filter(Boolean).join(', ')}>{name}</b>
        <span>{isJoined ? tool : about.filter(Boolean).join(', ')}</span>
        <IconButton label={`Remove ${name}`} icon={X} onClick={onRemove} />
      </header>
      <div className="interval-columns">
        {choices.columns
          .filter((choice) => !hidden.includes(choice))
          .map((choice) => (
            <Column
              key={choice.column}
              heading={columns[choice.column].heading}
              choice={choice}
              reading={readings.find(({ column, role }) => column === choice.column && role === choice.role)}
              onChange={change}
            />
          ))}
        {hidden.length > 0 && (
          <SelectField
            label={plural(hidden.length, 'more column')}
            value=""
            options={hidden.map(({ column }) => [String(column), columns[column].heading.text] as const)}
            onChange={(column) => addColumn(Number(column))}
          />
        )}
        {children && <div className="narrow">{children}</div>}
        {isJoined && (
          <div className="narrow">
            <QuantityField
              label="Time shift"
              hint="Added to this table’s times, if it is in another time zone: 2 h, or -5 h."
              kind="time"
              timeUnit="h"
              range={() => undefined}
              value={choices.shift}
              placeholder="None"
              onCommit={(shift) => onChange({ ...choices, shift })}
            />
          </div>
        )}
      </div>
    </section>
  )
}
