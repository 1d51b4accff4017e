import { Trash2, X } from 'lucide-react'
import { useMemo, useState } from 'react'
import { routeCaptions, type RouteCaption } from '../../src-shared/diagram/captions.js'
import { connect, remove, updateNode, updateRoute } from '../../src-shared/model/edits/edits.js'
import { setShare } from '../../src-shared/model/edits/ways.js'
import { nameById, nameOf, routeKey } from '../../src-shared/model/lookup.js'
import * as ranges from '../../src-shared/model/ranges.js'
import type { ModelNode, Route, RoutingRule } from '../../src-shared/model/schema.js'
import { statedShare } from '../../src-shared/model/shares.js'
import { CommandButton, IconButton } from '../controls/Buttons.js'
import { CheckField, QuantityField, SelectField } from '../controls/Fields.js'
import { Select } from '../controls/Select.js'
import { edit, useModel } from '../state/document.js'
import { useShownClass } from '../state/view.js'
import { PanelHeader, Section } from './parts.js'

/** Thousands of options would slow every edit, so the rest come when the list is used. */
const MAX_IDLE_TARGETS = 100

/** Of the routes out of one node. */
function useCaptions(id: string): Map<string, RouteCaption> {
  const [model, jobClass] = [useModel(), useShownClass()]
  return useMemo(
    () => routeCaptions({ ...model, routes: model.routes.filter(({ from }) => from === id) }, jobClass),
    [model, jobClass, id],
  )
}

function ShareField({ label, route, caption }: { label: string; route: Route; caption?: RouteCaption }) {
  const classId = useShownClass()?.id
  return (
    <QuantityField
      label={label}
      hint="The probability of taking this route. Left empty, it takes what the others leave."
      kind="fraction"
      range={ranges.probability}
      value={statedShare(route, classId ?? '')}
      placeholder={caption?.text ?? ''}
      onCommit={(share) => edit((model) => setShare(model, routeKey(route), classId, share))}
    />
  )
}

function CopiesField({ label, route }: { label: string; route: Route }) {
  return (
    <QuantityField
      label={label}
      hint="How many tasks each job sends down this route."
      kind="count"
      range={ranges.copies}
      value={route.copies ?? 1}
      onCommit={(copies) =>
        edit((model) => updateRoute(model, routeKey(route), { copies: copies === 1 ? undefined : copies }))
      }
    />
  )
}

function BackgroundField({ label, route }: { label: string; route: Route }) {
  return (
    <CheckField
      label={label}
      hint="Nobody waits for these tasks, and they end at a sink."
      value={route.background ?? false}
      onChange={(is) => edit((model) => updateRoute(model, routeKey(route), { background: is || undefined }))}
    />
  )
}

export function RoutePanel({ route }: { route: Route }) {
  const model = useModel()
  const caption = useCaptions(route.from).get(routeKey(route))
  return (
    <>
      <PanelHeader title="Route">
        <CommandButton id="delete" icon={Trash2} />
      </PanelHeader>
      <Section title={`${nameById(model, route.from)} → ${nameById(model, route.to)}`}>
        {caption?.isBranch ? (
          <>
            <CopiesField label="Copies" route={route} />
            <BackgroundField label="Background" route={route} />
          </>
        ) : (
          <>
            <ShareField label="Probability" route={route} caption={caption} />
            <p className="note">Routes left empty share equally what the others from the same node leave.</p>
          </>
        )}
      </Section>
    </>
  )
}

const RULES: [RoutingRule, string][] = [
  ['probability', 'By probability'],
  ['round-robin', 'In turn'],
  ['shortest-queue', 'Shortest queue'],
]

export function RoutesOut({ node }: { node: Exclude<ModelNode, { kind: 'sink' }> }) {
  const model = useModel()
  const jobClass = useShownClass()
  const captions = useCaptions(node.id)
  const [isChoosing, setChoosing] = useState(false)
  const routes = model.routes.filter(({ from }) => from === node.id)
  if (!routes.length && model.classes.every(({ visits }) => visits)) return null
  const targets = model.nodes.filter(
    ({ id, kind }) => kind !== 'source' && !routes.some(({ to }) => to === id),
  )
  return (
    <Section
      title={jobClass && model.classes.length > 1 ? `Routes out for ${nameOf(jobClass)}` : 'Routes out'}
    >
      {node.kind !== 'fork' && (routes.length > 1 || node.routing) && (
        <SelectField
          label="Choose"
          hint="In turn and by shortest queue, every route that is not set to 0% takes part."
          value={node.routing ?? 'probability'}
          options={RULES}
          onChange={(rule) =>
            edit((current) =>
              updateNode(current, node, { routing: rule === 'probability' ? undefined : rule }),
            )
          }
        />
      )}
      {routes.map((route) => (
        <div key={route.to} className="removable">
          {node.kind === 'fork' ? (
            <div>
              <CopiesField label={`Tasks to ${nameById(model, route.to)}`} route={route} />
              <BackgroundField label="Background" route={route} />
            </div>
          ) : (
            <ShareField
              label={`To ${nameById(model, route.to)}`}
              route={route}
              caption={captions.get(routeKey(route))}
            />
          )}
          <IconButton
            label={`Delete the route to ${nameById(model, route.to)}`}
            icon={X}
            onClick={() => edit((current) => remove(current, new Set([routeKey(route)])))}
          />
        </div>
      ))}
      {!routes.length && (
        <p className="note">
          Drag from the dot on its right to another node, or into the open for a new queue.
        </p>
      )}
      {targets.length > 0 && (
        <Select
          className="adder"
          isAction
          aria-label="Add a route"
          value=""
          onFocus={() => setChoosing(true)}
          onBlur={() => setChoosing(false)}
          onChange={(chosen) => edit((current) => connect(current, node.id, chosen))}
        >
          <option value="">Add a route to…</option>
          {targets.slice(0, isChoosing ? undefined : MAX_IDLE_TARGETS).map((target) => (
            <option key={target.id} value={target.id}>
              {nameOf(target)}
            </option>
          ))}
        </Select>
      )}
    </Section>
  )
}
