// Shows how a table of stations or routes was understood, and lets the user correct that.
import { formatQuantity, plural } from '../../src-shared/base/display.js'
import { orFault } from '../../src-shared/base/problems.js'
import { shortList } from '../../src-shared/base/suggestions.js'
import type { Dimension } from '../../src-shared/base/units.js'
import { solveIfPossible } from '../../src-shared/evaluation/solve.js'
import { textOf, type Grid } from '../../src-shared/formats/table/grid.js'
import { modelFromTable, type Load } from '../../src-shared/formats/table/model.js'
import { MODEL_ROLES, type ColumnRole, type Reading } from '../../src-shared/formats/table/reading.js'
import { isStation, nameOf, own } from '../../src-shared/model/lookup.js'
import * as ranges from '../../src-shared/model/ranges.js'
import type { Model } from '../../src-shared/model/schema.js'
import { QuantityField, Segments, SelectField } from '../controls/Fields.js'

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
  ['target', 'Probability of going here'],
]

/** Half of what saturates it, so that the model opens solved. A table with no way out is closed. */
export function firstLoad(grid: Grid, reading: Reading): Load {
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

export function understood(model: Model): string {
  const stations = model.nodes.filter(isStation).map((node) => {
    const visits = own(model.classes[0].visits, node.id)
    return `${nameOf(node)}${node.service ? ` (${visits === undefined ? '' : `${plural(visits, 'visit')} of `}${formatQuantity(node.service.mean, 'time')})` : ''}`
  })
  return `Read as ${plural(stations.length, 'station')}${model.routes.length ? ` and ${plural(model.routes.length, 'route')}` : ''}: ${shortList(stations, 5)}.`
}

export interface StationChoices {
  reading: Reading
  load: Load
}

export function StationColumns({
  grid,
  reading,
  load,
  onChange,
}: StationChoices & { grid: Grid; onChange: (choices: StationChoices) => void }) {
  const setReading = (changed: Reading) => onChange({ reading: changed, load })
  const setLoad = (changed: Load) => onChange({ reading, load: changed })
  const columns = [...reading.columns.keys()].slice(0, SHOWN.columns)
  const { rows } = reading.sheet
  return (
    <>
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
    </>
  )
}
