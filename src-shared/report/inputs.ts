// A model's inputs as tables.
import { formatNumber, formatQuantity, plural } from '../base/display.js'
import { shortList } from '../base/suggestions.js'
import { tasksInWords } from '../diagram/captions.js'
import type { Analysis } from '../evaluation/analysis.js'
import { KIND_NAMES } from '../model/edits/edits.js'
import {
  arrivalRateOf,
  sourcesOf,
  batchMoments,
  findClass,
  findNode,
  isStation,
  nameById,
  classLabel,
  nameOf,
  own,
  ruleOf,
  serviceOf,
  timeoutOf,
} from '../model/lookup.js'
import type { JobClass, Model, ModelNode, Service, Shape } from '../model/schema.js'
import { SHAPE_NAMES } from '../model/shapes.js'
import { sharesOf } from '../model/shares.js'
import { kendallName } from '../network/kendall.js'
import { isConstant, isExponential, scvOf } from '../network/moments.js'
import { REGION_METRICS, STATION_METRICS, type Metric } from '../results/metrics.js'
import { tableOf, type Row, type Table } from './tables.js'

const WORKLOAD_METRICS = {
  kind: { label: 'Workload', hint: 'Open jobs arrive and leave; closed ones circulate.' },
  rate: { label: 'Arrival rate', dimension: 'rate', hint: 'How many jobs arrive in a unit of time.' },
  population: { label: 'Population', dimension: 'number', hint: 'How many jobs circulate.' },
  priority: { label: 'Priority', dimension: 'number', hint: 'Larger goes first.' },
  timeout: { label: 'Time-out', hint: 'How long an attempt may take, and what follows if it fails.' },
  reference: { label: 'Completes at', hint: 'The node at which one visit counts as one completion.' },
} satisfies Record<string, Metric>

function timeoutInWords(model: Model, jobClass: JobClass): string | undefined {
  const timeout = timeoutOf(jobClass)
  if (!timeout) return undefined
  const { after, retries, backoff, cancels } = timeout
  const parts = [
    formatQuantity(after, 'time', model),
    retries && plural(retries, 'retry', 'retries'),
    retries && backoff && `backoff ${durationInWords(model, backoff)}`,
    cancels && 'cancels its work',
  ]
  return parts.filter(Boolean).join('; ')
}

const durationInWords = (model: Model, duration: Service) =>
  formatQuantity(duration.mean, 'time', model) +
  (isExponential(duration) ? '' : ` (${shapeInWords(duration)})`)

const BY_STEP = 'By step'

export function workloadTable(model: Model): Table {
  const rows = model.classes.map((jobClass) => {
    const reference =
      jobClass.kind === 'closed' && !jobClass.visits ? findNode(model, jobClass.reference) : undefined
    const cells =
      jobClass.kind === 'open'
        ? {
            kind: 'Open',
            rate:
              sourcesOf(model, jobClass.id).some(({ rates }) => rates) && model.timeline
                ? BY_STEP
                : arrivalRateOf(model, jobClass.id),
          }
        : { kind: 'Closed', population: jobClass.population, reference: reference && nameOf(reference) }
    return {
      id: jobClass.id,
      name: classLabel(model, jobClass),
      cells: { ...cells, priority: jobClass.priority, timeout: timeoutInWords(model, jobClass) },
    }
  })
  return tableOf('Class', WORKLOAD_METRICS, rows)
}

const SETTINGS = {
  type: STATION_METRICS.type,
  service: { ...STATION_METRICS.service, hint: 'Mean time to serve one visit at a speed of 1.' },
  shape: { label: 'Shape', hint: 'The distribution of the time, with its squared coefficient of variation.' },
  servers: STATION_METRICS.servers,
  more: { label: 'Other settings', hint: 'Whatever is not at its default.' },
} satisfies Record<string, Metric>

function shapeInWords(shape: Shape | undefined): string {
  const name = SHAPE_NAMES[shape?.distribution ?? 'exponential']
  return isExponential(shape) || isConstant(shape) ? name : `${name}, c² = ${formatNumber(scvOf(shape))}`
}

function otherSettings(model: Model, node: Exclude<ModelNode, { kind: 'sink' }>): string | undefined {
  const className = (id: string) => nameOf(findClass(model, id) ?? { id })
  const queue = node.kind === 'queue' ? node : undefined
  const settings = [
    node.kind === 'delay' && node.think && 'think time',
    isStation(node) && node.speed !== undefined && `speed ${formatNumber(node.speed)}`,
    queue?.capacity !== undefined &&
      `holds ${formatNumber(queue.capacity)}, then ${queue.whenFull ?? 'drop'}s`,
    queue?.waitingRoom !== undefined &&
      `room for ${formatNumber(queue.waitingRoom)} to wait, then ${queue.whenFull ?? 'drop'}s`,
    queue?.priorities && `${queue.priorities} priorities`,
    queue?.patience && `patience ${durationInWords(model, queue.patience)}`,
    ...Object.entries(queue?.patienceByClass ?? {}).map(
      ([id, patience]) => `patience of ${className(id)} ${durationInWords(model, patience)}`,
    ),
    node.kind === 'source' && node.batch && `batches of ${formatNumber(batchMoments(node)[0])} on average`,
    node.kind === 'join' && node.waitFor && `waits for ${plural(node.waitFor, 'task')}`,
    ...Object.entries((node.kind === 'router' && node.switch) || {}).map(([from, row]) => {
      const ways = Object.entries(row).map(
        ([to, share]) => `${className(to)} (${formatQuantity(share, 'fraction')})`,
      )
      return `${className(from)} becomes ${ways.join(', ')}`
    }),
    queue?.speedups &&
      `speed-ups ${shortList(
        queue.speedups.map((rate) => formatNumber(rate)),
        10,
      )}`,
    ruleOf(node) !== 'probability' && `${ruleOf(node)} routing`,
  ]
  return settings.filter(Boolean).join('; ') || undefined
}

