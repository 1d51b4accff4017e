import { ChevronRight } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { DisplayOptions } from '../../src-shared/base/display.js'
import { textIn, type Table } from '../../src-shared/report/tables.js'
import { Hint } from '../controls/Hint.js'

export function PanelHeader({
  title,
  note,
  children,
}: {
  title: string
  note?: string
  children?: ReactNode
}) {
  return (
    <header>
      <h2>{title}</h2>
      {note && <span className="badge">{note}</span>}
      {children}
    </header>
  )
}

export function Section({ title, children }: { title?: string; children: ReactNode }) {
  return (
    <section>
      {title && <h3>{title}</h3>}
      {children}
    </section>
  )
}

/** Rare settings. It starts open if one of them is in use, so that none acts unseen. */
export function More({ isInUse = false, children }: { isInUse?: boolean; children: ReactNode }) {
  const [startsOpen] = useState(isInUse)
  return (
    <details open={startsOpen}>
      <summary>
        <ChevronRight size={14} /> More
      </summary>
      {children}
    </details>
  )
}

/** One row of a table, as a list of figures. */
export function Figures({ table: { columns, rows }, display }: { table: Table; display: DisplayOptions }) {
  return (
    <dl className="figure-list solved">
      {columns.map((column) => (
        <Hint key={column.key} text={column.hint} side="left">
          <div tabIndex={0}>
            <dt>{column.label}</dt>
            <dd>{textIn(rows[0], column, display)}</dd>
          </div>
        </Hint>
      ))}
    </dl>
  )
}
