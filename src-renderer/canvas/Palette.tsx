import './palette.css'
import { StickyNote } from 'lucide-react'
import { symbolOf } from '../../src-shared/diagram/symbols.js'
import { KIND_NAMES } from '../../src-shared/model/edits/edits.js'
import { canBePassed } from '../../src-shared/model/kinds.js'
import type { NodeKind } from '../../src-shared/model/schema.js'
import { addNodeAt, addNoteAt, INSERTABLE_TYPE, NODE_KIND_TYPE } from '../commands/placing.js'
import { Hint } from '../controls/Hint.js'
import { Markup } from '../controls/Markup.js'

/** Forks and joins come with "Run in Parallel", or from the Add menu. */
const HINTS: Record<NodeKind, string | undefined> = {
  source: 'Where jobs arrive, at a given rate.',
  queue: 'One or more servers that jobs wait for.',
  delay: 'Takes time but never makes a job wait: a network link, a thinking user.',
  router: 'Splits the flow and takes no time.',
  fork: undefined,
  join: undefined,
  sink: 'Where finished jobs leave.',
}

export function Palette() {
  return (
    <nav className="palette" aria-label="Palette">
      {(Object.keys(HINTS) as NodeKind[]).map(
        (kind) =>
          HINTS[kind] && (
            <Hint key={kind} text={HINTS[kind]} side="right">
              <button
                type="button"
                draggable
                onDragStart={({ dataTransfer }) => {
                  dataTransfer.setData(NODE_KIND_TYPE, kind)
                  if (canBePassed(kind)) dataTransfer.setData(INSERTABLE_TYPE, kind)
                }}
                onClick={() => addNodeAt(kind)}
              >
                <svg
                  className="node"
                  viewBox={kind === 'queue' ? '-50 -30 100 60' : '-42 -30 84 60'}
                  aria-hidden
                >
                  <Markup of={symbolOf(kind)} />
                </svg>
                {KIND_NAMES[kind]}
              </button>
            </Hint>
          ),
      )}
      <Hint text="A remark on the drawing. It changes no figure." side="right">
        <button type="button" onClick={() => addNoteAt()}>
          <StickyNote strokeWidth={1.2} className="note-symbol" />
          Note
        </button>
      </Hint>
    </nav>
  )
}
