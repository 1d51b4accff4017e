// The way of one job or one task, as a Markov chain. A stage is a node together with the class that a job comes there as.
import { solveTraffic, type TrafficEquations } from '../traffic/equations.js'

export interface Stage {
  c: number
  place: number
}

export interface Journey {
  stages: Stage[]
  /** By stage: the share of journeys that begin there. */
  entry: Float64Array
  /** Between stages, by their indices. A fork leads straight to its join. */
  steps: { from: number; to: number; share: number }[]
  /** The stages at which it ends. No step leaves them. */
  ends: number[]
}

/** By stage: what passes there, if `entry` is put in at each and carried along to the ends. */
export function carriedAlong({ stages, steps, ends }: Journey, entry: Float64Array): Float64Array {
  const equations: TrafficEquations = {
    entry,
    exit: new Float64Array(stages.length),
    from: [],
    to: [],
    chance: [],
  }
  for (const end of ends) equations.exit[end] = 1
  for (const { from, to, share } of steps) {
    if (from === to) continue
    equations.from.push(from)
    equations.to.push(to)
    equations.chance.push(share)
  }
  return solveTraffic(equations)
}

/** A stage in a loop from which no end can be reached, if there is one. */
export function trapIn({ stages, steps, ends }: Journey): Stage | undefined {
  const before = stages.map((): number[] => [])
  for (const { from, to } of steps) before[to].push(from)
  const escaping = new Set(ends)
  for (const stage of escaping) for (const earlier of before[stage]) escaping.add(earlier)
  return stages.findLast((_, at) => !escaping.has(at))
}
