// Shows how a table was understood, and lets the user correct that before it becomes a model.
import './import.css'
import { Dialog } from 'radix-ui'
import { useMemo, useState } from 'react'
import { formatQuantity, plural } from '../../src-shared/base/display.js'
import { orFault } from '../../src-shared/base/problems.js'
import { shortList } from '../../src-shared/base/suggestions.js'
import type { Dimension } from '../../src-shared/base/units.js'
import { withPositions } from '../../src-shared/diagram/layout.js'
import { solveIfPossible } from '../../src-shared/evaluation/solve.js'
import { stemOf } from '../../src-shared/formats/import.js'
import { textOf, type Grid } from '../../src-shared/formats/table/grid.js'
import { modelFromTable, type Load } from '../../src-shared/formats/table/model.js'
import {
  guessReading,
  MODEL_ROLES,
  type ColumnRole,
  type Reading,
} from '../../src-shared/formats/table/reading.js'
import { isStation, nameOf, own } from '../../src-shared/model/lookup.js'
import * as ranges from '../../src-shared/model/ranges.js'
import type { Model } from '../../src-shared/model/schema.js'
import { startFromUnsaved } from '../commands/files.js'
import { QuantityField, Segments, SelectField } from '../controls/Fields.js'
import { WarningList } from '../results/Problems.js'

const SHOWN = { rows: 6, columns: 30 }
const UNITS: Partial<Record<Dimension, [string, string][]>> = {
  time: [
    ['s', 'seconds'],
    ['ms', 'ms'],
    ['us', 'µs'],
    ['min', 'minutes'],
    ['h', 'hours'],
    ['mm:ss', 'mm:ss'],
    ['hh:mm', 'hh:mm'],
  ],
  rate: [
    ['/s', 'a second'],
    ['/min', 'a minute'],
    ['/h', 'an hour'],
  ],
  fraction: [
    ['', '0 to 1'],
    ['%', 'percent'],
  ],
}
const ROLE_OPTIONS: [ColumnRole | '', string][] = [
  ['', 'Not used'],
  ...Object.entries(MODEL_ROLES).map(([role, { label }]): [ColumnRole, string] => [
    role as ColumnRole,
    label,
  ]),
  ['target', 'Chance of going here'],
]

/** Half of what saturates it, so that the model opens solved. A table with no way out is closed. */
function firstLoad(grid: Grid, reading: Reading): Load {
  const model = orFault(() => modelFromTable(grid, reading, {}).model).value
  if (model?.classes[0].kind === 'closed') return { population: 10 }
  const solved = model && solveIfPossible(modelFromTable(grid, reading, { rate: 0 }).model)
  const most = Object.values(solved?.classes ?? {}).at(0)?.bounds.throughputMax
  return { rate: most ? Number((most / 2).toPrecision(1)) : 1 }
}

function ColumnHead({
  reading,
  at,
  onChange,
}: {
  reading: Reading
  at: number
  onChange: (reading: Reading) => void
}) {
  const [{ role, unit }, heading] = [reading.columns[at], reading.sheet.headings[at]]
  const set = (column: Reading['columns'][number]) =>
    onChange({ ...reading, columns: reading.columns.with(at, column) })
  const units = role && role !== 'target' && UNITS[MODEL_ROLES[role].dimension ?? 'number']
  const name = heading.text || `column ${at + 1}`
  return (
    <th scope="col">
      {heading.text}
      <SelectField
        isBare
        label={`Meaning of ${name}`}
        value={role ?? ''}
        options={ROLE_OPTIONS}
        onChange={(chosen) => set({ role: chosen || undefined })}
      />
      {units && (
        <SelectField
          isBare
          label={`Unit of ${name}`}
          value={unit ?? 'auto'}
          options={[['auto', heading.unit ? `${heading.unit}, as headed` : 'As in the cells'], ...units]}
          onChange={(chosen) => set({ role, unit: chosen === 'auto' ? undefined : chosen })}
        />
      )}
    </th>
  )
}

