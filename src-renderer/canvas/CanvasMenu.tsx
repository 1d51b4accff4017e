import { useReactFlow } from '@xyflow/react'
import { ContextMenu } from 'radix-ui'
import { useState, type MouseEvent, type ReactElement } from 'react'
import { MENUS, type FixedCommandId } from '../../src-shared/menus.js'
import { findRegion } from '../../src-shared/model/lookup.js'
import type { Position } from '../../src-shared/model/schema.js'
import { CommandItems } from '../controls/CommandItems.js'
import { currentModel } from '../state/document.js'
import { select, useView } from '../state/view.js'

const OFFERED = {
  canvas: [...MENUS.add, ['paste', 'selectAll'], ['tidy', 'fit']],
  region: [['rename', 'duplicate'], ['copy'], ['delete']],
  node: [
    ['rename', 'duplicate', 'duplicateWithRoutes'],
    ['putInRegion', 'runInParallel'],
    ['cut', 'copy'],
    ['delete'],
  ],
  several: [
    ['connect', 'duplicate', 'duplicateWithRoutes'],
    ['alignRow', 'alignColumn', 'spread'],
    ['putInRegion', 'runInParallel'],
    ['cut', 'copy'],
    ['delete'],
  ],
  route: [
    ['addQueue', 'addDelay', 'addRouter'],
    ['straighten', 'delete'],
  ],
} satisfies Record<string, FixedCommandId[][]>

/** The context menu of whatever was clicked, which it selects first. */
export function CanvasMenu({ children }: { children: ReactElement }) {
  const flow = useReactFlow()
  const [opened, setOpened] = useState<{ kind: keyof typeof OFFERED; at?: Position }>({ kind: 'canvas' })
  const onContextMenu = ({ target, clientX: x, clientY: y }: MouseEvent) => {
    const element = (target as Element).closest(
      '[data-id]:not(.react-flow__handle), .react-flow__nodesselection',
    )
    const key = element?.getAttribute('data-id')
    if (key && !useView.getState().selection.has(key)) select(key)
    const kind = !element
      ? 'canvas'
      : useView.getState().selection.size > 1
        ? 'several'
        : key?.includes('->')
          ? 'route'
          : findRegion(currentModel(), key ?? '')
            ? 'region'
            : 'node'
    setOpened({ kind, at: flow.screenToFlowPosition({ x, y }) })
  }
  return (
    <ContextMenu.Root modal={false}>
      <ContextMenu.Trigger asChild onContextMenu={onContextMenu}>
        {children}
      </ContextMenu.Trigger>
      <ContextMenu.Portal>
        <ContextMenu.Content className="menu" collisionPadding={8}>
          <CommandItems of={ContextMenu} groups={OFFERED[opened.kind]} at={opened.at} />
        </ContextMenu.Content>
      </ContextMenu.Portal>
    </ContextMenu.Root>
  )
}
