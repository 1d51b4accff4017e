// JMVA's models: classes with visits, on stations that are separable by definition.
import type { Problem } from '../../base/problems.js'
import { emptyModel, patched } from '../../model/edits/edits.js'
import { findClass, findNode } from '../../model/lookup.js'
import type { JobClass, Model, ModelNode, QueueNode, Service, StationNode } from '../../model/schema.js'
import type { Imported } from '../imported.js'
import type { XmlNode } from '../xml.js'
import { approximationsOf, ARRIVALS, referenceWarning } from './jmva-figures.js'
import { Labels } from './labels.js'
import { withWhatIf, type WhatIf } from './what-if.js'

const WHAT_IFS: [RegExp, WhatIf['kind']][] = [
  [/mix/i, 'mix'],
  [/customer/i, 'population'],
  [/arrival/i, 'rate'],
  [/demand/i, 'demand'],
]

/** One time for all classes where they agree, which is how a person would write it. */
export function servedBy(
  services: [classId: string, Service][],
): Pick<StationNode, 'service' | 'serviceByClass'> {
  const isCommon = services.every(([, service]) => JSON.stringify(service) === JSON.stringify(services[0][1]))
  return !services.length
    ? {}
    : isCommon
      ? { service: services[0][1] }
      : { serviceByClass: Object.fromEntries(services) }
}

function entryFor(station: XmlNode, group: string, className: string): XmlNode {
  const entry = station.first(group)?.children.find((child) => child.get('customerclass') === className)
  if (!entry)
    throw station.fault(
      `has no ${group === 'visits' ? 'visits' : 'service time'} for the class "${className}".`,
    )
  return entry
}

/** From each class's times with 1, 2, … jobs present. Undefined if the classes do not speed up alike. */
function speedupsOf(lists: number[][]): number[] | undefined {
  const [first = [1], ...others] = lists
    .filter((times) => times.some(Boolean))
    .map((times) => times.map((time) => times[0] / time))
  const isAlike = others.every(
    (ratios) =>
      ratios.length === first.length && ratios.every((ratio, n) => Math.abs(ratio / first[n] - 1) < 1e-9),
  )
  return isAlike && first.every((ratio) => ratio > 0 && ratio < Infinity)
    ? first.slice(
        0,
        1 +
          Math.max(
            0,
            first.findLastIndex((ratio, n) => ratio !== first[n - 1]),
          ),
      )
    : undefined
}

export function readJmva(root: XmlNode, title: string | undefined): Imported {
  const [classNodes, stationNodes] = ['classes', 'stations'].map(
    (group) => root.first('parameters', group)?.children ?? [],
  )
  if (!classNodes.length || !stationNodes.length)
    throw root.fault('needs <classes> and <stations> under <parameters>.')
  const labels = new Labels(root, [...stationNodes, ...classNodes])
  const [stationLabels, classLabels] = [
    labels.label(stationNodes, 'station'),
    labels.label(classNodes, 'class'),
  ]
  const [classList, stationList] = [[...classLabels], [...stationLabels.values()]]
  const [warnings, unsupported]: Problem[][] = [[], []]

  const stations = stationNodes.map((node, k): ModelNode => {
    if (!/^(delay|li|ld)station$/.test(node.tag)) throw node.fault('is not a kind of station that JMVA has.')
    const lists = classList.map(([name]) => {
      const entry = entryFor(node, 'servicetimes', name)
      return (node.tag === 'ldstation' ? entry.text.replace(/;\s*$/, '').split(';') : [entry.text]).map(
        (text) => entry.number(text),
      )
    })
    const common = {
      ...stationList[k],
      ...servedBy(classList.map(([, { id }], c) => [id, { mean: lists[c][0] }])),
    }
    if (node.tag === 'delaystation')
      return { ...common, kind: 'delay', ...(labels.thinkers.has(node.need('name')) && { think: true }) }
    const servers = node.number(node.get('servers') ?? '1')
    const speedups = lists.some((times) => times.length > 1) ? speedupsOf(lists) : undefined
    if (lists.some((times) => times.length > 1) && (!speedups || servers > 1))
      unsupported.push({
        message: `"${node.need('name')}": service times that depend on the load in a way that speed-ups cannot express.`,
        node: common.id,
      })
    return patched<QueueNode>(
      { ...common, kind: 'queue', discipline: 'ps' },
      { servers: servers === 1 ? undefined : servers, speedups: servers > 1 ? undefined : speedups },
    )
  })

  const sources: ModelNode[] = []
  const classes = classNodes.map((node, c): JobClass => {
    const [name, label] = classList[c]
    const visits = Object.fromEntries(
      stationNodes.map((station, k) => [stationList[k].id, entryFor(station, 'visits', name).number()]),
    )
    if (node.get('priority') !== classNodes[0].get('priority'))
      unsupported.push({ message: `The class "${name}": a priority.` })
    const stated = root
      .all('parameters', 'ReferenceStation', 'Class')
      .find((each) => each.get('name') === name)
      ?.get('refStation')
    const reference = stationLabels.get(stated ?? '') ?? stationList[0]
    if (stated !== ARRIVALS || stationLabels.has(stated))
      warnings.push(...referenceWarning(label, reference, visits[reference.id]))
    if (node.tag === 'closedclass')
      return { ...label, kind: 'closed', population: node.number(node.need('population')), visits }
    if (node.tag !== 'openclass') throw node.fault('is neither an open nor a closed class.')
    sources.push({
      id: labels.fresh(`${label.id}-in`),
      kind: 'source',
      name,
      class: label.id,
      rate: node.number(node.need('rate')),
    })
    return { ...label, kind: 'open', visits }
  })

  const model = patched<Model>(
    { ...emptyModel(), classes, nodes: [...sources, ...stations] },
    { name: title, notes: root.first('description')?.text.trim() || undefined },
  )
  warnings.push(...approximationsOf(model))
  const analysis = root.first('whatIf')
  if (!analysis) return { model, warnings, unsupported }
  const whatIf = {
    title: analysis.need('type'),
    kind: WHAT_IFS.find(([pattern]) => pattern.test(analysis.need('type')))?.[1],
    jobClass: findClass(model, classLabels.get(analysis.get('className') ?? '')?.id),
    station: findNode(model, stationLabels.get(analysis.get('stationName') ?? '')?.id),
    values: analysis
      .need('values')
      .split(';')
      .filter(Boolean)
      .map((text) => analysis.number(text)),
  }
  return { model: withWhatIf(model, whatIf, warnings), warnings, unsupported }
}
