// What the drawing says about each node and route.
import { formatQuantity, plural } from '../base/display.js'
import type { Analysis } from '../evaluation/analysis.js'
import { isStation, nameOf, own, routeKey } from '../model/lookup.js'
import type { JobClass, Model, ModelNode, NodeKind, StationNode } from '../model/schema.js'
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
}

export interface RouteCaption {
  share: number
  text: string
  /** Whether the user gave the share, or it is what the siblings leave. */
  isStated: boolean
  /** A lone route that takes every job needs no label. */
  isObvious: boolean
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
  if (!result || !station) return { type, servers }

  const { utilization, jobs, responseTime, waitingJobs } = station
  const load =
    node.kind === 'queue'
      ? formatQuantity(utilization, 'fraction', display)
      : jobs !== null && plural(jobs, 'job', 'jobs', 3)
  const time = responseTime !== null && formatQuantity(responseTime, 'time', display)
  const caption = {
    type,
    servers,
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
  if (node.kind === 'source') return { ...caption, figures: formatQuantity(node.rate, 'rate', model) }
  return isStation(node) ? { ...caption, ...stationCaption(model, node, jobClass, result) } : caption
}

const WIDTH = { least: 1.25, most: 3.25 }

/** By route key, for the jobs of one class. A route's width follows its flow. */
export function routeCaptions(
  model: Model,
  jobClass: JobClass | undefined,
  analysis?: Analysis,
): Map<string, RouteCaption> {
  const shares = jobClass && sharesOf(model, jobClass).ofRoute
  const visits = jobClass && own(analysis?.nodeVisits, jobClass.id)
  const flows = model.routes.map(({ from }, r) => (own(visits, from) ?? 0) * (shares?.[r] ?? 0))
  const most = flows.reduce((top, flow) => Math.max(top, flow), 0) || 1
  const fanOut = new Map<string, number>()
  for (const { from } of model.routes) fanOut.set(from, (fanOut.get(from) ?? 0) + 1)

  return new Map(
    model.routes.map((route, r) => {
      const share = shares?.[r] ?? 0
      const caption = {
        share,
        text: formatQuantity(share, 'fraction', { digits: share > 0.999 ? 7 : 3 }),
        isStated: statedShare(route, jobClass?.id ?? '') !== undefined,
        isObvious: share === 1 && fanOut.get(route.from) === 1,
        width:
          Math.round(4 * (WIDTH.least + ((WIDTH.most - WIDTH.least) * Math.max(0, flows[r])) / most)) / 4,
      }
      return [routeKey(route), caption]
    }),
  )
}
