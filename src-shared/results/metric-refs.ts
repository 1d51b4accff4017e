// Metrics by name: `db.utilization`, `jobs.p99.9`, `agents.startedWithin(20s)`, `db.batch.waitingTime`.
import { formatForEditing } from '../base/display.js'
import { ModelError } from '../base/problems.js'
import { nearNames } from '../base/suggestions.js'
import { parseQuantity, scaled, type Dimension } from '../base/units.js'
import {
  classLabel,
  WHOLE_SYSTEM,
  findClass,
  findNode,
  findRegion,
  isStation,
  nameOf,
  own,
  timeoutOf,
} from '../model/lookup.js'
import * as ranges from '../model/ranges.js'
import type { JobClass, Model, StationNode } from '../model/schema.js'
import { PERCENTILES } from './figures.js'
import { JOIN_METRICS, REGION_METRICS, STATION_METRICS, systemMetricsOf, type Metric } from './metrics.js'
import type { Result } from './result.js'

/** A figure that is read from the distribution of a time. */
export interface Tail {
  kind: 'percentile' | 'waitPercentile' | 'doneWithin' | 'startedWithin'
  /** A probability for a percentile, and otherwise a time. */
  argument: number
}

export interface MetricRef {
  name: string
  /** The id of its class or station. */
  owner: string
  ownerName: string
  isClass: boolean
  /** Where its owner is neither a class nor a station. */
  group?: 'regions' | 'joins'
  /** For a station's figure of one class. */
  classId?: string
  field: string
  tail?: Tail
  label: string
  dimension: Dimension
}

const CLASS_FIELDS = [
  'responseTime',
  'throughput',
  'jobs',
  'lossProbability',
  'attempts',
  'throughputMax',
  'responseTimeMin',
] as const
const VISIT_FIELDS = [
  'utilization',
  'responseTime',
  'waitingTime',
  'throughput',
  'jobs',
  'waitingJobs',
  'lossProbability',
  'abandonProbability',
  'waitProbability',
] as const
const STATION_FIELDS = [...VISIT_FIELDS, 'idleProbability', 'waitingTimeVariance'] as const
const STATION_CLASS_FIELDS = [...VISIT_FIELDS, 'residenceTime', 'visits', 'demand'] as const

type Owner = Pick<MetricRef, 'owner' | 'ownerName' | 'isClass' | 'classId'> & { item: JobClass | StationNode }

export const pathOf = ({ owner, classId }: Pick<Owner, 'owner' | 'classId'>) =>
  classId ? `${owner}.${classId}` : owner

function metricOf(
  { item, ...owner }: Owner,
  field: string,
  { label, dimension = 'number' }: Metric,
): MetricRef {
  // A delay's utilisation is a number of jobs.
  const isCount = item.kind === 'delay' && field === 'utilization'
  return {
    ...owner,
    name: `${pathOf(owner)}.${field}`,
    field,
    label,
    dimension: isCount ? 'number' : dimension,
  }
}

function describe({ kind, argument }: Tail): [field: string, Metric] {
  const percent = Number((100 * argument).toPrecision(12))
  const time = formatForEditing(argument, 'time')
  const field = `${kind}(${time.replace(' ', '').replace('µ', 'u')})`
  switch (kind) {
    case 'percentile':
      return [`p${percent}`, { label: `p${percent}`, hint: '', dimension: 'time' }]
    case 'waitPercentile':
      return [`waitP${percent}`, { label: `p${percent} of the wait`, hint: '', dimension: 'time' }]
    case 'doneWithin':
      return [field, { label: `Done within ${time}`, hint: '', dimension: 'fraction' }]
    case 'startedWithin':
      return [field, { label: `Started within ${time}`, hint: '', dimension: 'fraction' }]
  }
}

const tailMetric = (owner: Owner, tail: Tail): MetricRef => ({ ...metricOf(owner, ...describe(tail)), tail })

/** The name of the same metric at another percentile or time. */
export const withArgument = (metric: MetricRef & { tail: Tail }, argument: number) =>
  `${pathOf(metric)}.${describe({ ...metric.tail, argument })[0]}`

