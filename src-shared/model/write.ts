import { isStation } from './lookup.js'
import {
  classSchemas,
  modelSchema,
  nodeSchemas,
  positionSchema,
  regionSchema,
  routeSchema,
  scenarioSchema,
  serviceSchema,
  shapeSchema,
  timelineSchema,
  type Model,
  type ModelNode,
} from './schema.js'
import { versionOf } from './version.js'

/** Known keys in the schema's order, then unknown ones as they came. */
function ordered<T extends object>(value: T, schema: { shape: object }): T {
  const known = Object.keys(schema.shape)
  const rank = (key: string) => (known.includes(key) ? known.indexOf(key) : known.length)
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => rank(a) - rank(b))) as T
}

function orderedNode(node: ModelNode): ModelNode {
  const copy = ordered(node, nodeSchemas[node.kind])
  copy.position &&= ordered(copy.position, positionSchema)
  if (copy.kind === 'source') copy.interarrival &&= ordered(copy.interarrival, shapeSchema)
  if (copy.kind === 'queue') copy.patience &&= ordered(copy.patience, serviceSchema)
  if (isStation(copy)) {
    copy.service &&= ordered(copy.service, serviceSchema)
    copy.serviceByClass &&= Object.fromEntries(
      Object.entries(copy.serviceByClass).map(([id, service]) => [id, ordered(service, serviceSchema)]),
    )
  }
  return copy
}

function oneLine(value: unknown): string {
  // Line breaks inside strings are escaped, so every one left is layout.
  return JSON.stringify(value, null, 1)
    .replace(/\[\n */g, '[')
    .replace(/\n *\]/g, ']')
    .replace(/\n */g, ' ')
}

/** The text of a `.sojourn` file. Each class, node and route takes one line, so that files diff well. */
export function writeModel(model: Model): string {
  const tidy: Record<string, unknown> = ordered(
    {
      ...model,
      version: versionOf(model),
      classes: model.classes.map((jobClass) => ordered(jobClass, classSchemas[jobClass.kind])),
      nodes: model.nodes.map(orderedNode),
      routes: model.routes.map((route) => ordered(route, routeSchema)),
      regions: model.regions?.map((region) => ordered(region, regionSchema)),
      timeline: model.timeline && ordered(model.timeline, timelineSchema),
      scenarios: model.scenarios?.map((scenario) => ordered(scenario, scenarioSchema)),
    },
    modelSchema,
  )
  const lines = Object.entries(tidy)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => {
      const isList = Array.isArray(value) && value.length > 0
      const written = isList
        ? `[\n${value.map((item) => `    ${oneLine(item)}`).join(',\n')}\n  ]`
        : oneLine(value)
      return `  ${JSON.stringify(key)}: ${written}`
    })
  return `{\n${lines.join(',\n')}\n}\n`
}
