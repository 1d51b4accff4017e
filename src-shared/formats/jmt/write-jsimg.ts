// A model as JSIMgraph takes it. JMT builds each section from its parameters in order, so that order is fixed.
import { el, printable, xmlText, type Child, type Element } from '../../base/markup.js'
import type { Problem } from '../../base/problems.js'
import { boxOf, union } from '../../diagram/geometry.js'
import { placedNodes } from '../../diagram/layout.js'
import { isStation, own, quoted, serviceOf, sourcesOf, titleOf } from '../../model/lookup.js'
import type { JobClass, Model, ModelNode, Route } from '../../model/schema.js'
import { ANY_CLASSES, NOT_SEPARABLE, SEPARABLE } from '../../network/features.js'
import { featuresLost } from '../../network/schema-keys.js'
import type { Exported } from '../imported.js'
import { dropRulesOf, preloadOf } from './buffers.js'
import { list, part, scalar, STRATEGIES, writeTime } from './distributions.js'
import { extrasOf, uniqueNames } from './labels.js'
import { POSITION_SCALE } from './read-jsim.js'
import { withRoutesOnly } from './routed.js'
import { commonLosses, SCHEMA_INSTANCE } from './write-jmva.js'

const PUT_STRATEGIES = {
  fcfs: 'TailStrategy',
  ps: 'TailStrategy',
  lcfs: 'HeadStrategy',
  random: 'RandStrategy',
}
const RULES = {
  'round-robin': ['RoundRobinStrategy', 'Round Robin'],
  'shortest-queue': ['ShortestQueueLengthRoutingStrategy', 'Join the Shortest Queue (JSQ)'],
}

const section = (className: string, ...parameters: (Element | false)[]) =>
  el(
    'section',
    { className },
    parameters.map((each) => each && { ...each, tag: 'parameter' }),
  )

const HELD = [...SEPARABLE, ...NOT_SEPARABLE, ...ANY_CLASSES].filter((feature) => feature !== 'speedups')

class JsimWriter {
  readonly name: (id: string) => string
  private readonly routesOut = new Map<string, Route[]>()

  constructor(
    private readonly model: Model,
    private readonly warnings: Problem[],
  ) {
    this.name = uniqueNames(model)
    for (const route of model.routes)
      this.routesOut.set(route.from, [...(this.routesOut.get(route.from) ?? []), route])
  }

  private byClass(classPath: string, name: string, entryFor: (jobClass: JobClass) => Child): Element {
    return list(
      classPath,
      name,
      this.model.classes.map((jobClass) => [el('refClass', {}, this.name(jobClass.id)), entryFor(jobClass)]),
    )
  }

  private router(node: Exclude<ModelNode, { kind: 'sink' }>): Element {
    const routes = this.routesOut.get(node.id) ?? []
    const strategy = ({ id }: JobClass) => {
      const taken = routes.filter(({ probabilityByClass }) => own(probabilityByClass, id))
      if (node.routing && node.routing !== 'probability' && taken.length > 1) {
        if (taken.length < routes.length)
          this.warnings.push({
            message: `In JMT, ${node.routing} routing at ${quoted(node)} uses every route for every class, so the results will differ.`,
            node: node.id,
          })
        return part(`${STRATEGIES}.RoutingStrategies.${RULES[node.routing][0]}`, RULES[node.routing][1])
      }
      const entry = 'jmt.engine.random.EmpiricalEntry'
      const entries = routes.map((route) =>
        part(
          entry,
          'EmpiricalEntry',
          scalar('String', 'stationName', this.name(route.to)),
          scalar('Double', 'probability', own(route.probabilityByClass, id) ?? 0),
        ),
      )
      return part(
        `${STRATEGIES}.RoutingStrategies.EmpiricalStrategy`,
        'Probabilities',
        list(entry, 'EmpiricalEntryArray', entries),
      )
    }
    return section('Router', this.byClass(`${STRATEGIES}.RoutingStrategy`, 'RoutingStrategy', strategy))
  }

  private queue(node: ModelNode): Element {
    const { capacity = -1, discipline = 'fcfs' } = node.kind === 'queue' ? node : {}
    const rule = dropRulesOf(this.model, node, this.warnings)
    return section(
      'Queue',
      scalar('Integer', 'size', capacity),
      this.byClass('java.lang.String', 'dropStrategies', (jobClass) =>
        scalar('String', 'dropStrategy', rule(jobClass)),
      ),
      part(`${STRATEGIES}.QueueGetStrategies.FCFSstrategy`, 'FCFSstrategy'),
      this.byClass(`${STRATEGIES}.QueuePutStrategy`, 'QueuePutStrategy', () =>
        part(`${STRATEGIES}.QueuePutStrategies.${PUT_STRATEGIES[discipline]}`, PUT_STRATEGIES[discipline]),
      ),
    )
  }

