// JSIMgraph's and JSIMwiz's models: nodes of three sections each, joined by connections.
import type { Problem } from '../../base/problems.js'
import { boxOf, overlap, snapped } from '../../diagram/geometry.js'
import { placedNodes } from '../../diagram/layout.js'
import { emptyModel, patched } from '../../model/edits/edits.js'
import { slugOf } from '../../model/edits/ids.js'
import { canBeInRegion } from '../../model/regions.js'
import type { JobClass, JoinNode, Model, ModelNode, Region, Route, RouterNode } from '../../model/schema.js'
import type { Imported } from '../imported.js'
import type { XmlNode } from '../xml.js'
import { capacityOf } from './jsim-buffer.js'
import { arrivalsOf, nodeNamed, readClasses, type JsimClass, type Notes } from './jsim-classes.js'
import { branchesOf, quorumOf, spanOf } from './jsim-forks.js'
import { readRegion } from './jsim-regions.js'
import { sectionNamed, switchesOf, type Scope } from './jsim-routing.js'
import { readStation, timeOf } from './jsim-station.js'
import { readWhatIf } from './jsim-what-if.js'
import { Labels } from './labels.js'
import { nameEntries, numberNamed } from './parameters.js'
import { withWhatIf } from './what-if.js'

/** JMT's symbols are smaller than Sojourn's. */
export const POSITION_SCALE = 2
const SOURCE_GAP = 100

const PLAIN_SECTIONS = new Set([
  'Queue',
  'Router',
  'ServiceTunnel',
  'LogTunnel',
  'RandomSource',
  'JobSink',
  'Server',
  'PSServer',
  'Delay',
  'PreemptiveServer',
  'Fork',
  'Join',
  'ClassSwitch',
])
const FEATURES = new Map(
  Object.entries({
    Storage: 'a Petri net place',
    Linkage: 'a Petri net place',
    Enabling: 'a Petri net transition',
    Timing: 'a Petri net transition',
    Firing: 'a Petri net transition',
  }),
)

class JsimReader {
  readonly warnings = new Map<string, Problem>()
  readonly unsupported = new Map<string, Problem>()
  private readonly labels: Labels
  private readonly nodes: Map<string, XmlNode>
  private readonly nodeLabels: ReturnType<Labels['label']>
  private readonly classLabels: ReturnType<Labels['label']>
  private readonly targets = new Map<string, string[]>()
  private readonly classes: JsimClass[]
  private readonly forks: Scope[]
  private readonly positions: Map<string | undefined, XmlNode | undefined>

  constructor(
    root: XmlNode,
    private readonly sim: XmlNode,
  ) {
    const [nodes, classes] = [sim.all('node'), sim.all('userClass')]
    this.labels = new Labels(root, [...nodes, ...classes])
    this.nodeLabels = this.labels.label(nodes, 'node')
    this.classLabels = this.labels.label(classes, 'class')
    this.nodes = new Map(nodes.map((node) => [node.need('name'), node]))
    this.positions = new Map(
      root.all('jmodel', 'station').map((station) => [station.get('name'), station.first('position')]),
    )
    for (const connection of sim.all('connection')) {
      const [from, to] = ['source', 'target'].map((end) => nodeNamed(this.nodes, connection, end))
      this.targets.set(from, [...new Set([...(this.targets.get(from) ?? []), to])])
    }
    const { classes: followed, forks } = readClasses(sim, {
      nodes: this.nodes,
      targets: this.targets,
      labels: this.classLabels,
      notesFor: (name) => this.notesFor(name),
    })
    this.classes = followed
    this.forks = forks
  }

  private idOf(name: string): string {
    return this.nodeLabels.get(name)?.id ?? ''
  }

  private notesFor(name: string): Notes {
    const note = (list: Map<string, Problem>, message: string) =>
      list.set(message, { message, ...(this.nodes.has(name) && { node: this.idOf(name) }) })
    return {
      lack: (feature) => note(this.unsupported, `"${name}": ${feature}.`),
      warn: (message) => note(this.warnings, `"${name}": ${message}`),
    }
  }

  private placed(name: string, row = 0) {
    const position = this.positions.get(name)
    const at = (axis: string) => (position ? POSITION_SCALE * position.number(position.need(axis)) : 0)
    return position && { position: snapped({ x: at('x'), y: at('y') + row * SOURCE_GAP }) }
  }

