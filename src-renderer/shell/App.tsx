import '../controls/controls.css'
import './shell.css'
import './overlays.css'
import { ReactFlowProvider } from '@xyflow/react'
import { Tooltip } from 'radix-ui'
import type { CSSProperties, DragEvent, ReactNode } from 'react'
import { Canvas } from '../canvas/Canvas.js'
import { Palette } from '../canvas/Palette.js'
import { takeDrop } from '../commands/dropping.js'
import { Guard } from '../controls/Guard.js'
import { Resizer } from '../controls/Resizer.js'
import { Inspector } from '../inspector/Inspector.js'
import { usePreferences } from '../state/preferences.js'
import { useSolution } from '../state/solution.js'
import { useTimeline } from '../state/timeline.js'
import { useView } from '../state/view.js'
import { Drawer } from './Drawer.js'
import { Messages } from './Messages.js'
import { Toolbar } from './Toolbar.js'

const INSPECTOR = { usual: 288, range: [260, 480] as [number, number] }

const onDragOver = (event: DragEvent) => event.dataTransfer.types.includes('Files') && event.preventDefault()

function onDrop(event: DragEvent): void {
  event.preventDefault()
  if (event.dataTransfer.files.length) void takeDrop(event.dataTransfer)
}

/** While a newer model is being solved, every figure of the older one is faded. */
function Layout({ children }: { children: ReactNode }) {
  const isFollowing = useTimeline((state) => state.phase === 'stale')
  const isStale = useSolution((state) => state.isStale) || isFollowing
  const isSlow = useSolution((state) => state.isSlow) || isFollowing
  const width = usePreferences((state) => state.inspectorWidth) ?? INSPECTOR.usual
  const isFull = useView((state) => state.isDrawerFull)
  const isFolded = useView((state) => !state.isInspectorOpen)
  const states = { stale: isStale || isSlow, faded: isSlow, 'full-drawer': isFull, folded: isFolded }
  return (
    <div
      className={['app', ...Object.entries(states).flatMap(([name, holds]) => (holds ? name : []))].join(' ')}
      style={{ '--inspector': `${isFolded ? 0 : width}px` } as CSSProperties}
      onDragOver={onDragOver}
      onDrop={onDrop}
    >
      {children}
      {!isFull && !isFolded && (
        <Resizer
          label="Width of the inspector"
          edge="left"
          size={width}
          range={INSPECTOR.range}
          onResize={(inspectorWidth) => usePreferences.setState({ inspectorWidth })}
        />
      )}
    </div>
  )
}

export function App() {
  return (
    <Tooltip.Provider delayDuration={450} disableHoverableContent>
      <ReactFlowProvider>
        <Layout>
          <Guard area="toolbar">
            <Toolbar />
          </Guard>
          <Palette />
          <Guard area="canvas">
            <Canvas />
          </Guard>
          <Guard area="inspector">
            <Inspector />
          </Guard>
          <Drawer />
        </Layout>
        <div onDragOver={onDragOver} onDrop={onDrop}>
          <Guard>
            <Messages />
          </Guard>
        </div>
      </ReactFlowProvider>
    </Tooltip.Provider>
  )
}