  private server(node: ModelNode): Element {
    if (!isStation(node)) return section('ServiceTunnel')
    const times = this.byClass(`${STRATEGIES}.ServiceStrategy`, 'ServiceStrategy', ({ id }) =>
      writeTime(serviceOf(node, id), (serviceOf(node, id)?.mean ?? 0) / (node.speed ?? 1)),
    )
    if (node.kind === 'delay') return section('Delay', times)
    const isShared = node.discipline === 'ps'
    return section(
      isShared ? 'PSServer' : 'Server',
      scalar('Integer', 'maxJobs', node.servers ?? 1),
      this.byClass('java.lang.Integer', 'numberOfVisits', () => scalar('Integer', 'numberOfVisits', 1)),
      times,
      isShared &&
        this.byClass(`${STRATEGIES}.PSStrategy`, 'PSStrategy', () =>
          part(`${STRATEGIES}.PSStrategies.EPSStrategy`, 'EPSStrategy'),
        ),
      isShared &&
        this.byClass('java.lang.Double', 'serviceWeights', () => scalar('Double', 'serviceWeight', 1)),
    )
  }

  node(node: ModelNode): Element {
    const named = (...sections: Element[]) => el('node', { name: this.name(node.id) }, sections)
    if (node.kind === 'sink') return named(section('JobSink'))
    if (node.kind !== 'source') return named(this.queue(node), this.server(node), this.router(node))
    if (!node.rate)
      this.warnings.push({
        message: `JMT has no arrival rate of 0, so ${quoted(node)} sends a job once in 10²⁹ s.`,
        node: node.id,
      })
    const gaps = this.byClass(`${STRATEGIES}.ServiceStrategy`, 'ServiceStrategy', ({ id }) =>
      writeTime(node.interarrival, id === node.class ? 1 / (node.rate || 1e-29) : undefined),
    )
    return named(section('RandomSource', gaps), section('ServiceTunnel'), this.router(node))
  }
}

function measuresOf({ classes, nodes }: Model, name: (id: string) => string): Child {
  const measure = (type: string, node: string, jobClass: string) =>
    el('measure', {
      alpha: 0.01,
      name: [node, jobClass, type].filter(Boolean).join('_'),
      nodeType: node && 'station',
      precision: 0.03,
      referenceNode: node,
      referenceUserClass: jobClass,
      type,
      verbose: 'false',
    })
  return [
    classes.flatMap(({ id }) =>
      ['System Response Time', 'System Throughput'].map((type) => measure(type, '', name(id))),
    ),
    nodes
      .filter(({ kind }) => kind === 'queue')
      .flatMap(({ id }) => ['Utilization', 'Number of Customers'].map((type) => measure(type, name(id), ''))),
  ]
}

/** JMT names its result files after this, so it must be a file name on every system. */
function fileNameOf(model: Model): string {
  const title = printable(titleOf(model)).replace(/[\\/:*?"<>|]/g, '-')
  return `${Array.from(title).slice(0, 50).join('').trim()}.jsimg`
}

/** @throws {ModelError} if the model has errors. */
export function writeJsimg(original: Model): Exported {
  const warnings = [...featuresLost(original, HELD, 'the JSIM file'), ...commonLosses(original)]
  const model = withRoutesOnly(original, warnings)
  const writer = new JsimWriter(model, warnings)
  const { name } = writer
  const startOf = (jobClass: JobClass) =>
    name((jobClass.kind === 'closed' ? jobClass.reference : sourcesOf(model, jobClass.id).at(0)?.id) ?? '')
  const preloads = [...preloadOf(model)].map(([station, populations]) =>
    el(
      'stationPopulations',
      { stationName: name(station) },
      [...populations].map(([id, population]) => el('classPopulation', { population, refClass: name(id) })),
    ),
  )
  const file = fileNameOf(model)
  const sim = el(
    'sim',
    {
      disableStatisticStop: 'false',
      maxSamples: 1_000_000,
      name: file,
      polling: '1.0',
      'xsi:noNamespaceSchemaLocation': 'SIMmodeldefinition.xsd',
    },
    model.classes.map((each) =>
      el('userClass', {
        customers: each.kind === 'closed' ? each.population : undefined,
        name: name(each.id),
        priority: 0,
        referenceSource: startOf(each),
        type: each.kind,
      }),
    ),
    model.nodes.map((node) => writer.node(node)),
    measuresOf(model, name),
    model.routes.map(({ from, to }) => el('connection', { source: name(from), target: name(to) })),
    preloads.length > 0 && el('preload', {}, preloads),
  )
  const placed = placedNodes(model)
  const { minX, minY } = union(placed.map(boxOf))
  const shifted = (value: number, least: number) => (value - Math.floor(least / 10) * 10) / POSITION_SCALE
  const drawing = el(
    'jmodel',
    { 'xsi:noNamespaceSchemaLocation': 'JModelGUI.xsd' },
    model.classes.map(({ id }) => el('userClass', { color: '#FF2560D4', name: name(id) })),
    placed.map(({ id, position }) =>
      el(
        'station',
        { name: name(id) },
        el('position', { rotate: 'false', x: shifted(position.x, minX), y: shifted(position.y, minY) }),
      ),
    ),
  )
  const root = el(
    'archive',
    // The schema wants a timestamp. An empty one keeps a model's export the same from day to day.
    { ...SCHEMA_INSTANCE, name: file, timestamp: '', 'xsi:noNamespaceSchemaLocation': 'Archive.xsd' },
    extrasOf(model, name),
    sim,
    drawing,
  )
  return {
    text: xmlText(root),
    warnings: [...new Map(warnings.map((warning) => [warning.message, warning])).values()],
  }
}
