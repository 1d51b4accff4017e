// The root of a rising function, by false position with the Illinois correction. It never leaves its bracket.

const MAX_STEPS = 200

/** `rising` is below zero at `low` and not below it at `high`. Gives a point at or just past the root. */
export function findRoot(
  rising: (x: number) => number,
  low: number,
  high: number,
  tolerance = 1e-12,
): number {
  let below = rising(low)
  let above = rising(high)
  for (let step = 0, side = 0; step < MAX_STEPS && above > 0 && high - low > tolerance * high; step++) {
    let x = (low * above - high * below) / (above - below)
    // An occasional halving keeps a step-like function from stalling the search.
    if (step % 6 === 5 || !(x > low && x < high)) x = (low + high) / 2
    const value = rising(x)
    if (value < 0) {
      if (side < 0) above /= 2
      ;[low, below, side] = [x, value, -1]
    } else {
      if (side > 0) below /= 2
      ;[high, above, side] = [x, value, 1]
    }
  }
  return high
}

/** As `findRoot`, for a function that is below zero at 0. Gives `most` if it still is there. */
export function findRootFrom(
  rising: (x: number) => number,
  guess: number,
  most = Number.MAX_VALUE,
  tolerance?: number,
): number {
  let [low, high] = [0, guess]
  while (rising(high) < 0) {
    if (high >= most) return most
    ;[low, high] = [high, Math.min(most, high * 4)]
  }
  return findRoot(rising, low, high, tolerance)
}
