// A model's inputs as tables.
import { formatQuantity } from '../model/display.js'
import { KIND_NAMES } from '../model/edits.js'
import { arrivalRateOf, findNode, nameOf, own } from '../model/lookup.js'
import type { JobClass, Model } from '../model/schema.js'
import { sharesOf } from '../model/shares.js'
import type { Analysis } from '../solver/analysis.js'
import { STATION_METRICS, type Metric } from './metrics.js'
import { tableOf, type Table } from './tables.js'

const WORKLOAD_METRICS = {
  kind: { label: 'Workload', hint: 'Open jobs arrive and leave; closed ones circulate.' },
  rate: { label: 'Arrival rate', dimension: 'rate', hint: 'How many jobs arrive in a unit of time.' },
  population: { label: 'Population', dimension: 'number', hint: 'How many jobs circulate.' },
  reference: { label: 'Completes at', hint: 'The node at which one visit counts as one completion.' },
} satisfies Record<string, Metric>

export function workloadTable(model: Model): Table {
  const rows = model.classes.map((jobClass) => {
    const reference =
      jobClass.kind === 'closed' && !jobClass.visits ? findNode(model, jobClass.reference) : undefined
    const cells =
      jobClass.kind === 'open'
        ? { kind: 'Open', rate: arrivalRateOf(model, jobClass.id) }
        : { kind: 'Closed', population: jobClass.population, reference: reference && nameOf(reference) }
    return { id: jobClass.id, name: nameOf(jobClass), cells }
  })
  return tableOf('Class', WORKLOAD_METRICS, rows)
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
      const chance = share < 1 ? ` (${formatQuantity(share, 'fraction', { digits: 6 })})` : ''
      if (share > 0) rows.get(from)?.ways[c].push(`${rows.get(to)?.name}${chance}`)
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
    .filter(({ kind }) => kind !== 'sink' && (!jobClass.visits || kind === 'queue' || kind === 'delay'))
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
