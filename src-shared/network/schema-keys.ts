// Accounts for every key of the schema: it is plain, or it says which feature it brings. A new key or kind of node
// fails the type check here, by name, until it has its line.
import type { Problem } from '../base/problems.js'
import { batchMoments, quoted, routeKey, ruleOf, serviceOf } from '../model/lookup.js'
import type {
  Discipline,
  JobClass,
  Model,
  ModelNode,
  Region,
  Route,
  RoutingRule,
  Service,
  StationNode,
} from '../model/schema.js'
import { FEATURES, type Feature } from './features.js'
import { isExponential } from './moments.js'

/** Every method honours the key, or it changes no figure. */
const PLAIN = null

type Detector<T> = (item: T, model: Model) => Feature | false | undefined
type Keys<T> = Record<keyof T, Detector<T> | typeof PLAIN>
type KeysByKind<T extends { kind: string }> = { [Kind in T['kind']]: Keys<Extract<T, { kind: Kind }>> }

const plain = <Key extends string>(...keys: Key[]) =>
  Object.fromEntries(keys.map((key) => [key, PLAIN])) as Record<Key, typeof PLAIN>

const OF_DISCIPLINE: Record<Discipline, Feature | undefined> = {
  fcfs: undefined,
  lcfs: 'lcfs',
  random: 'randomOrder',
  ps: 'processorSharing',
}
const OF_RULE: Record<RoutingRule, Feature | undefined> = {
  probability: undefined,
  'round-robin': 'roundRobin',
  'shortest-queue': 'shortestQueue',
}

function serviceFeature(node: StationNode, { classes }: Model): Feature | undefined {
  const services = node.serviceByClass
    ? classes.flatMap(({ id }) => serviceOf(node, id) ?? [])
    : [node.service]
  const isShaped = !services.every(isExponential)
  if (node.kind === 'delay' || node.discipline === 'ps') return isShaped ? 'insensitiveService' : undefined
  return isShaped || services.some((each) => each?.mean !== services[0]?.mean) ? 'generalService' : undefined
}

/** `serviceFeature` speaks for them all. */
export const SERVICE_KEYS: Record<keyof Service, typeof PLAIN> = plain(
  'mean',
  'distribution',
  'phases',
  'p',
  'phaseMeans',
  'continue',
  'scv',
  'values',
)

const NODE = plain('id', 'kind', 'name', 'position')
const ROUTING_NODE = { ...NODE, routing: (node: ModelNode) => OF_RULE[ruleOf(node)] }
const STATION = { ...ROUTING_NODE, ...plain('serviceByClass', 'speed'), service: serviceFeature }

const NODE_KEYS: KeysByKind<ModelNode> = {
  source: {
    ...ROUTING_NODE,
    ...plain('class', 'rate', 'rates'),
    interarrival: ({ interarrival }) => !isExponential(interarrival) && 'renewalArrivals',
    batch: (node) => batchMoments(node)[0] > 1 && 'batches',
  },
  queue: {
    ...STATION,
    ...plain('cost', 'whenFull', 'staffing'),
    servers: ({ servers = 1 }) => servers > 1 && 'pool',
    capacity: ({ capacity }) => capacity !== undefined && 'loss',
    waitingRoom: ({ waitingRoom }) => waitingRoom !== undefined && 'loss',
    priorities: ({ priorities }) => priorities && 'priorities',
    patience: ({ patience }) => patience && 'patience',
    patienceByClass: ({ patience, patienceByClass }) => !patience && patienceByClass && 'patience',
    discipline: ({ discipline = 'fcfs' }) => OF_DISCIPLINE[discipline],
    speedups: ({ speedups }) => speedups && 'speedups',
  },
  delay: { ...STATION, ...plain('think', 'measured') },
  router: { ...ROUTING_NODE, switch: (node) => node.switch && 'switching' },
  // A fork speaks for its routes and its join.
  fork: { ...NODE, kind: () => 'fork' },
  join: { ...ROUTING_NODE, waitFor: PLAIN },
  sink: NODE,
}

/** A priority counts only at a queue or a region that heeds it. */
const CLASS = {
  ...plain('id', 'name', 'priority'),
  visits: ({ visits }: JobClass) => visits && ('givenVisits' as const),
}

const CLASS_KEYS: KeysByKind<JobClass> = {
  open: {
    ...CLASS,
    measured: PLAIN,
    kind: () => 'openClass',
    timeout: ({ timeout }) => timeout && 'timeout',
  },
  closed: { ...CLASS, ...plain('population', 'reference'), kind: () => 'closedClass' },
}

const ROUTE_KEYS: Keys<Route> = plain(
  'from',
  'to',
  'probability',
  'probabilityByClass',
  'copies',
  'background',
  'bend',
)

const REGION_KEYS: Keys<Region> = {
  ...plain('id', 'name', 'nodes', 'limit'),
  whenFull: ({ whenFull }) => (whenFull === 'drop' ? 'droppingRegion' : 'region'),
}

const MODEL_KEYS: Keys<Model> = {
  ...plain('$schema', 'format', 'version', 'name', 'notes', 'timeUnit', 'nodes', 'routes', 'annotations'),
  // A network is of one load and one staff. The timeline's own methods follow the changes.
  ...plain('timeline', 'regions', 'goals', 'growth', 'sweeps', 'scenarios'),
  classes: ({ classes }) => classes.length > 1 && 'severalClasses',
}

const detectors = new Map<object, unknown[]>()

function detect(keys: object, item: unknown, model: Model): Feature[] {
  if (!detectors.has(keys)) detectors.set(keys, Object.values(keys).filter(Boolean))
  const found: Feature[] = []
  for (const detector of detectors.get(keys) as Detector<unknown>[]) {
    const feature = detector(item, model)
    if (feature) found.push(feature)
  }
  return found
}

// What each part of a model declares, whether or not any job meets it.
export const declaredByNode = (node: ModelNode, model: Model) => detect(NODE_KEYS[node.kind], node, model)
export const declaredByClass = (jobClass: JobClass, model: Model) =>
  detect(CLASS_KEYS[jobClass.kind], jobClass, model)
export const declaredByRoute = (route: Route, model: Model) => detect(ROUTE_KEYS, route, model)
export const declaredByRegion = (region: Region, model: Model) => detect(REGION_KEYS, region, model)
export const declaredByModel = (model: Model) => detect(MODEL_KEYS, model, model)

/** For an exporter, which must also take a model with errors: a warning of all that its format does not hold. */
export function featuresLost(model: Model, held: Feature[], format: string): Problem[] {
  const lost = (features: Feature[], subject: string, node?: string) =>
    features
      .filter((feature) => !held.includes(feature))
      .map((feature) => ({
        message: `${subject} uses ${FEATURES[feature].name}, which ${format} cannot hold, so the results will differ.`,
        node,
      }))
  return [
    ...lost(declaredByModel(model), 'The model'),
    ...model.classes.flatMap((each) => lost(declaredByClass(each, model), `The class ${quoted(each)}`)),
    ...model.nodes.flatMap((node) => lost(declaredByNode(node, model), quoted(node), node.id)),
    ...model.routes.flatMap((route) => lost(declaredByRoute(route, model), `The route ${routeKey(route)}`)),
    ...(model.regions ?? []).flatMap((each) => lost(declaredByRegion(each, model), quoted(each), each.id)),
  ]
}
