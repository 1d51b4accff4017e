// The error of a class's estimated percentiles, against simulation.
import type { Percentiles } from '../src-shared/index.js'
import { FAMILIES, type Family } from './families.js'
import { printTable } from './measure.js'
import { compareFamily, errorCell, isComparable, type Comparison } from './references.js'

const FIELDS: (keyof Percentiles)[] = ['p50', 'p95', 'p99']

/** Their means are exact or nearly so, so the error is the estimate's own. */
const SEPARABLE: Family[] = [
  ['Open, separable', { classes: ['open'] }],
  ['Open, separable, a loop of busy queues', { classes: ['open'], loop: 'busy' }],
  ['Closed, separable', { classes: ['closed'] }],
]

/** By class: the relative error in each of `FIELDS`, and then in p95 over the mean. */
function errorsOf({ solved, simulated }: Comparison): number[][] {
  return Object.entries(solved.classes).flatMap(([id, { responseTime, estimatedPercentiles }]) => {
    const { responseTime: mean, percentiles } = simulated.classes[id]
    if (!responseTime || !mean || !percentiles || !estimatedPercentiles) return []
    const ratioOf = (field: keyof Percentiles) => estimatedPercentiles[field] / percentiles[field]
    return [[...FIELDS.map(ratioOf), ratioOf('p95') / (responseTime / mean)].map((ratio) => ratio - 1)]
  })
}

export function measurePercentiles(): void {
  const measure = (firstSeed: number) => (family: Family, at: number) => ({
    name: family[0],
    errors: compareFamily(family, firstSeed + at)
      .filter(isComparable)
      .flatMap(errorsOf),
  })
  const measured = [...SEPARABLE.map(measure(300)), ...FAMILIES.map(measure(100))]
  const all = { name: 'All', errors: measured.flatMap(({ errors }) => errors) }
  const columns = [...FIELDS, 'p95 ÷ mean']
  printTable('Estimated percentiles against simulation: mean error (worst)', [
    ['Family', 'Classes', ...columns],
    ...[...measured, all].map(({ name, errors }) => [
      name,
      String(errors.length),
      ...columns.map((_, at) => errorCell(errors.map((each) => each[at]))),
    ]),
  ])
}
