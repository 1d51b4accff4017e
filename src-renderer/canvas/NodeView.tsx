import { Handle, Position, type Node, type NodeProps } from '@xyflow/react'
import { deepEqual } from 'fast-equals'
import { CircleAlert, TriangleAlert } from 'lucide-react'
import { memo, type CSSProperties } from 'react'
import { plural } from '../../src-shared/base/display.js'
import type { Caption } from '../../src-shared/diagram/captions.js'
import { NODE_SIZES } from '../../src-shared/diagram/geometry.js'
import type { Lettering } from '../../src-shared/diagram/legibility.js'
import { distantDrawing, nodeDrawing } from '../../src-shared/diagram/symbols.js'
import { renameNode } from '../../src-shared/model/edits/edits.js'
import { canBeEntered, canBeLeft } from '../../src-shared/model/kinds.js'
import { findNode } from '../../src-shared/model/lookup.js'
import { Markup } from '../controls/Markup.js'
import { currentModel } from '../state/document.js'
import { editAndSelect, useView } from '../state/view.js'
import { useWatch } from '../state/watch.js'
import { useDetail } from './detail.js'
import { InPlace } from './InPlace.js'

export type FlowNode = Node<
  { caption: Caption; lettering?: Lettering; problem?: { isError: boolean; message: string } },
  'node'
>

/** In Watch mode, a station shows the jobs that are there now. */
function useLive(id: string, solved: Caption): Caption {
  const present = useWatch((state) => (state.isOn ? state.stations?.get(id)?.present : undefined))
  const busy = useWatch((state) => (state.isOn ? state.stations?.get(id)?.busy : undefined)) ?? 0
  if (present === undefined) return solved
  return {
    ...solved,
    figures: `${plural(present, 'job')} now`,
    utilization: busy / (solved.servers ?? 1),
    waiting: present - busy,
  }
}

function rename(id: string, name: string): void {
  const node = findNode(currentModel(), id)
  if (node) editAndSelect(renameNode(currentModel(), node, name))
}

function NodeBody({ id, data: { caption: solved, lettering: planned, problem } }: NodeProps<FlowNode>) {
  const caption = useLive(id, solved)
  const lettering =
    planned?.figures && caption !== solved
      ? { ...planned, figures: { ...planned.figures, text: caption.figures ?? '' } }
      : planned
  const isFar = useDetail((state) => state.isFar)
  const isRenaming = useView((state) => state.renaming === id)
  const { width, height, port } = NODE_SIZES[caption.kind]
  const Mark = problem?.isError ? CircleAlert : TriangleAlert
  return (
    <div
      className="node-view"
      style={{ '--port': `${port}px` } as CSSProperties}
      title={problem?.message ?? caption.name}
    >
      <svg viewBox={`${-width / 2} ${-height / 2} ${width} ${height}`} width={width} height={height}>
        <Markup of={isFar ? distantDrawing(caption, lettering) : nodeDrawing(caption, lettering)} />
      </svg>
      {isRenaming && <InPlace label="New name" text={caption.name} onCommit={(name) => rename(id, name)} />}
      {problem && (
        <Mark
          className={`node-mark ${problem.isError ? 'error' : 'warning'}`}
          size={16}
          aria-label={problem.message}
        />
      )}
      {/* Both exist on every node, so that a faulty route in a file is still drawn and can be deleted. */}
      <Handle
        type="target"
        position={Position.Left}
        isConnectableStart={false}
        isConnectable={canBeEntered(caption.kind)}
      />
      <Handle
        type="source"
        position={Position.Right}
        isConnectableEnd={false}
        isConnectable={canBeLeft(caption.kind)}
      />
    </div>
  )
}

export const NodeView = memo(NodeBody, (a, b) => deepEqual(a.data, b.data))
