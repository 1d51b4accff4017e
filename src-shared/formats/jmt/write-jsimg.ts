// A model as JSIMgraph takes it. JMT builds each section from its parameters in order, so that order is fixed.
import { el, printable, type Child, type Element } from '../../base/markup.js'
import type { Problem } from '../../base/problems.js'
import { boxOf, union } from '../../diagram/geometry.js'
import { placedNodes } from '../../diagram/layout.js'
import { LIMITS } from '../../model/limits.js'
import { capacityOf, own, quoted, serviceOf, sourcesOf, titleOf } from '../../model/lookup.js'
import type { JobClass, Model, ModelNode, Route, SourceNode, StationNode } from '../../model/schema.js'
import { steadyOf } from '../../model/timeline.js'
import type { Exported } from '../imported.js'
import { dropRulesOf, preloadOf } from './buffers.js'
import { list, part, scalar, STRATEGIES, writeTime } from './distributions.js'
import { jsimLosses } from './jsim-losses.js'
import { extrasOf, uniqueNames } from './labels.js'
import { POSITION_SCALE } from './read-jsim.js'
import { withRoutesOnly } from './routed.js'
import { fileText, SCHEMA_INSTANCE } from './write-jmva.js'
import {
  forkSection,
  impatienceOf,
  joinSection,
  regionElement,
  section,
  switchSection,
} from './write-sections.js'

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

class JsimWriter {
  readonly name: (id: string) => string
  private readonly routesOut = new Map<string, Route[]>()
  /** By node: the classes that come to it or leave it. */
  private readonly visitors = new Map<string, Set<string>>()
  /** The classes that share one entry in the lists of the node that is being written. */
  private absent: JobClass[] = []

  constructor(
    private readonly model: Model,
    private readonly warnings: Problem[],
  ) {
    this.name = uniqueNames(model)
    for (const route of model.routes) {
      this.routesOut.set(route.from, [...(this.routesOut.get(route.from) ?? []), route])
      const classes = Object.keys(route.probabilityByClass ?? {})
      for (const end of [route.from, route.to])
        this.visitors.set(end, new Set([...(this.visitors.get(end) ?? []), ...classes]))
    }
  }

  readonly byClass = (classPath: string, name: string, entryFor: (jobClass: JobClass) => Child): Element => {
    const { model, absent } = this
    const groups = model.classes.filter((each) => !absent.includes(each)).map((each) => [each])
    return list(
      classPath,
      name,
      (absent.length ? [...groups, absent] : groups).map((group) => [
        group.map(({ id }) => el('refClass', {}, this.name(id))),
        entryFor(group[0]),
      ]),
    )
  }

  private router(node: Exclude<ModelNode, { kind: 'sink' | 'fork' }>): Element {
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
    const queue = node.kind === 'queue' ? node : undefined
    const { discipline = 'fcfs', priorities } = queue ?? {}
    const order = priorities === 'preemptive' ? 'FCFSPRStrategy' : PUT_STRATEGIES[discipline]
    const put = priorities ? `${order}Priority` : order
    const rule = dropRulesOf(this.model, node, this.warnings)
    return section(
      'Queue',
      scalar('Integer', 'size', (queue && capacityOf(queue)) ?? -1),
      this.byClass('java.lang.String', 'dropStrategies', (jobClass) =>
        scalar('String', 'dropStrategy', rule(jobClass)),
      ),
      part(`${STRATEGIES}.QueueGetStrategies.FCFSstrategy`, 'FCFSstrategy'),
      this.byClass(`${STRATEGIES}.QueuePutStrategy`, 'QueuePutStrategy', () =>
        part(`${STRATEGIES}.QueuePutStrategies.${put}`, put),
      ),
      queue && impatienceOf(this, queue),
    )
  }

