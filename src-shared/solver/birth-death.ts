// The stationary distribution of a birth-death process: P(n) ∝ the product of birth(i−1)/death(i).
// Weights carry an exponent of their own, so a million states neither overflow nor underflow. Cost: O(states).

/** P(0), P(1), … jobs present. Past the head, each chance is `tailRatio` times the one before. */
export interface Occupancy {
  head: Float64Array
  tailRatio: number
  /** The chance of more jobs than the head lists, where their own chances are not known. */
  unlisted?: number
}

const HUGE = 2 ** 256

/** `ratioAt(n)` is P(n)/P(n−1), for n from 1 to `last`. */
export function birthDeath(last: number, ratioAt: (n: number) => number, tailRatio = 0): Occupancy {
  const head = new Float64Array(last + 1)
  const exponents = new Int32Array(last + 1)
  let [weight, exponent, top] = [1, 0, 0]
  head[0] = 1
  for (let n = 1; n <= last; n++) {
    weight *= ratioAt(n)
    if (weight === 0) break
    for (; weight > HUGE && weight < Infinity; exponent++) weight /= HUGE
    for (; weight < 1; exponent--) weight *= HUGE
    head[n] = weight
    exponents[n] = exponent
    if (exponent > top) top = exponent
  }
  let total = 0
  for (let n = 0; n <= last; n++) {
    const below = top - exponents[n]
    if (below > 0) head[n] = below > 4 ? 0 : head[n] / HUGE / HUGE ** (below - 1)
    total += head[n]
  }
  total += (head[last] * tailRatio) / (1 - tailRatio)
  for (let n = 0; n <= last; n++) head[n] /= total
  return { head, tailRatio }
}

/** The mean of max(0, jobs − `count`), for a count within the head. */
export function meanAbove({ head, tailRatio }: Occupancy, count: number): number {
  const last = head.length - 1
  let mean = 0
  for (let n = count + 1; n <= last; n++) mean += (n - count) * head[n]
  const tail = (head[last] * tailRatio) / (1 - tailRatio)
  return tail === 0 ? mean : mean + tail * (last - count + 1 / (1 - tailRatio))
}

/** The chance of `count` jobs or more. Among the unlisted it is an upper bound. */
export function probabilityOfAtLeast({ head, tailRatio, unlisted = 0 }: Occupancy, count: number): number {
  const last = head.length - 1
  let chance = unlisted + (head[last] * tailRatio ** Math.max(1, count - last)) / (1 - tailRatio)
  for (let n = last; n >= count; n--) chance += head[n]
  return Math.min(1, chance)
}

export function poisson(mean: number): Occupancy {
  return birthDeath(Math.ceil(mean + 10 * Math.sqrt(mean) + 30), (n) => mean / n)
}

const NEGLIGIBLE = 1e-12
const MAX_LIST = 1_000_001

/** P(0), P(1), …: all of them if they end, and otherwise until the rest is negligible. */
export function probabilitiesOf({ head, tailRatio }: Occupancy, negligible = NEGLIGIBLE): number[] {
  const chances = Array.from(head)
  let chance = head[head.length - 1] * tailRatio
  for (; chance / (1 - tailRatio) > negligible && chances.length < MAX_LIST; chance *= tailRatio)
    chances.push(chance)
  return chances
}
