import '../controls/controls.css'
import './shell.css'
import { ReactFlowProvider } from '@xyflow/react'
import { Tooltip } from 'radix-ui'
import type { ReactNode } from 'react'
import { Canvas } from '../canvas/Canvas.js'
import { Palette } from '../canvas/Palette.js'
import { Inspector } from '../inspector/Inspector.js'
import { Drawer } from '../results/Drawer.js'
import { useSolution } from '../state/solution.js'
import { Messages } from './Messages.js'
import { Toolbar } from './Toolbar.js'

/** While a newer model is being solved, every figure of the older one is faded. */
function Layout({ children }: { children: ReactNode }) {
  const isStale = useSolution((state) => state.isStale)
  return <div className={isStale ? 'app stale' : 'app'}>{children}</div>
}

export function App() {
  return (
    <Tooltip.Provider delayDuration={450} disableHoverableContent>
      <ReactFlowProvider>
        <Layout>
          <Toolbar />
          <Palette />
          <Canvas />
          <Inspector />
          <Drawer />
        </Layout>
        <Messages />
      </ReactFlowProvider>
    </Tooltip.Provider>
  )
}