/** @throws {ModelError} if its percentile or time cannot be. */
function tailIn(field: string): Tail | undefined {
  const [, wait, percent] = /^(?:p|(waitP))(\d+(?:\.\d+)?)$/i.exec(field) ?? []
  if (percent) {
    const argument = scaled(Number(percent), 0.01)
    if (!(argument > 0 && argument < 1))
      throw new ModelError(
        `"${field}" is not a percentile: it must lie between 0 and 100, as p95 or p99.9 does.`,
      )
    return { kind: wait ? 'waitPercentile' : 'percentile', argument }
  }
  const [, kind, time] = /^(doneWithin|startedWithin) *\((.*)\)$/.exec(field) ?? []
  if (!kind) return undefined
  const argument = parseQuantity(time, 'time')
  const fault = ranges.notNegative(argument)
  if (fault) throw new ModelError(`The time in "${field}" ${fault}.`)
  return { kind: kind as Tail['kind'], argument }
}

/** Its plain figures, and one or more of each kind of tail. */
function metricsOfOwner(owner: Owner): MetricRef[] {
  const { item, isClass, classId } = owner
  const [first, ...rest] = isClass
    ? CLASS_FIELDS.map((field) => metricOf(owner, field, systemMetricsOf([item])[field]))
    : (classId ? STATION_CLASS_FIELDS : STATION_FIELDS).map((field) =>
        metricOf(owner, field, STATION_METRICS[field]),
      )
  const tails: Tail[] = [
    ...Object.values(PERCENTILES).map((argument) => ({ kind: 'percentile' as const, argument })),
    { kind: 'doneWithin', argument: 1 },
    ...(isClass
      ? []
      : ([
          { kind: 'waitPercentile', argument: 0.95 },
          { kind: 'startedWithin', argument: 20 },
        ] as const)),
  ]
  const timed = tails.map((tail) => tailMetric(owner, tail))
  return isClass ? [first, ...timed, ...rest] : [first, ...rest, ...timed]
}

/** Those of a region or a join. */
function groupMetricsAt(model: Model, id: string): MetricRef[] {
  const [region, node] = [findRegion(model, id), findNode(model, id)]
  const item = region ?? (node?.kind === 'join' ? node : undefined)
  if (!item) return []
  const group = region ? 'regions' : 'joins'
  return Object.entries(region ? REGION_METRICS : JOIN_METRICS)
    .filter(([field]) => field !== 'limit')
    .map(([field, { label, dimension = 'number' }]) => {
      return {
        name: `${id}.${field}`,
        owner: id,
        ownerName: nameOf(item),
        isClass: false,
        group,
        field,
        label,
        dimension,
      }
    })
}

/** Any class or station can be asked for these, but they are on offer only where they can be other than 0 or 1. */
function isOffered(model: Model, { field, owner }: MetricRef): boolean {
  if (field === 'attempts') return model.classes.some(timeoutOf)
  const node = findNode(model, owner)
  return (
    field !== 'abandonProbability' || (node?.kind === 'queue' && !!(node.patience ?? node.patienceByClass))
  )
}

function ownerOf(model: Model, item: JobClass | StationNode, jobClass?: JobClass): Owner {
  const isClass = item.kind === 'open' || item.kind === 'closed'
  const name = isClass ? classLabel(model, item) : nameOf(item)
  const ownerName = jobClass ? `${name} · ${nameOf(jobClass)}` : name
  return { item, owner: item.id, ownerName, isClass, ...(jobClass && { classId: jobClass.id }) }
}

/** Each class, station, region and join and, with several classes, each pair. */
export function metricOwnersOf(model: Model): { path: string; name: string }[] {
  const { classes, nodes, regions = [] } = model
  const stations = nodes.filter(isStation)
  const pairs =
    classes.length > 1 ? stations.flatMap((node) => classes.map((each) => ownerOf(model, node, each))) : []
  const items = [...stations, ...regions, ...nodes.filter(({ kind }) => kind === 'join')]
  return [
    ...classes.map((each) => ({ path: each.id, name: classLabel(model, each) })),
    ...items.map((item) => ({ path: item.id, name: nameOf(item) })),
    ...pairs.map((owner) => ({ path: pathOf(owner), name: owner.ownerName })),
  ]
}

function findOwner(model: Model, name: string): Owner | undefined {
  const [id, second, third] = name.split('.')
  const node = findNode(model, id)
  if (node && isStation(node))
    return ownerOf(model, node, third === undefined ? undefined : findClass(model, second))
  const jobClass = findClass(model, id)
  return jobClass && ownerOf(model, jobClass)
}

/** Those on offer for a class, a station or `STATION.CLASS`. */
export function metricsAt(model: Model, path: string): MetricRef[] {
  const owner = findOwner(model, `${path}.`)
  return owner
    ? metricsOfOwner(owner).filter((metric) => isOffered(model, metric))
    : groupMetricsAt(model, path)
}