  private ruleAt(name: string, classes: JsimClass[]) {
    const choices = classes.flatMap((each) => each.choices.get(name) ?? [])
    const rules = new Set(choices.flatMap(({ rule }) => rule ?? []))
    for (const { foreign } of choices) if (foreign) this.notesFor(name).lack(`the routing rule "${foreign}"`)
    if (rules.size > 1) this.notesFor(name).lack('a routing rule that differs by class')
    return rules.size === 1 && !rules.has('probability') ? { routing: [...rules][0] } : {}
  }

  private routesFrom(name: string, from: string, classes: JsimClass[]): Route[] {
    const targets = this.targets.get(name) ?? []
    const passing = classes.filter(({ choices }) => choices.has(name))
    return targets.map((target) => {
      const shares = passing.map(
        ({ id, choices }) => [id, choices.get(name)?.shares.get(target) ?? 0] as const,
      )
      const route = { from, to: this.idOf(target) }
      if (shares.every(([, share]) => share === 1 / targets.length)) return route
      return shares.every(([, share]) => share === shares[0][1])
        ? { ...route, probability: shares[0][1] }
        : { ...route, probabilityByClass: Object.fromEntries(shares) }
    })
  }

  /** A source that makes several classes becomes one for each. */
  private sources(name: string, node: XmlNode): [ModelNode, Route[]][] {
    const made = this.classes.flatMap((jobClass) => {
      const strategy = jobClass.population === Infinity && arrivalsOf(node, jobClass.name)
      return strategy ? [{ jobClass, strategy }] : []
    })
    return made.map(({ jobClass, strategy }, row) => {
      const { mean, ...shape } = timeOf(strategy, 'gaps between arrivals', this.notesFor(name)) ?? { mean: 0 }
      const label =
        made.length > 1
          ? {
              id: row ? this.labels.fresh(this.idOf(name)) : this.idOf(name),
              name: `${jobClass.name}: ${name}`,
            }
          : { id: '', ...this.nodeLabels.get(name) }
      const source = patched<ModelNode>(
        {
          ...label,
          kind: 'source',
          class: jobClass.id,
          ...this.ruleAt(name, [jobClass]),
          ...this.placed(name, row - (made.length - 1) / 2),
        },
        { rate: mean ? 1 / mean : undefined, interarrival: Object.keys(shape).length ? shape : undefined },
      )
      return [source, this.routesFrom(name, source.id, [jobClass])]
    })
  }

  private branchesFrom(name: string, fork: XmlNode, visitors: JsimClass[]): Route[] {
    const [targets, notes] = [this.targets.get(name) ?? [], this.notesFor(name)]
    if (!spanOf(name, this.nodes, this.forks)) notes.lack('a fork whose tasks are not joined')
    return branchesOf(fork, targets, visitors, notes).flatMap((branch, at) =>
      branch ? { from: this.idOf(name), to: this.idOf(targets[at]), ...branch } : [],
    )
  }

  /** Only the rows of classes that come there, and change. */
  private switchAt(name: string, node: XmlNode): Pick<RouterNode, 'switch'> {
    const names = this.classes.map((each) => each.name)
    const comes = ({ choices }: JsimClass) => [...choices.values()].some(({ shares }) => shares.has(name))
    const rows = this.classes.filter(comes).flatMap((jobClass) => {
      const row = switchesOf(node, jobClass.name, names)
      const cells = this.classes.flatMap((to) =>
        row.has(to.name) ? [[to.id, row.get(to.name) ?? 0] as const] : [],
      )
      return row.get(jobClass.name) === 1 ? [] : [[jobClass.id, Object.fromEntries(cells)] as const]
    })
    return rows.length ? { switch: Object.fromEntries(rows) } : {}
  }

  private regions(parts: ModelNode[]): Region[] {
    const regionOf = (title: string, names: string[], rules: Partial<Region>): Region => ({
      id: this.labels.fresh(slugOf(title) || 'region'),
      name: title,
      nodes: parts
        .filter((node) => canBeInRegion(node) && names.some((name) => this.idOf(name) === node.id))
        .map(({ id }) => id),
      ...rules,
    })
    const stated = this.sim.all('blockingRegion').flatMap((region) => {
      const names = region.all('regionNode').map((member) => nodeNamed(this.nodes, member, 'nodeName'))
      const visitors = this.classes.filter(({ choices }) => names.some((name) => choices.has(name)))
      const rules = names.length > 0 && readRegion(region, visitors, this.notesFor(names[0]))
      return rules ? regionOf(region.get('name') ?? 'Region', names, rules) : []
    })
    // A fork that lets in only so many jobs is a region as far as its join.
    const ofForks = [...this.nodes].flatMap(([name, node]) => {
      const fork = sectionNamed(node, 'Fork')
      const limit = fork ? numberNamed(fork, 'block') : -1
      const span = limit > 0 && spanOf(name, this.nodes, this.forks)
      return span ? regionOf(`Inside ${name}`, span, { limit }) : []
    })
    return [...stated, ...ofForks]
  }

