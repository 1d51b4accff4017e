// Several nodes or routes: what can be done to them together.
import {
  AlignHorizontalDistributeCenter,
  AlignHorizontalJustifyCenter,
  AlignVerticalJustifyCenter,
  Trash2,
} from 'lucide-react'
import { plural } from '../../src-shared/base/display.js'
import { COMMANDS } from '../../src-shared/menus.js'
import { setService } from '../../src-shared/model/edits/classes.js'
import { updateNode } from '../../src-shared/model/edits/edits.js'
import { isQueue } from '../../src-shared/model/kinds.js'
import { isStation, serviceOf } from '../../src-shared/model/lookup.js'
import * as ranges from '../../src-shared/model/ranges.js'
import type { Model, ModelNode, StationNode } from '../../src-shared/model/schema.js'
import { run } from '../commands/commands.js'
import { CommandButton } from '../controls/Buttons.js'
import { QuantityField } from '../controls/Fields.js'
import { edit } from '../state/document.js'
import { useShownClass } from '../state/view.js'
import { PanelHeader, Section } from './parts.js'

/** For a field that shows a value only if all have it, and sets it for all. */
function together<T>(
  nodes: T[],
  read: (node: T) => number | undefined,
  write: (model: Model, node: T, value: number) => Model,
) {
  const values = new Set(nodes.map(read))
  return {
    value: values.size === 1 ? read(nodes[0]) : undefined,
    placeholder: 'Mixed',
    onCommit(value: number | undefined) {
      if (value !== undefined)
        edit((model) => nodes.reduce((edited, node) => write(edited, node, value), model))
    },
  }
}

const unlessOne = (value: number) => (value === 1 ? undefined : value)

function CommonFields({ stations }: { stations: StationNode[] }) {
  const classId = useShownClass()?.id ?? ''
  const queues = stations.filter(isQueue).filter(({ staffing }) => !staffing)
  return (
    <Section title={plural(stations.length, 'station')}>
      <QuantityField
        label="Service time"
        kind="time"
        range={ranges.notNegative}
        {...together(
          stations,
          (node) => serviceOf(node, classId)?.mean,
          (model, node, mean) => setService(model, node, classId, { ...serviceOf(node, classId), mean }),
        )}
      />
      {queues.length === stations.length && (
        <QuantityField
          label="Servers"
          kind="count"
          range={ranges.serverCount}
          {...together(
            queues,
            ({ servers = 1 }) => servers,
            (model, node, servers) => updateNode(model, node, { servers: unlessOne(servers) }),
          )}
        />
      )}
      <QuantityField
        label="Speed"
        kind="number"
        range={ranges.positive}
        {...together(
          stations,
          ({ speed = 1 }) => speed,
          (model, node, speed) => updateNode(model, node, { speed: unlessOne(speed) }),
        )}
      />
    </Section>
  )
}

export function SelectionPanel({ nodes, routeCount }: { nodes: ModelNode[]; routeCount: number }) {
  const stations = nodes.filter(isStation)
  return (
    <>
      <PanelHeader
        title={`${nodes.length ? plural(nodes.length, 'node') : plural(routeCount, 'route')} selected`}
      >
        <CommandButton id="delete" icon={Trash2} />
      </PanelHeader>
      {nodes.length > 0 && (
        <Section>
          <div className="actions">
            <CommandButton id="alignRow" icon={AlignVerticalJustifyCenter} />
            <CommandButton id="alignColumn" icon={AlignHorizontalJustifyCenter} />
            <CommandButton id="spread" icon={AlignHorizontalDistributeCenter} disabled={nodes.length < 3} />
          </div>
          <div className="actions">
            {(['putInRegion', 'runInParallel'] as const).map((id) => (
              <button key={id} type="button" className="button" onClick={() => run(id)}>
                {COMMANDS[id].label}
              </button>
            ))}
          </div>
        </Section>
      )}
      {stations.length > 0 && <CommonFields stations={stations} />}
    </>
  )
}