/** Each station's settings, by class where they differ, and those of other nodes that are not the usual. */
export function settingsTable(model: Model): Table {
  const rows = model.nodes.flatMap((node): Row<keyof typeof SETTINGS>[] => {
    if (node.kind === 'sink') return []
    const [{ id }, name, more] = [node, nameOf(node), otherSettings(model, node)]
    if (!isStation(node)) {
      const shape = node.kind === 'source' && node.interarrival ? shapeInWords(node.interarrival) : undefined
      return (shape ?? more) ? [{ id, name, cells: { type: KIND_NAMES[node.kind], shape, more } }] : []
    }
    const isStaffed = node.kind === 'queue' && !!node.staffing && !!model.timeline
    const common = {
      type: isStaffed ? KIND_NAMES.queue : kendallName(model, node),
      servers: isStaffed ? BY_STEP : node.kind === 'queue' ? (node.servers ?? 1) : undefined,
      more,
    }
    const classes = node.serviceByClass ? model.classes : model.classes.slice(0, 1)
    return classes.flatMap((jobClass) => {
      const service = serviceOf(node, jobClass.id)
      const cells = { ...common, service: service?.mean, shape: shapeInWords(service) }
      return service ? [{ id, name: classes.length > 1 ? `${name} · ${nameOf(jobClass)}` : name, cells }] : []
    })
  })
  return tableOf('Node', SETTINGS, rows)
}

export function regionSettingsTable(model: Model): Table {
  const columns = {
    limit: REGION_METRICS.limit,
    whenFull: { label: 'When full', hint: 'What a job does that finds no slot.' },
    nodes: { label: 'Held across', hint: 'The nodes at which a job keeps its slot.' },
  }
  const rows = (model.regions ?? []).map((region) => ({
    id: region.id,
    name: nameOf(region),
    cells: {
      limit: region.limit,
      whenFull: region.whenFull === 'drop' ? 'Drops' : 'Waits',
      nodes: shortList(
        region.nodes.map((id) => nameById(model, id)),
        12,
      ),
    },
  }))
  return tableOf('Region', columns, rows)
}

/** One row a node, with a column for each class that follows the routes. */
export function routeTable(model: Model): Table {
  const routed = model.classes.filter(({ visits }) => !visits)
  const rows = new Map(
    model.nodes.map((node) => [
      node.id,
      { id: node.id, name: nameOf(node), ways: routed.map((): string[] => []) },
    ]),
  )
  routed.forEach((jobClass, c) => {
    sharesOf(model, jobClass).ofRoute.forEach((share, r) => {
      const { from, to } = model.routes[r]
      const tasks = tasksInWords(model.routes[r])
      const chance = share < 1 ? ` (${formatQuantity(share, 'fraction', { digits: 6 })})` : ''
      if (share > 0) rows.get(from)?.ways[c].push(`${rows.get(to)?.name}${tasks ? ` (${tasks})` : chance}`)
    })
  })
  const columns = routed.map((jobClass) => ({
    key: jobClass.id,
    label: model.classes.length > 1 ? `${nameOf(jobClass)} goes on to` : 'Jobs go on to',
    hint: 'Where a job goes next, and with what chance.',
  }))
  const leading = [...rows.values()].filter(({ ways }) => ways.some((list) => list.length))
  return {
    subject: 'From',
    columns,
    rows: leading.map(({ id, name, ways }) => ({
      id,
      name,
      cells: Object.fromEntries(routed.map((each, c) => [each.id, ways[c].join(', ')])),
    })),
  }
}

/** Past this many nodes, a matrix is nearly all blanks. */
const MATRIX_LIMIT = 40

/** The routing matrix of one class with its visit ratios, or the ratios alone where there is no matrix to show. */
export function routingMatrix(model: Model, jobClass: JobClass, analysis: Analysis): Table {
  const visits = jobClass.visits ?? own(analysis.nodeVisits, jobClass.id)
  const isMatrix = !jobClass.visits && model.nodes.length <= MATRIX_LIMIT
  const shares = sharesOf(model, jobClass).ofRoute
  const rows = model.nodes
    .filter((node) => node.kind !== 'sink' && (!jobClass.visits || isStation(node)))
    .map((node) => {
      const routes = isMatrix
        ? model.routes.flatMap(({ from, to }, r) =>
            from === node.id ? [[`>${to}`, shares[r]] as const] : [],
          )
        : []
      return {
        id: node.id,
        name: nameOf(node),
        cells: { visits: own(visits, node.id), ...Object.fromEntries(routes) },
      }
    })
  const targets = model.nodes
    .filter(({ kind }) => isMatrix && kind !== 'source')
    .map((node) => ({
      key: `>${node.id}`,
      label: nameOf(node),
      hint: `The chance of going next to this ${KIND_NAMES[node.kind].toLowerCase()}.`,
      dimension: 'fraction' as const,
    }))
  const ratios = { ...STATION_METRICS.visits, key: 'visits', label: 'Visit ratio' }
  return { subject: isMatrix ? 'From ↓  To →' : 'Node', columns: [...targets, ratios], rows }
}