function understood(model: Model): string {
  const stations = model.nodes.filter(isStation).map((node) => {
    const visits = own(model.classes[0].visits, node.id)
    return `${nameOf(node)}${node.service ? ` (${visits === undefined ? '' : `${plural(visits, 'visit')} of `}${formatQuantity(node.service.mean, 'time')})` : ''}`
  })
  return `Read as ${plural(stations.length, 'station')}${model.routes.length ? ` and ${plural(model.routes.length, 'route')}` : ''}: ${shortList(stations, 5)}.`
}

export default function TablePreview({
  name,
  grid,
  wasAsked,
  onClose,
}: {
  name: string
  grid: Grid
  wasAsked: boolean
  onClose: () => void
}) {
  const [reading, setReading] = useState(() => guessReading(grid))
  const [load, setLoad] = useState(() => firstLoad(grid, reading))
  const { value, fault } = useMemo(
    () => orFault(() => modelFromTable(grid, reading, load)),
    [grid, reading, load],
  )
  const columns = [...reading.columns.keys()].slice(0, SHOWN.columns)
  const { rows } = reading.sheet
  const open = (model: Model) => {
    onClose()
    void startFromUnsaved(withPositions({ name: stemOf(name), ...model }), wasAsked)
  }
  return (
    <Dialog.Root open onOpenChange={onClose}>
      <Dialog.Portal>
        <Dialog.Overlay className="scrim" />
        <Dialog.Content className="dialog import">
          <Dialog.Title>Import {name}</Dialog.Title>
          <Dialog.Description>
            Check what each column means. The file itself is never changed.
          </Dialog.Description>
          <div className="cells" tabIndex={0} role="region" aria-label="The first rows">
            <table>
              <thead>
                <tr>
                  {columns.map((at) => (
                    <ColumnHead key={at} reading={reading} at={at} onChange={setReading} />
                  ))}
                </tr>
              </thead>
              <tbody>
                {rows.slice(0, SHOWN.rows).map(({ number, cells }) => (
                  <tr key={number}>
                    {columns.map((at) => (
                      <td key={at}>{textOf(cells[at])}</td>
                    ))}
                  </tr>
                ))}
              </tbody>
            </table>
          </div>
          {rows.length > SHOWN.rows && (
            <p className="note">… and {plural(rows.length - SHOWN.rows, 'more row')}.</p>
          )}
          <div className="stacked-fields">
            <SelectField
              label="Decimal mark"
              value={reading.decimal ?? ''}
              options={[
                ['', 'Automatic'],
                ['.', 'Point: 1,234.5'],
                [',', 'Comma: 1.234,5'],
              ]}
              onChange={(mark) => setReading({ ...reading, decimal: mark || undefined })}
            />
            <Segments
              label="Workload"
              value={load.population === undefined ? 'open' : 'closed'}
              options={[
                ['open', 'Open'],
                ['closed', 'Closed'],
              ]}
              onChange={(kind) =>
                setLoad(
                  kind === 'open'
                    ? { rate: 1, ...firstLoad(grid, reading), population: undefined }
                    : { population: 10 },
                )
              }
            />
            {load.population === undefined ? (
              <QuantityField
                label="Arrival rate"
                kind="rate"
                range={ranges.notNegative}
                value={load.rate}
                onCommit={(rate) => setLoad({ rate })}
              />
            ) : (
              <>
                <QuantityField
                  label="Population"
                  kind="count"
                  range={ranges.population}
                  value={load.population}
                  onCommit={(population) => setLoad({ ...load, population })}
                />
                <QuantityField
                  label="Think time"
                  kind="time"
                  range={ranges.notNegative}
                  value={load.think}
                  placeholder="None"
                  onCommit={(think) => setLoad({ ...load, think })}
                />
              </>
            )}
          </div>
          <p className={fault ? 'field-error' : 'understood'} role="status">
            {value ? understood(value.model) : fault}
          </p>
          <WarningList warnings={value?.warnings ?? []} />
          <footer>
            <button
              type="button"
              className="button primary"
              disabled={!value}
              onClick={() => value && open(value.model)}
            >
              Import
            </button>
            <Dialog.Close className="button">Cancel</Dialog.Close>
          </footer>
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  )
}
