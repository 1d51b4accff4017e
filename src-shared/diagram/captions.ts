// What the drawing says about each node and route.
import { formatNumber, formatQuantity, plural } from '../base/display.js'
import type { Analysis } from '../evaluation/analysis.js'
import { batchMoments, isStation, nameOf, own, routeKey } from '../model/lookup.js'
import type { JobClass, Model, ModelNode, NodeKind, Route, StationNode } from '../model/schema.js'
import { sharesOf, statedShare } from '../model/shares.js'
import { kendallName } from '../network/kendall.js'
import { stationTag } from '../results/figures.js'
import type { Result } from '../results/result.js'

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
  text: string
  /** Whether the user gave the share, or it is what the siblings leave. */
  isStated: boolean
  /** A lone route that takes every job needs no label. */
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
  const type = [kendallName(model, node), visits !== undefined && plural(visits, 'visit')]
    .filter(Boolean)
    .join(' · ')
  const servers = node.kind === 'queue' ? Math.max(1, Math.round(node.servers ?? 1)) : undefined
  const station = own(result?.stations, node.id)
  const marks = node.kind === 'queue' && {
    hasPatience: !!(node.patience ?? node.patienceByClass),
    hasPriorities: !!node.priorities,
  }
  if (!result || !station) return { type, servers, ...marks }

  const { utilization, jobs, responseTime, waitingJobs } = station
  const load =
    node.kind === 'queue'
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
  if (node.kind === 'source') {
    const [batch] = batchMoments(node)
    const size = batch > 1 ? ` × ${formatNumber(batch, 3)}` : ''
    return { ...caption, figures: formatQuantity(node.rate, 'rate', model) + size }
  }
  if (node.kind === 'router' && node.switch) return { ...caption, figures: 'New class' }
  if (node.kind === 'join') {
    const time = own(result?.joins, node.id)?.responseTime
    const parts = [
      node.waitFor && `First ${node.waitFor}`,
      time && formatQuantity(time, 'time', { ...model, digits: 3 }),
    ]
    return { ...caption, figures: parts.filter(Boolean).join(' · ') }
  }
  return isStation(node) ? { ...caption, ...stationCaption(model, node, jobClass, result) } : caption
}

/** Of a fork's route. Empty for one plain task. */
export const tasksInWords = ({ copies = 1, background }: Route) =>
  [copies > 1 && `× ${formatNumber(copies)}`, background && 'background'].filter(Boolean).join(' ')

const WIDTH = { least: 1.25, most: 3.25 }

/** By route key, for the jobs of one class. A route's width follows its flow. */
export function routeCaptions(
  model: Model,
  jobClass: JobClass | undefined,
  analysis?: Analysis,
): Map<string, RouteCaption> {
  const shares = jobClass && sharesOf(model, jobClass).ofRoute
  const visits = jobClass && own(analysis?.nodeVisits, jobClass.id)
  const flows = model.routes.map(
    ({ from, copies = 1 }, r) => (own(visits, from) ?? 0) * (shares?.[r] ?? 0) * copies,
  )
  const most = flows.reduce((top, flow) => Math.max(top, flow), 0) || 1
  const forks = new Set(model.nodes.flatMap(({ id, kind }) => (kind === 'fork' ? id : [])))
  const fanOut = new Map<string, number>()
  for (const { from } of model.routes) fanOut.set(from, (fanOut.get(from) ?? 0) + 1)

  return new Map(
    model.routes.map((route, r) => {
      const share = shares?.[r] ?? 0
      const isBranch = forks.has(route.from)
      const caption = {
        share,
        isBranch,
        isBackground: isBranch && !!route.background,
        text: isBranch
          ? tasksInWords(route) || '× 1'
          : formatQuantity(share, 'fraction', { digits: share > 0.999 ? 7 : 3 }),
        isStated: statedShare(route, jobClass?.id ?? '') !== undefined,
        isObvious: isBranch ? !tasksInWords(route) : share === 1 && fanOut.get(route.from) === 1,
        width:
          Math.round(4 * (WIDTH.least + ((WIDTH.most - WIDTH.least) * Math.max(0, flows[r])) / most)) / 4,
      }
      return [routeKey(route), caption]
    }),
  )
}
