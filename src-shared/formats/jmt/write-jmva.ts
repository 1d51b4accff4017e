// A model as JMVA takes it: visits and mean times.
import { el, xmlText, type Element } from '../../base/markup.js'
import { ModelError, type Problem } from '../../base/problems.js'
import { LIMITS, pastLimit } from '../../model/limits.js'
import { isStation, quoted } from '../../model/lookup.js'
import type { Model } from '../../model/schema.js'
import { ANY_CLASSES, SEPARABLE, unhandled, uses } from '../../network/features.js'
import { networkOf, type Network, type Workload } from '../../network/network.js'
import { rateWith } from '../../network/station.js'
import type { Exported } from '../imported.js'
import { approximationsOf, ARRIVALS, isOnce, referenceWarning } from './jmva-figures.js'
import { extrasOf, uniqueNames } from './labels.js'

export const SCHEMA_INSTANCE = { 'xmlns:xsi': 'http://www.w3.org/2001/XMLSchema-instance' }

/** @throws {ModelError} if Sojourn could not open the file again. */
export function fileText(root: Element, { nodes, routes }: Model): string {
  const text = xmlText(root)
  const counts = [
    ['Bytes', new TextEncoder().encode(text).length, LIMITS.fileBytes],
    ['Nodes', nodes.length, LIMITS.nodes],
    ['Routes', routes.length, LIMITS.routes],
  ] as const
  for (const [what, count, limit] of counts)
    if (count > limit)
      throw new ModelError(
        `The JMT file would be too large to open again. ${pastLimit(what, count, limit)} Export a model with fewer nodes or classes.`,
      )
  return text
}

/** What neither of JMT's formats has a place for. */
export function commonLosses(model: Model): Problem[] {
  const thinkers = model.nodes.filter((node) => node.kind === 'delay' && node.think)
  const hasPlan =
    !!(model.goals ?? model.sweeps ?? model.scenarios) ||
    model.nodes.some((node) => isStation(node) && 'cost' in node)
  return [
    ...thinkers.map((node) => ({
      message: `JMT counts the think time at ${quoted(node)} in its system response time.`,
      node: node.id,
    })),
    ...(model.timeline ? [{ message: 'JMT has no timeline, so the file holds the steady state.' }] : []),
    ...(hasPlan ? [{ message: 'Goals, sweeps, scenarios and costs do not carry over.' }] : []),
  ]
}

/** The index of the station at which JMVA counts a closed class's cycles: one visited once in each, if there is any. */
function referenceOf({ stations }: Network, { jobClass, visits }: Workload): number {
  const own = stations.findIndex(({ id }) => jobClass.kind === 'closed' && id === jobClass.reference)
  const once = [own, ...stations.keys()].find((k) => k >= 0 && isOnce(visits[k]))
  return (
    once ??
    Math.max(
      0,
      visits.findIndex((count) => count > 0),
    )
  )
}

/** @throws {ModelError} if the model has errors, since its visits are then unknown. */
export function writeJmva(original: Model): Exported {
  const network = networkOf(original)
  const { model } = network
  if (uses(network, 'switching'))
    throw new ModelError('JMVA has no class switching. Export the model for JSIMgraph instead.')
  const { stations, workloads } = network
  const name = uniqueNames(model)
  const warnings = [
    ...unhandled(network, [...SEPARABLE, ...ANY_CLASSES]).map(({ message, node }) => ({
      message: `${message} JMVA cannot hold that, so its results will differ.`,
      node,
    })),
    ...approximationsOf(model),
    ...commonLosses(original),
  ]
  if (model.routes.length)
    warnings.push({ message: 'JMVA keeps the visits that the routes give, not the routes or the drawing.' })
  const hasOpen = workloads.some(({ isOpen }) => isOpen)
  const population = workloads.reduce((jobs, { isOpen, load }) => jobs + (isOpen ? 0 : load), 0)

  const stationElements = stations.map((station, k) => {
    const { id, node, isDelay, servers, speedups } = station
    if (speedups && (hasOpen || workloads.length > 1))
      warnings.push({
        message: `JMVA solves speed-ups such as those of ${quoted(node)} only for one closed class.`,
        node: id,
      })
    const length = speedups ? Math.max(speedups.length, population, 2) : 1
    // JMVA's first entry is the time of a lone job, so a first speed-up other than 1 goes into it.
    const timesOf = (mean: number) =>
      Array.from({ length }, (_, n) => (speedups ? mean / rateWith(station, n + 1) : mean)).join(';')
    return el(
      isDelay ? 'delaystation' : speedups ? 'ldstation' : 'listation',
      { name: name(id), servers: isDelay ? undefined : servers },
      el(
        'servicetimes',
        {},
        workloads.map((each) =>
          el(
            speedups ? 'servicetimes' : 'servicetime',
            { customerclass: name(each.id) },
            timesOf(each.service[k]),
          ),
        ),
      ),
      el(
        'visits',
        {},
        workloads.map((each) => el('visit', { customerclass: name(each.id) }, String(each.visits[k]))),
      ),
    )
  })
  const classElements = workloads.map(({ id, isOpen, load }) =>
    isOpen
      ? el('openclass', { name: name(id), rate: load })
      : el('closedclass', { name: name(id), population: load }),
  )
  const references = workloads.map((workload) => {
    if (workload.isOpen) return el('Class', { name: name(workload.id), refStation: ARRIVALS })
    const k = referenceOf(network, workload)
    warnings.push(...referenceWarning(workload.jobClass, stations[k].node, workload.visits[k]))
    return el('Class', { name: name(workload.id), refStation: name(stations[k].id) })
  })
  const root = el(
    'model',
    { ...SCHEMA_INSTANCE, 'xsi:noNamespaceSchemaLocation': 'JMTmodel.xsd' },
    extrasOf(model, name),
    !!model.notes && el('description', {}, model.notes),
    el(
      'parameters',
      {},
      el('classes', { number: workloads.length }, classElements),
      el('stations', { number: stations.length }, stationElements),
      el('ReferenceStation', { number: workloads.length }, references),
    ),
    el(
      'algParams',
      {},
      el('algType', { maxSamples: 10_000, name: 'MVA', tolerance: '1.0E-7' }),
      el('compareAlgs', { value: 'false' }),
    ),
  )
  return { text: fileText(root, model), warnings }
}
