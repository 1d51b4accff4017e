// Brute-force answers: list every state of a Markov chain and solve its balance equations.

/** `moves(state)` gives [next state, rate] pairs. Gives the function that takes the mean of a value over the states. */
export function steadyState(start, moves) {
  const states = [start]
  const index = new Map([[JSON.stringify(start), 0]])
  const into = [[]]
  const leaving = []
  for (let from = 0; from < states.length; from++) {
    leaving[from] = 0
    for (const [next, rate] of moves(states[from])) {
      if (!(rate > 0)) continue
      const key = JSON.stringify(next)
      if (!index.has(key)) {
        index.set(key, states.push(next) - 1)
        into.push([])
      }
      if (index.get(key) === from) continue
      into[index.get(key)].push(from, rate)
      leaving[from] += rate
    }
  }
  let chances = new Float64Array(states.length).fill(1 / states.length)
  for (let change = 1, sweeps = 0; change > 1e-15 && states.length > 1; sweeps++) {
    if (sweeps > 200_000) throw new Error('The chain did not settle.')
    const before = chances.slice()
    into.forEach((links, to) => {
      let flow = 0
      for (let at = 0; at < links.length; at += 2) flow += chances[links[at]] * links[at + 1]
      chances[to] += 0.9 * (flow / leaving[to] - chances[to])
    })
    const total = chances.reduce((sum, chance) => sum + chance)
    chances = chances.map((chance) => chance / total)
    change = chances.reduce((most, chance, at) => Math.max(most, Math.abs(chance - before[at])), 0)
  }
  return (valueOf) => states.reduce((sum, state, at) => sum + chances[at] * Number(valueOf(state)), 0)
}

const total = (counts) => counts.reduce((sum, count) => sum + count, 0)

function rateOf({ kind, servers = 1, speedups }, jobs) {
  return kind === 'delay'
    ? jobs
    : speedups
      ? speedups[Math.min(jobs, speedups.length) - 1]
      : Math.min(jobs, servers)
}

/**
 * Stations in a row that share their rate among the jobs present. Closed classes go round; open ones go through,
 * and are cut off at `mostOpen` jobs. A state is the count of each class at each station.
 */
export function sharedRow(stations, classes, mostOpen = 0) {
  const meanOf = (k, c) => (stations[k].serviceByClass?.[classes[c].id] ?? stations[k].service).mean
  const completions = (state, k, c) =>
    state[k][c] && (rateOf(stations[k], total(state[k])) * state[k][c]) / total(state[k]) / meanOf(k, c)
  const moved = (state, c, from, to) =>
    state.map((counts, k) => counts.map((count, d) => count + (d === c ? (k === to) - (k === from) : 0)))
  const start = stations.map((_, k) => classes.map(({ population = 0 }) => (k ? 0 : population)))
  const mean = steadyState(start, (state) =>
    classes.flatMap(({ rate }, c) => [
      ...stations.map((_, k) => [
        moved(state, c, k, rate ? k + 1 : (k + 1) % stations.length),
        completions(state, k, c),
      ]),
      [moved(state, c, -1, 0), total(state.map((counts) => counts[c])) < mostOpen ? rate : 0],
    ]),
  )
  return {
    throughput: (c) => mean((state) => completions(state, 0, c)),
    jobs: (k, c) => mean((state) => state[k][c]),
    chance: (k, jobs) => mean((state) => total(state[k]) === jobs),
  }
}
