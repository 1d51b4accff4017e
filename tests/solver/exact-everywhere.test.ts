// Whatever is called exact must agree with the simulator, also in a loop, and before, behind and beside other features.
import { expect, test } from 'vitest'
import { orFault } from '../../src-shared/base/problems.js'
import { networkOf } from '../../src-shared/network/network.js'
import { findMetric } from '../../src-shared/results/metric-refs.js'
import { solveByFormula } from '../../src-shared/solver/solve.js'
import { assembled, BY_CLASS, LAYOUTS, PARTS, WORKLOADS } from '../support/parts.js'
import { simulate } from '../support/simulation.js'

const OF_QUEUE = ['waitP90', 'startedWithin(1s)', 'x.p90', 'x.waitingTime', 'x.waitProbability']
/** Where jobs are lost, a formula counts the visits of those that complete, and the simulator those of all. */
const OF_SURVIVORS = ['visits', 'demand', 'residenceTime']

/** The figures that lie more than `widths` half-widths from the simulated ones. */
function missesOf(solved, simulated, intervals, widths, skipped): string[] {
  return Object.entries<object>(intervals).flatMap(([key, interval]) => {
    const [claimed, found] = [solved[key], simulated[key]]
    if (claimed === undefined || claimed === null || skipped.includes(key)) return []
    if (!Array.isArray(interval))
      return missesOf(claimed, found, interval, widths, skipped).map((miss) => `${key}.${miss}`)
    const half = Math.max(interval[1] - found, found - interval[0])
    const isMissed = Math.abs(claimed - found) > widths * half + 0.004 * claimed + 1e-6
    return isMissed ? [`${key} is ${claimed}, not ${found} ± ${half}`] : []
  })
}

/** Undefined if the model has no exact solution. A brief run clears most figures, and a long one judges the rest. */
function checked(each, effort) {
  const network = orFault(() => networkOf(each)).value
  if (!network) return undefined
  const names = network.stations.flatMap(({ id, isDelay }) =>
    isDelay ? [] : OF_QUEUE.map((field) => `${id}.${field}`),
  )
  const metrics = [...names, 'x.doneWithin(4s)'].map((name) => findMetric(each, name))
  const isExact = orFault(() => solveByFormula(network, { effort, percentiles: 'none' })).value?.result.exact
  const result = isExact && solveByFormula(network, { effort, metrics, percentiles: 'all' }).result
  if (!result || result.status !== 'solved') return undefined
  const isLossy = Object.values(result.classes).some(({ lossProbability }) => lossProbability)
  const skipped = [...Object.keys(result.estimatedMetrics ?? {}), ...(isLossy ? OF_SURVIVORS : [])]
  const missesAfter = (maxVisits, seed, widths) => {
    const simulated = simulate(each, { metrics, maxVisits, seed, precision: 0.001 })
    return missesOf(result, simulated, simulated.intervals, widths, skipped)
  }
  return {
    method: result.method,
    misses: missesAfter(10_000, 1, 1.8).length ? missesAfter(200_000, 2, 2.5) : [],
  }
}

const JACKSON = ['Jackson network', 'Jackson network, by branches', 'Nelson and Tantawi’s formula']

test.each([
  [
    'poisson',
    [
      ...JACKSON,
      'Pollaczek-Khinchine formula',
      'Birth-death process',
      'Erlang A',
      'Truncated product form',
      'Markov chain',
    ],
  ],
  ['batches', ['M[X]/G/1 formula']],
  ['regular', ['Takács’s G/M/m formula']],
  ['closed', ['Mean value analysis', 'Convolution']],
  ['twoClasses', ['BCMP network', 'BCMP network, by chains', 'Cobham’s formula']],
  ['batchesAndPoisson', ['M[X]/G/1 formula']],
  ['mixed', ['Mean value analysis', 'Convolution']],
])('exact figures hold in every layout for the workload %s', (workload, expectedMethods) => {
  const parts = Object.keys({ ...PARTS, ...(WORKLOADS[workload][0].length > 1 && BY_CLASS) })
  const methods = new Set()
  // Each part stands before a delay, which keeps most formulas exact, and in each layout beside another part in turn.
  for (const [at, part] of parts.entries())
    for (const [turn, layout] of Object.keys(LAYOUTS).entries()) {
      const isLoop = layout.toLowerCase().includes('loop')
      const other =
        turn === 0 || (isLoop && (at + turn) % 2) ? 'delay' : parts[(at + 5 * turn) % parts.length]
      const outcome = checked(
        assembled(workload, layout, part, other),
        workload === 'poisson' ? 'brief' : 'none',
      )
      expect(outcome?.misses ?? [], `${layout} of ${part} and ${other}`).toEqual([])
      methods.add(outcome?.method)
    }
  expect([...methods]).toEqual(expect.arrayContaining(expectedMethods))
})

test.each([
  ['at once', 'loopAtFirst'],
  ['by way of a delay', 'longLoop'],
])('the formula for batches is not used where jobs come back %s', (_, layout) => {
  expect(solveByFormula(networkOf(assembled('batches', layout, 'queue', 'delay')))).toBeUndefined()
})
