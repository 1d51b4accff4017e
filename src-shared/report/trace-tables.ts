// What traces held, and how well the model agrees with them.
import { formatQuantity } from '../base/display.js'
import { shortList } from '../base/suggestions.js'
import type { Agreement } from '../estimation/traces/agreement.js'
import type { TracedService } from '../estimation/traces/services.js'
import type { Metric } from '../results/metrics.js'
import { tableOf, type Table } from './tables.js'

const time = (label: string, hint: string): Metric => ({ label, hint, dimension: 'time' })

const SERVICE_COLUMNS = {
  calls: { label: 'Calls', hint: 'For one request, on average.', dimension: 'number' },
  ownTime: time(
    'Own time',
    'Of one call, without the calls that it makes. It includes the waiting, and the network to those it calls.',
  ),
  operations: { label: 'Operations', hint: 'The commonest first.' },
} satisfies Record<string, Metric>

export function serviceTable(services: TracedService[]): Table {
  const rows = services.map(({ name, calls, ownTime, operations, isSeenFromClient }) => ({
    id: name,
    name: isSeenFromClient ? `${name} (seen by its clients)` : name,
    cells: { calls, ownTime, operations: shortList(operations, 3) },
  }))
  return tableOf('Service', SERVICE_COLUMNS, rows)
}

const AGREEMENT_COLUMNS = {
  measured: time('Measured', 'Of the root spans.'),
  modelled: time('Model', 'At the measured load.'),
  difference: { label: 'Difference', hint: 'Of the model from the traces.' },
} satisfies Record<string, Metric>

const FIGURES = { mean: 'Mean', p50: 'p50', p95: 'p95' } as const
/** Past these shares, a difference is pointed out. */
const CLOSE = { mean: 0.05, p50: 0.15, p95: 0.15 }

function differenceInWords(share: number): string {
  if (Math.abs(share) < 0.0005) return 'None'
  return `${share > 0 ? '+' : '−'}${formatQuantity(Math.abs(share), 'fraction', { digits: 2 })}`
}

export function agreementTable(agreements: Agreement[]): Table {
  const rows = agreements.flatMap(({ id, name, ...times }) =>
    (Object.keys(FIGURES) as (keyof typeof FIGURES)[]).map((key) => {
      const [measured, modelled] = [times.measured[key], times.modelled[key]]
      const share = modelled === null || !measured ? undefined : modelled / measured - 1
      return {
        id: `${id}.${key}`,
        name: agreements.length > 1 ? `${name}: ${FIGURES[key].toLowerCase()}` : FIGURES[key],
        tag: modelled === null ? 'Saturated' : Math.abs(share ?? 0) > CLOSE[key] ? 'Differs' : undefined,
        cells: { measured, modelled, difference: share === undefined ? null : differenceInWords(share) },
      }
    }),
  )
  return tableOf('Response time', AGREEMENT_COLUMNS, rows)
}
