// What the drawing says about each node and route.
import { formatNumber, formatQuantity, plural } from '../base/display.js'
import type { Analysis } from '../evaluation/analysis.js'
import { isQueue } from '../model/kinds.js'
import { batchMoments, capacityOf, nameOf, own, routeKey } from '../model/lookup.js'
import type { JobClass, Model, ModelNode, NodeKind, Route, StationNode } from '../model/schema.js'
import { sharesOf, statedShare } from '../model/shares.js'
import { stationTag } from '../results/figures.js'
import type { Result } from '../results/result.js'
import type { Path } from './paths.js'

export interface Caption {
  kind: NodeKind
  name: string
  type?: string
  figures?: string
  tag?: string
  tone: 'plain' | 'bottleneck' | 'saturated'
  servers?: number
  utilization?: number
  waiting?: number
  hasPatience?: boolean
  hasPriorities?: boolean
}

export interface RouteCaption {
  share: number
  /** By the class, or by one that its jobs or tasks turn into. */
  isUsed: boolean
  text: string
  /** Whether the user gave the share, or it is what the siblings leave. */
  isStated: boolean
  /** A lone route needs no label, and neither does one that takes all of a class or none. */
  isObvious: boolean
  /** A fork's route has tasks in place of a share. */
  isBranch: boolean
  isBackground: boolean
  width: number
}

function stationCaption(
  model: Model,
  node: StationNode,
  jobClass: JobClass | undefined,
  result?: Result,
): Partial<Caption> {
  const display = { timeUnit: model.timeUnit, digits: 3 }
  const visits = own(jobClass?.visits, node.id)
  const room = isQueue(node) && capacityOf(node)
  const type = [
    isQueue(node) && !node.speedups && plural(node.servers ?? 1, 'server'),
    room && `holds ${formatNumber(room)}`,
    visits !== undefined && plural(visits, 'visit'),
  ]
    .filter(Boolean)
    .join(' · ')
  const servers = isQueue(node) ? Math.max(1, Math.round(node.servers ?? 1)) : undefined
  const station = own(result?.stations, node.id)
  const marks = isQueue(node) && {
    hasPatience: !!(node.patience ?? node.patienceByClass),
    hasPriorities: !!node.priorities,
  }
  if (!result || !station) return { type, servers, ...marks }

  const { utilization, jobs, responseTime, waitingJobs } = station
  const load = isQueue(node)
    ? formatQuantity(utilization, 'fraction', display)
    : jobs !== null && plural(jobs, 'job', 'jobs', 3)
  const time = responseTime !== null && formatQuantity(responseTime, 'time', display)
  const caption = {
    type,
    servers,
    ...marks,
    utilization,
    waiting: waitingJobs ?? 0,
    figures: [load, time].filter(Boolean).join(' · '),
  }
  const tag = stationTag(node, result)
  if (tag === 'Saturated') return { ...caption, waiting: Infinity, tag, tone: 'saturated' }
  return tag ? { ...caption, tag, tone: 'bottleneck' } : caption
}

export function captionOf(
  model: Model,
  node: ModelNode,
  jobClass: JobClass | undefined,
  result?: Result,
): Caption {
  const caption: Caption = { kind: node.kind, name: nameOf(node), tone: 'plain' }
  switch (node.kind) {
    case 'source': {
      const [batch] = batchMoments(node)
      const size = batch > 1 ? ` × ${formatNumber(batch, 3)}` : ''
      return { ...caption, figures: formatQuantity(node.rate, 'rate', model) + size }
    }
    case 'queue':
    case 'delay':
      return { ...caption, ...stationCaption(model, node, jobClass, result) }
    case 'router':
      return node.switch ? { ...caption, figures: 'New class' } : caption
    case 'join': {
      const time = own(result?.joins, node.id)?.responseTime
      const parts = [
        node.waitFor && `First ${node.waitFor}`,
        time && formatQuantity(time, 'time', { ...model, digits: 3 }),
      ]
      return { ...caption, figures: parts.filter(Boolean).join(' · ') }
    }
    case 'fork':
    case 'sink':
      return caption
  }
}

/** Of a fork's route. Empty for one plain task. */
export const tasksInWords = ({ copies = 1, background }: Route) =>
  [copies > 1 && `× ${formatNumber(copies)}`, background && 'background'].filter(Boolean).join(' ')

const WIDTH = { least: 1.25, most: 3.25 }

/** By route, for each other class that this one's jobs or tasks turn into. */
function sharesOfKin(model: Model, jobClass: JobClass): Float64Array[] {
  const kin = new Set([jobClass.id])
  const switches = model.nodes.flatMap((node) => (node.kind === 'router' && node.switch ? [node.switch] : []))
  for (const id of kin)
    for (const row of switches) for (const next of Object.keys(own(row, id) ?? {})) kin.add(next)
  return model.classes
    .filter((each) => each !== jobClass && kin.has(each.id))
    .map((each) => sharesOf(model, each).ofRoute)
}

/** By route key, for the jobs of one class. A route's width follows its flow. `only` names the routes that are wanted. */
export function routeCaptions(
  model: Model,
  jobClass: JobClass | undefined,
  analysis?: Analysis,
  only?: ReadonlySet<string>,
): Map<string, RouteCaption> {
  const shares = jobClass && sharesOf(model, jobClass).ofRoute
  const ofKin = jobClass ? sharesOfKin(model, jobClass) : []
  const visits = jobClass && own(analysis?.nodeVisits, jobClass.id)
  const flows = model.routes.map(
    ({ from, copies = 1 }, r) => (own(visits, from) ?? 0) * (shares?.[r] ?? 0) * copies,
  )
  const most = flows.reduce((top, flow) => Math.max(top, flow), 0) || 1
  const forks = new Set(model.nodes.flatMap(({ id, kind }) => (kind === 'fork' ? id : [])))
  const fanOut = new Map<string, number>()
  for (const { from } of model.routes) fanOut.set(from, (fanOut.get(from) ?? 0) + 1)

  return new Map(
    model.routes.flatMap((route, r) => {
      if (only && !only.has(routeKey(route))) return []
      const share = shares?.[r] ?? 0
      const isBranch = forks.has(route.from)
      const isByClass =
        !!route.probabilityByClass &&
        Object.values(route.probabilityByClass).every((each) => each === 0 || each === 1)
      const caption = {
        share,
        isUsed: share > 0 || ofKin.some((each) => each[r] > 0),
        isBranch,
        isBackground: isBranch && !!route.background,
        text: isBranch
          ? tasksInWords(route) || '× 1'
          : formatQuantity(share, 'fraction', { digits: share > 0.999 ? 7 : 3 }),
        isStated: statedShare(route, jobClass?.id ?? '') !== undefined,
        isObvious: isBranch
          ? !tasksInWords(route)
          : share === 1
            ? fanOut.get(route.from) === 1 || isByClass
            : share === 0 && isByClass,
        width:
          Math.round(4 * (WIDTH.least + ((WIDTH.most - WIDTH.least) * Math.max(0, flows[r])) / most)) / 4,
      }
      return [[routeKey(route), caption] as const]
    }),
  )
}

/** The labels that are worth showing, with their places. */
export const labelsOf = (captions: ReadonlyMap<string, RouteCaption>, paths: ReadonlyMap<string, Path>) =>
  [...captions].flatMap(([key, { text, isObvious }]) => {
    const position = paths.get(key)?.label
    return position && !isObvious ? { key, text, position } : []
  })