/** "Database: utilisation" */
export const metricLabel = ({ ownerName, field, label }: MetricRef) =>
  `${ownerName}: ${ownerName === WHOLE_SYSTEM && field === 'jobs' ? 'jobs present' : label.toLowerCase()}`

/** @throws {ModelError} listing the near ones. */
export function findMetric(model: Model, given: string): MetricRef {
  const name = given
    .trim()
    .replace(/\.(percentiles|estimatedPercentiles|bounds|classes)\.(?=.)/, (whole, part: string) =>
      findClass(model, part) ? whole : '.',
    )
    .replace(/\.utilisation$/, '.utilization')
  const owner = findOwner(model, name)
  const tail = owner && tailIn(name.slice(pathOf(owner).length + 1))
  if (owner && tail) {
    if (!owner.isClass || tail.kind === 'percentile' || tail.kind === 'doneWithin')
      return tailMetric(owner, tail)
    throw new ModelError(
      `"${name}" is about the wait at one station. Put the station's id in place of "${owner.owner}".`,
    )
  }
  const ofGroup = groupMetricsAt(model, name.split('.')[0])
  const offered = owner
    ? metricsOfOwner(owner)
    : ofGroup.length
      ? ofGroup
      : [...model.classes, ...model.nodes.filter(isStation)].flatMap((item) =>
          metricsOfOwner(ownerOf(model, item)),
        )
  const found = offered.find((metric) => metric.name === name)
  if (found) return found
  const near = nearNames(
    name,
    offered.map((metric) => metric.name),
  )
  throw new ModelError(`The model has no metric "${given.trim()}".${near}`)
}

/** What a headline shows of each class. */
export const mainMetrics = (model: Model, fields = ['throughput', 'responseTime', 'p95']) =>
  model.classes.flatMap(({ id }) => fields.map((field) => findMetric(model, `${id}.${field}`)))

/** Whether its place is a result's `metrics`, which holds only what was asked for, and not its `classes` or `stations`. */
export const isOnRequest = ({ classId, tail, field }: MetricRef) =>
  !!classId || (!!tail && !Object.hasOwn(PERCENTILES, field))

/** The leaf of a result, or of a tree of the same shape, that holds a metric. Estimates are passed over. */
export function leafOf(tree: MetricTree, metric: MetricRef): unknown {
  const { name, owner, isClass, group, field } = metric
  if (isOnRequest(metric)) return own(tree.metrics, name)
  if (group) return own(own(tree[group], owner) as Record<string, unknown> | undefined, field)
  const figures = own(isClass ? tree.classes : tree.stations, owner)
  const places = [figures, figures?.percentiles, figures?.bounds] as (Record<string, unknown> | undefined)[]
  return places.map((place) => own(place, field)).find((leaf) => leaf !== undefined)
}

type Branch = Record<string, { percentiles?: object; bounds?: object } | undefined>
interface MetricTree {
  classes?: Branch
  stations?: Branch
  regions?: Record<string, object | undefined>
  joins?: Record<string, object | undefined>
  metrics?: Record<string, unknown>
}

/** The formulas' rough value, where a result has no better one. */
export function estimateOf(result: Result, metric: MetricRef): number | undefined {
  if (isOnRequest(metric)) return own(result.estimatedMetrics, metric.name)
  const figures = metric.isClass ? own(result.classes, metric.owner) : own(result.stations, metric.owner)
  return own<number>({ ...figures?.estimatedPercentiles }, metric.field)
}

export const isLoss = (field: string) => field === 'lossProbability' || field === 'abandonProbability'

/** Null where it is unbounded or the model is saturated; undefined where the method cannot give it. */
export function metricValue(result: Result, metric: MetricRef): number | null | undefined {
  const leaf = leafOf(result, metric) as number | null | undefined
  if (leaf !== undefined) return leaf
  const { owner, isClass, classId, field } = metric
  const figures = isClass ? own(result.classes, owner) : own(result.stations, owner)
  if (result.status === 'saturated' || figures?.responseTime === null) return null
  if (field === 'attempts') return 1
  return isLoss(field) && !classId ? 0 : estimateOf(result, metric)
}

/** Whether it takes more than the means. */
export const needsDistributions = ({ tail, field }: MetricRef) =>
  !!tail || ['waitingTimeVariance', 'waitProbability', 'idleProbability'].includes(field)
