import { ChevronRight } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { DisplayOptions } from '../../src-shared/base/display.js'
import { updateNode } from '../../src-shared/model/edits/edits.js'
import { ModelError } from '../../src-shared/base/problems.js'
import { idFault, renameId } from '../../src-shared/model/edits/ids.js'
import type { Result } from '../../src-shared/results/result.js'
import type { Model, ModelNode } from '../../src-shared/model/schema.js'
import { textIn, type Table } from '../../src-shared/report/tables.js'
import { Hint } from '../controls/Hint.js'
import { TextField } from '../controls/Fields.js'
import { currentModel, edit } from '../state/document.js'
import { useSolution } from '../state/solution.js'
import { editAndSelect } from '../state/view.js'

export const setter =
  <T extends ModelNode>(node: T) =>
  (patch: Partial<T>) =>
    edit((model) => updateNode(model, node, patch))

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

/** The row with this id of one of the result's tables. */
export function OwnFigures({
  id,
  tableOf,
}: {
  id: string
  tableOf: (model: Model, result: Result) => Table
}) {
  const solution = useSolution((state) => state.solution)
  const result = solution?.analysis.result
  const table = result && tableOf(solution.model, result)
  const rows = table?.rows.filter((row) => row.id === id) ?? []
  if (!solution || !table || !rows.length) return null
  const columns = table.columns.filter(({ key }) => key !== 'limit' && rows[0].cells[key] !== undefined)
  return (
    <Section title="Results">
      <Figures table={{ ...table, columns, rows }} display={solution.model} />
    </Section>
  )
}

export function IdField({ id }: { id: string }) {
  const change = (typed: string) => {
    const fault = idFault(currentModel(), typed)
    if (fault) throw new ModelError(fault)
    editAndSelect([renameId(currentModel(), id, typed), typed])
  }
  return (
    <TextField
      label="Id"
      hint="Its name in the file and on the command line."
      value={id}
      onCommit={(typed) => change(typed.trim())}
    />
  )
}
