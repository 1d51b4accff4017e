// Only a region's title is its element on the canvas, so that the routes and the open space within it stay in reach.
import type { Node, NodeProps } from '@xyflow/react'
import { TITLE_HEIGHT, type RegionFrame } from '../../src-shared/diagram/region-frames.js'
import { renameRegion } from '../../src-shared/model/edits/regions.js'
import { findRegion, nameById } from '../../src-shared/model/lookup.js'
import { Markup } from '../controls/Markup.js'
import { currentModel } from '../state/document.js'
import { editAndSelect, useView } from '../state/view.js'
import { InPlace } from './InPlace.js'

export type FlowRegion = Node<{ frame: RegionFrame }, 'region'>

/** Below the routes, an inner region above the one around it. */
export function regionElements(frames: RegionFrame[], selection: ReadonlySet<string>): FlowRegion[] {
  return frames.map((frame, at) => {
    const { id, box, title } = frame
    const size = { width: box.maxX - box.minX, height: TITLE_HEIGHT }
    return {
      id,
      type: 'region',
      zIndex: at - frames.length,
      position: { x: (box.minX + box.maxX) / 2, y: box.minY + TITLE_HEIGHT / 2 },
      ...size,
      measured: size,
      draggable: false,
      selected: selection.has(id),
      ariaLabel: title,
      data: { frame },
    }
  })
}

function rename(id: string, name: string): void {
  const region = findRegion(currentModel(), id)
  if (region) editAndSelect(renameRegion(currentModel(), region, name))
}

export function RegionView({ id, data: { frame } }: NodeProps<FlowRegion>) {
  const isRenaming = useView((state) => state.renaming === id)
  const { minX, minY, maxX } = frame.box
  return (
    <div className="region-view">
      <svg
        viewBox={`${minX} ${minY} ${maxX - minX} ${TITLE_HEIGHT}`}
        width={maxX - minX}
        height={TITLE_HEIGHT}
      >
        <Markup of={frame.drawing} />
      </svg>
      {isRenaming && (
        <InPlace label="New name" text={nameById(currentModel(), id)} onCommit={(name) => rename(id, name)} />
      )}
    </div>
  )
}
