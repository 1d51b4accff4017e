import { ArrowDown, ArrowUp, Copy } from 'lucide-react'
import { useState } from 'react'
import { plural, type DisplayOptions } from '../../src-shared/base/display.js'
import { findClass, findNode } from '../../src-shared/model/lookup.js'
import { tableCsv } from '../../src-shared/report/csv.js'
import { textIn, type Row, type Table } from '../../src-shared/report/tables.js'
import type { Metric } from '../../src-shared/results/metrics.js'
import { IconButton } from '../controls/Buttons.js'
import { Hint } from '../controls/Hint.js'
import { currentModel } from '../state/document.js'
import { writeClipboard } from '../state/clipboard.js'
import { attempt, notify } from '../state/messages.js'
import { usePreferences } from '../state/preferences.js'
import { select, showClass, useView } from '../state/view.js'
import { viewport } from '../state/viewport.js'

interface Order {
  key: string
  isDescending: boolean
}

const NAME = ' name'
const PAGE = 50
const collator = new Intl.Collator(undefined, { numeric: true })

/** Rows without a value go last in either direction. */
function sorted(rows: Row[], { key, isDescending }: Order): Row[] {
  const valueOf = (row: Row) => (key === NAME ? row.name : row.cells[key]) ?? undefined
  return [...rows].sort((first, second) => {
    const [a, b] = [valueOf(first), valueOf(second)]
    if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined)
    return (
      (typeof a === 'number' && typeof b === 'number' ? a - b : collator.compare(String(a), String(b))) *
      (isDescending ? -1 : 1)
    )
  })
}

/** In full precision, with the units in the headings, as a spreadsheet takes them. */
async function copyCells(table: Table): Promise<void> {
  const text = tableCsv(table, usePreferences.getState().usesSemicolons ? 'tabAndComma' : 'tab')
  await attempt('The table was not copied', () =>
    writeClipboard(text).then(() => notify(`Copied ${plural(table.rows.length, 'row')}`)),
  )
}

export function DataTable({
  table,
  display,
  isMatrix,
  picked,
  onPick,
}: {
  table: Table
  display: DisplayOptions
  isMatrix?: boolean
  /** For rows that are not parts of the model. */
  picked?: string
  onPick?: (id: string) => void
}) {
  const [order, setOrder] = useState<Order>()
  const [shown, setShown] = useState(PAGE)
  const selection = useView((state) => state.selection)
  const rows = order ? sorted(table.rows, order) : table.rows

  const heading = ({ key, label, hint, dimension }: Metric & { key: string }) => {
    const current = order?.key === key ? order : undefined
    const Arrow = current?.isDescending ? ArrowDown : ArrowUp
    return (
      <th
        key={key}
        scope="col"
        className={dimension && 'number'}
        aria-sort={current && (current.isDescending ? 'descending' : 'ascending')}
      >
        <Hint text={hint} side="top">
          <button
            type="button"
            onClick={() => setOrder({ key, isDescending: current ? !current.isDescending : !!dimension })}
          >
            {label}
            {current && <Arrow size={12} />}
          </button>
        </Hint>
        {key === NAME && (
          <IconButton label="Copy as cells" icon={Copy} onClick={() => void copyCells({ ...table, rows })} />
        )}
      </th>
    )
  }
  const show = (id: string) => {
    if (findClass(currentModel(), id)) showClass(id)
    if (!findNode(currentModel(), id)) return
    select(id)
    viewport.reveal(id)
  }
  const cell = (row: Row, column: Table['columns'][number]) => {
    const { cells, tag } = row
    const value = cells[column.key]
    return (
      <td key={column.key} className={column.dimension && 'number'}>
        {column.key === 'utilization' && typeof value === 'number' && (
          <span className={`gauge ${tag?.toLowerCase() ?? ''}`}>
            <span style={{ width: `${Math.min(100, value * 100)}%` }} />
          </span>
        )}
        <span className="value">{isMatrix && value === undefined ? '·' : textIn(row, column, display)}</span>
      </td>
    )
  }

  return (
    <>
      <table className={isMatrix ? 'data matrix' : 'data'}>
        <thead>
          <tr>
            {[
              { key: NAME, label: table.subject, hint: 'Click a heading to sort by it.' },
              ...table.columns,
            ].map(heading)}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, shown).map((row) => (
            <tr
              key={`${row.id} ${row.name}`}
              className={selection.has(row.id) || row.id === picked ? 'selected' : undefined}
              onClick={() => (onPick ?? show)(row.id)}
            >
              <th scope="row">
                <button type="button" title={row.name}>
                  {row.name}
                </button>
                {row.tag && (
                  <span
                    className={
                      row.tag === 'Saturated' || row.tag === 'Missed' ? 'badge danger' : 'badge warning'
                    }
                  >
                    {row.tag}
                  </span>
                )}
              </th>
              {table.columns.map((column) => cell(row, column))}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > shown && (
        <button type="button" className="button show-more" onClick={() => setShown(shown * 4)}>
          Show more of {rows.length.toLocaleString('en-US')} rows
        </button>
      )}
    </>
  )
}