  /** A node that Sojourn lacks stays in the draft as a router. */
  private read(name: string, node: XmlNode): [ModelNode, Route[]][] {
    const notes = this.notesFor(name)
    for (const section of node.all('section')) {
      const kind = section.need('className')
      if (!PLAIN_SECTIONS.has(kind)) notes.lack(FEATURES.get(kind) ?? `a ${kind} section`)
    }
    if (sectionNamed(node, 'RandomSource')) return this.sources(name, node)
    const server = sectionNamed(node, 'Server', 'PSServer', 'Delay', 'PreemptiveServer', 'PollingServer')
    const label = { id: '', ...this.nodeLabels.get(name) }
    if (sectionNamed(node, 'JobSink')) return [[{ ...label, kind: 'sink', ...this.placed(name) }, []]]
    const visitors = this.classes.filter(({ choices }) => choices.has(name))
    if (!server && capacityOf(node) < Infinity)
      notes.warn('a router holds no jobs in Sojourn, so its capacity was left out.')
    const [fork, join] = ['Fork', 'Join'].map((kind) => sectionNamed(node, kind))
    if (fork && join) notes.lack('a scaler')
    else if (fork)
      return [[{ ...label, kind: 'fork', ...this.placed(name) }, this.branchesFrom(name, fork, visitors)]]
    const own = server
      ? readStation(node, server, label, visitors, notes)
      : join
        ? patched<JoinNode>({ ...label, kind: 'join' }, { waitFor: quorumOf(join, visitors, notes) })
        : { ...label, kind: 'router' as const, ...this.switchAt(name, node) }
    const thinking = own.kind === 'delay' && this.labels.thinkers.has(name) && { think: true }
    return [
      [
        { ...own, ...thinking, ...this.ruleAt(name, this.classes), ...this.placed(name) },
        this.routesFrom(name, label.id, this.classes),
      ],
    ]
  }

  model(root: XmlNode, title: string | undefined): Model {
    const parts = [...this.nodes].flatMap(([name, node]) => this.read(name, node))
    const regions = this.regions(parts.map(([node]) => node))
    const isHeeded = parts.some(([node]) => node.kind === 'queue' && node.priorities)
    const classes = this.classes.map(({ id, name, population, start, priority }): JobClass => {
      const label = { id, ...this.classLabels.get(name), ...(isHeeded && priority !== 0 && { priority }) }
      return population === Infinity
        ? { ...label, kind: 'open' }
        : { ...label, kind: 'closed', population, reference: this.idOf(start) }
    })
    const drawn = patched<Model>(
      {
        ...emptyModel(),
        classes,
        nodes: parts.map(([node]) => node),
        routes: parts.flatMap(([, routes]) => routes),
      },
      {
        name: title,
        regions: regions.length ? regions : undefined,
        notes: this.sim.first('description')?.text.trim() || undefined,
      },
    )
    const model = isCrowded(drawn)
      ? { ...drawn, nodes: drawn.nodes.map((node) => patched(node, { position: undefined })) }
      : drawn
    const analysis = root.all('jmodel', 'parametric').find((each) => each.get('enabled') === 'true')
    const warnings: Problem[] = []
    const planned = analysis
      ? withWhatIf(
          model,
          readWhatIf(model, analysis, this.nodes, {
            node: (name) => this.idOf(name),
            jobClass: (name) => this.classLabels.get(name)?.id,
          }),
          warnings,
        )
      : model
    for (const warning of warnings) this.warnings.set(warning.message, warning)
    return planned
  }
}

/** Nodes that would lie on one another are better laid out afresh. */
function isCrowded(model: Model): boolean {
  const boxes = placedNodes(model)
    .slice(0, 500)
    .map(boxOf)
    .map((box) => ({ ...box, minX: box.minX + 20, minY: box.minY + 30 }))
  return boxes.some((box, at) => boxes.slice(0, at).some((other) => overlap(box, other)))
}

export function readJsim(root: XmlNode, title: string | undefined): Imported {
  const sim = root.tag === 'sim' ? root : root.first('sim')
  if (!sim) throw root.fault('holds no <sim>.')
  nameEntries(sim)
  const reader = new JsimReader(root, sim)
  return {
    model: reader.model(root, title),
    warnings: [...reader.warnings.values()],
    unsupported: [...reader.unsupported.values()],
  }
}
