import { line, queue } from './models.js'

/** A model whose source follows these rates. */
export const overTime = (each, rates, timeline) => ({
  ...each,
  version: 2,
  nodes: each.nodes.map((node) => (node.id === 'in' ? { ...node, rate: undefined, rates } : node)),
  timeline,
})

export const desk = (rates, step, mean, more = {}, timeline = {}) =>
  overTime(line(0, [queue('desk', mean, more)]), rates, { step, ...timeline })

const added = (weights, key, weight) => weights.set(key, (weights.get(key) ?? 0) + weight)

/** Runge-Kutta on the weights of named states. `moves` gives a state's [next, rate] pairs. */
function integrated(start, moves, time) {
  const slope = (weights) => {
    const slopes = new Map()
    for (const [state, weight] of weights)
      for (const [next, rate] of moves(state))
        added(added(slopes, next, weight * rate), state, -weight * rate)
    return slopes
  }
  const plus = (weights, slopes, by) =>
    [...slopes].reduce((sum, [key, each]) => added(sum, key, by * each), new Map(weights))
  const count = Math.ceil(time / 0.04)
  const h = time / count
  let now = start
  for (let done = 0; done < count; done++) {
    const a = slope(now)
    const b = slope(plus(now, a, h / 2))
    const c = slope(plus(now, b, h / 2))
    now = plus(plus(plus(plus(now, a, h / 6), b, h / 3), c, h / 3), slope(plus(now, c, h)), h / 6)
  }
  return now
}

/**
 * One small queue by brute force, with a service time of 1. A state is 10 × busy + waiting. For one job that is followed,
 * `waiting` counts it and those before it, and it ends as SERVED or GONE.
 */
export function bruteForce({ rates, staffing, step: length, room, abandonRate }, limit) {
  const [SERVED, GONE] = [-1, -2]
  const staffIn = (step) => staffing[Math.min(step, staffing.length - 1)]
  const filled = (state, step, isFollowed) => {
    if (state < 0) return state
    const taken = Math.max(0, Math.min(state % 10, staffIn(step) - Math.floor(state / 10)))
    return isFollowed && taken === state % 10 ? SERVED : state + 9 * taken
  }
  const hasRoom = (state, step) => Math.floor(state / 10) + (state % 10) < staffIn(step) + room
  const movesIn = (step, isFollowed) => (state) => {
    if (state < 0) return []
    const [busy, waiting] = [Math.floor(state / 10), state % 10]
    return [
      [filled(state - 10, step, isFollowed), busy],
      [state - 1, abandonRate * (waiting - +isFollowed)],
      isFollowed
        ? [GONE, abandonRate]
        : [filled(state + 1, step, false), hasRoom(state, step) ? rates[step] : 0],
    ].filter(([, rate]) => rate > 0)
  }
  const mapped = (weights, change) =>
    [...weights].reduce((next, [state, weight]) => added(next, change(state), weight), new Map())
  const carried = (start, from, to, isFollowed) => {
    let weights = start
    for (let step = Math.floor(from / length); step * length < to; step++) {
      const span = Math.min(to, (step + 1) * length) - Math.max(from, step * length)
      weights = mapped(weights, (state) => filled(state, step, isFollowed))
      weights = integrated(weights, movesIn(step, isFollowed), span)
    }
    return weights
  }
  let [weights, time] = [new Map([[0, 1]]), 0]
  const PANELS = 5
  const GAUSS = [
    [0.5 - Math.sqrt(0.15), 5 / 18],
    [0.5, 4 / 9],
    [0.5 + Math.sqrt(0.15), 5 / 18],
  ]
  return rates.map((_, step) => {
    const sums = { jobs: 0, lossProbability: 0, abandonProbability: 0, startedWithin: 0 }
    for (let panel = 0; panel < PANELS; panel++)
      for (const [point, share] of GAUSS) {
        const arrival = (step + (panel + point) / PANELS) * length
        weights = carried(weights, time, arrival, false)
        time = arrival
        const admitted = new Map([...weights].filter(([state]) => hasRoom(state, step)))
        const soon = carried(
          mapped(admitted, (state) => state + 1),
          arrival,
          arrival + limit,
          true,
        )
        const atLast = carried(soon, arrival + limit, arrival + 12, true)
        const add = (key, value) => (sums[key] += (value * share) / PANELS)
        for (const [state, weight] of weights) {
          add('jobs', weight * (Math.floor(state / 10) + (state % 10)))
          add('lossProbability', hasRoom(state, step) ? 0 : weight)
        }
        add('startedWithin', soon.get(SERVED) ?? 0)
        add('abandonProbability', atLast.get(GONE) ?? 0)
      }
    return sums
  })
}
