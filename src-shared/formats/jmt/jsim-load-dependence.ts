// JMT's load-dependent service: from each number of jobs on, a distribution and a formula for its mean.
import type { Service } from '../../model/schema.js'
import type { XmlNode } from '../xml.js'
import { parseFormula } from './arithmetic.js'
import { readDistribution } from './distributions.js'
import { numberNamed, partsOf, typeOf, valueOf } from './parameters.js'

export interface LoadDependence {
  /** Of a lone job. */
  service: Service & { mean: number }
  meanWith: (jobs: number) => number
  /** The number of jobs from which the mean no longer changes. Infinity if there is none. */
  settlesAt: number
}

export const isLoadDependent = (strategy: XmlNode) => typeOf(strategy) === 'LoadDependentStrategy'

/** Undefined if a formula or a distribution cannot be read, or the shape changes with the load. */
export function readLoadDependence(strategy: XmlNode): LoadDependence | undefined {
  const ranges = partsOf(partsOf(strategy).at(0))
    .map((range) => {
      const [, distribution, parameters, mean] = partsOf(range) as (XmlNode | undefined)[]
      const service = parameters && readDistribution(distribution, parameters).service
      const text = valueOf(mean) ?? ''
      const formula = ['', 'null'].includes(text) ? () => service?.mean ?? NaN : parseFormula(text)
      return { from: numberNamed(range, 'from'), service, formula, varies: /\bn\b/.test(text) }
    })
    .sort((a, b) => a.from - b.from)
  const shapes = new Set(ranges.map(({ service }) => service && JSON.stringify({ ...service, mean: 1 })))
  const [first, last] = [ranges.at(0), ranges.at(-1)]
  if (!first?.service || !last || shapes.size > 1 || ranges.some(({ formula }) => !formula)) return undefined
  const meanWith = (jobs: number) =>
    (ranges.findLast(({ from }) => from <= jobs) ?? first).formula?.(jobs) ?? NaN
  return {
    service: { ...first.service, mean: meanWith(1) },
    meanWith,
    settlesAt: last.varies ? Infinity : last.from,
  }
}

/** Past this many jobs, the last rate lasts. */
const MAX_SPEEDUPS = 1000

/** Undefined unless every class is sped up alike. `mostJobs` are all that can be there. */
export function speedupsOf(
  dependences: (LoadDependence | undefined)[],
  servers: number,
  mostJobs: number,
): number[] | undefined {
  const settlesAt = Math.max(servers, ...dependences.map((each) => each?.settlesAt ?? 1))
  const length = Math.max(1, Math.min(settlesAt, mostJobs, MAX_SPEEDUPS))
  const [first, ...others] = dependences.map((each) =>
    Array.from(
      { length },
      (_, at) => Math.min(at + 1, servers) * (each ? each.meanWith(1) / each.meanWith(at + 1) : 1),
    ),
  )
  const isAlike = others.every((other) => other.every((rate, at) => Math.abs(rate / first[at] - 1) < 1e-9))
  return isAlike && first.every((rate) => rate > 0 && rate < Infinity) ? first : undefined
}