  private server(node: StationNode): Element {
    const times = this.byClass(`${STRATEGIES}.ServiceStrategy`, 'ServiceStrategy', ({ id }) =>
      writeTime(serviceOf(node, id), (serviceOf(node, id)?.mean ?? 0) / (node.speed ?? 1)),
    )
    if (node.kind === 'delay') return section('Delay', times)
    const isShared = node.discipline === 'ps'
    return section(
      isShared ? 'PSServer' : node.priorities === 'preemptive' ? 'PreemptiveServer' : 'Server',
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

  /** If it `isCompact`, the classes that never come here share one entry, which JMT's loader allows. */
  node(node: ModelNode, isCompact: boolean): Element {
    this.absent = isCompact ? this.model.classes.filter(({ id }) => !this.visitors.get(node.id)?.has(id)) : []
    const named = (...sections: Element[]) => el('node', { name: this.name(node.id) }, sections)
    const tunnel = section('ServiceTunnel')
    switch (node.kind) {
      case 'source':
        return named(this.arrivals(node), tunnel, this.router(node))
      case 'queue':
      case 'delay':
        return named(this.queue(node), this.server(node), this.router(node))
      case 'router':
        return named(
          this.queue(node),
          node.switch ? switchSection(this, this.model, node) : tunnel,
          this.router(node),
        )
      case 'fork':
        return named(this.queue(node), tunnel, forkSection(this, this.routesOut.get(node.id) ?? []))
      case 'join':
        return named(joinSection(this, node), tunnel, this.router(node))
      case 'sink':
        return named(section('JobSink'))
    }
  }

  private arrivals(node: SourceNode): Element {
    if (!node.rate)
      this.warnings.push({
        message: `JMT has no arrival rate of 0, so ${quoted(node)} sends a job once in 10²⁹ s.`,
        node: node.id,
      })
    const gaps = this.byClass(`${STRATEGIES}.ServiceStrategy`, 'ServiceStrategy', ({ id }) =>
      writeTime(node.interarrival, id === node.class ? 1 / (node.rate || 1e-29) : undefined),
    )
    return section('RandomSource', gaps)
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

/** Up to this size, a file has the form that JMT itself saves, with an entry for every class at every node. */
const FULL_BYTES = LIMITS.fileBytes / 2

/** A generous estimate. A router that switches classes has a cell for each pair of them. */
function fullSizeOf({ classes: { length }, nodes, routes }: Model): number {
  const switches = nodes.filter((node) => node.kind === 'router' && node.switch).length
  return length * (1500 * nodes.length + 900 * routes.length + 200 * length * switches)
}

/** @throws {ModelError} if the model has errors, or its file would be too large to open again. */
export function writeJsimg(original: Model): Exported {
  const warnings = jsimLosses(original)
  const model = withRoutesOnly(steadyOf(original), warnings)
  const writer = new JsimWriter(model, warnings)
  const { name } = writer
  const startOf = (jobClass: JobClass) =>
    name(
      (jobClass.kind === 'closed' ? jobClass.reference : sourcesOf(model, jobClass.id).at(0)?.id) ??
        'ClassSwitch',
    )
  const lowest = Math.min(0, ...model.classes.map(({ priority = 0 }) => priority))
  const preloads = [...preloadOf(model)].map(([station, populations]) =>
    el(
      'stationPopulations',
      { stationName: name(station) },
      [...populations].map(([id, population]) => el('classPopulation', { population, refClass: name(id) })),
    ),
  )
  const file = fileNameOf(model)
  const isCompact = fullSizeOf(model) > FULL_BYTES
  if (isCompact)
    warnings.push({
      message:
        'To keep the file small, the classes that never visit a node share one entry there. That form has not been tried in JMT’s editor.',
    })
  const nodes = model.nodes.map((node) => writer.node(node, isCompact))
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
        priority: (each.priority ?? 0) - lowest,
        referenceSource: startOf(each),
        type: each.kind,
      }),
    ),
    nodes,
    measuresOf(model, name),
    model.routes.map(({ from, to }) => el('connection', { source: name(from), target: name(to) })),
    model.regions?.map((region) => regionElement(writer, model, region)),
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
    text: fileText(root, model),
    warnings: [...new Map(warnings.map((warning) => [warning.message, warning])).values()],
  }
}
