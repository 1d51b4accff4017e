import './inspector.css'
import { Trash2 } from 'lucide-react'
import { plural } from '../../src-shared/base/display.js'
import { routeKey } from '../../src-shared/model/lookup.js'
import { COMMANDS } from '../../src-shared/menus.js'
import { run } from '../commands/commands.js'
import { CommandButton } from '../controls/Buttons.js'
import { useDocument, useModel } from '../state/document.js'
import { useView } from '../state/view.js'
import { ModelPanel } from './ModelPanel.js'
import { NodePanel } from './NodePanel.js'
import { PanelHeader, Section } from './parts.js'
import { RegionPanel } from './RegionPanel.js'
import { RoutePanel } from './RoutePanel.js'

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
  return (
    <>
      {' '}
      <PanelHeader
        title={`${nodes.length ? plural(nodes.length, 'node') : plural(routes.length, 'route')} selected`}
      >
        <CommandButton id="delete" icon={Trash2} />
      </PanelHeader>
      {nodes.length > 0 && (
        <Section>
          <div className="actions">
            {(['putInRegion', 'runInParallel'] as const).map((id) => (
              <button key={id} type="button" className="button" onClick={() => run(id)}>
                {COMMANDS[id].label}
              </button>
            ))}
          </div>
        </Section>
      )}
    </>
  )
}

export function Inspector() {
  return (
    <aside className="inspector" aria-label="Inspector">
      <Selected key={useDocument((state) => state.opening)} />
    </aside>
  )
}
