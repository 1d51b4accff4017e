import './inspector.css'
import { routeKey } from '../../src-shared/model/lookup.js'
import { useDocument, useModel } from '../state/document.js'
import { useView } from '../state/view.js'
import { ModelPanel } from './ModelPanel.js'
import { NodePanel } from './NodePanel.js'
import { RegionPanel } from './RegionPanel.js'
import { RoutePanel } from './RoutePanel.js'
import { SelectionPanel } from './SelectionPanel.js'

function Selected() {
  const model = useModel()
  const selection = useView((state) => state.selection)
  const nodes = model.nodes.filter(({ id }) => selection.has(id))
  const routes = model.routes.filter((route) => selection.has(routeKey(route)))
  // Keyed by place, not id: naming a node may change its id, and the focus must not be lost on the way to the next field.
  if (nodes.length === 1) return <NodePanel key={model.nodes.indexOf(nodes[0])} node={nodes[0]} />
  const region = model.regions?.findLast(({ id }) => selection.has(id))
  if (!nodes.length && region) return <RegionPanel key={model.regions?.indexOf(region)} region={region} />
  if (!nodes.length && routes.length === 1) return <RoutePanel key={routeKey(routes[0])} route={routes[0]} />
  if (!nodes.length && !routes.length) return <ModelPanel />
  return <SelectionPanel key={[...selection].join()} nodes={nodes} routeCount={routes.length} />
}

export function Inspector() {
  return (
    <aside className="inspector" aria-label="Inspector">
      <Selected key={useDocument((state) => state.opening)} />
    </aside>
  )
}
