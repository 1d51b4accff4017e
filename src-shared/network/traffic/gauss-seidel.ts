// Gauss-Seidel iteration, rescaled on each sweep so that what leaves equals what enters.
// It runs from two unlike starts and answers only when they meet: small steps alone prove nothing
// in a network whose parts are weakly joined. Cost: O(links) a sweep.
import { sumOf } from '../../base/sums.js'
import type { TrafficEquations } from './equations.js'

const AGREEMENT = 2e-14
const SWEEPS_A_ROUND = 12

/** Gives up, with `undefined`, as soon as elimination looks like the cheaper way. */
export function solveByGaussSeidel({
  entry,
  exit,
  from,
  to,
  chance,
}: TrafficEquations): Float64Array | undefined {
  const size = entry.length
  const leaving = exit.slice()
  const firstLink = new Int32Array(size + 1)
  for (let l = 0; l < chance.length; l++) {
    leaving[from[l]] += chance[l]
    firstLink[to[l] + 1]++
  }
  for (let n = 0; n < size; n++) firstLink[n + 1] += firstLink[n]
  const feeder = new Int32Array(chance.length)
  const weight = new Float64Array(chance.length)
  const filled = firstLink.slice()
  for (let l = 0; l < chance.length; l++) {
    feeder[filled[to[l]]] = from[l]
    weight[filled[to[l]]++] = chance[l] / leaving[to[l]]
  }

  const entering = sumOf(entry)
  // v(n) = (entry(n) + Σ v(m)·P(m, n)) / leaving(n), each new value used at once.
  const sweep = (visits: Float64Array) => {
    let left = 0
    for (let n = 0; n < size; n++) {
      let sum = entry[n] / leaving[n]
      for (let l = firstLink[n], end = firstLink[n + 1]; l < end; l++) sum += visits[feeder[l]] * weight[l]
      visits[n] = sum
      left += sum * exit[n]
    }
    const scale = entering / left
    for (let n = 0; n < size; n++) visits[n] *= scale
    return Math.abs(scale - 1)
  }

  const even = new Float64Array(size).fill(1)
  const uneven = even.map((_, n) => 2 ** (4 * Math.sin(n * n) + (4 * n) / size))
  const affordableRounds = size ** 3 / 300 / (SWEEPS_A_ROUND * (chance.length + size))
  for (let round = 1, lastGap = Infinity; ; round++) {
    let gap = 0
    for (let s = 0; s < SWEEPS_A_ROUND; s++) gap = Math.max(sweep(even), sweep(uneven))
    for (let n = 0; n < size; n++) {
      if (even[n] !== uneven[n]) gap = Math.max(gap, Math.abs(even[n] - uneven[n]) / (even[n] + uneven[n]))
    }
    if (gap <= AGREEMENT) return even
    const roundsToGo = Math.log(AGREEMENT / gap) / Math.log(gap / lastGap)
    if (round > 2 && !(gap < lastGap && round + roundsToGo <= affordableRounds)) return undefined
    lastGap = gap
  }
}
