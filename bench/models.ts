// Seeded models of a given size, for the benchmarks and the tests of accuracy.
import type { JobClass, Model, ModelNode, Route } from '../src-shared/index.js'

export type Random = () => number

export function seededRandom(seed: number): Random {
  let state = seed
  return () => (state = (state * 48271) % 2147483647) / 2147483647
}

export const between = (random: Random, least: number, most: number) =>
  least + Math.floor(random() * (most - least + 1))
export const listOf = <T>(length: number, make: (at: number) => T) =>
  Array.from({ length }, (_, at) => make(at))

export const modelOf = (classes: JobClass[], nodes: ModelNode[], routes: Route[] = []): Model => ({
  format: 'sojourn-model',
  version: 1,
  classes,
  nodes,
  routes,
})

export interface ClosedSize {
  classes?: number
  population?: number
  stations?: number
  /** The most servers in a pool. */
  servers?: number
  thinks?: boolean
  /** In place of servers: each job present, up to that many, adds half a server. */
  hasSpeedups?: boolean
}

/** Unless given: 2 to 4 classes of 1 to 12 jobs on 2 to 10 queues, with demands over a range of 100 and, half the time, thinking. */
export function randomClosedModel(random: Random, size: ClosedSize = {}): Model {
  const ids = listOf(size.classes ?? between(random, 2, 4), (c) => `c${c}`)
  const timesOf = (scale: number) =>
    Object.fromEntries(ids.map((id) => [id, { mean: scale * 100 ** -random() }]))
  const nodes = listOf(size.stations ?? between(random, 2, 10), (k): ModelNode => {
    const servers = between(random, 1, size.servers ?? 1)
    const power = size.hasSpeedups ? { speedups: listOf(servers, (at) => 1 + at / 2) } : { servers }
    return { id: `s${k}`, kind: 'queue', discipline: 'ps', ...power, serviceByClass: timesOf(servers) }
  })
  if (size.thinks ?? random() < 0.5)
    nodes.push({ id: 'users', kind: 'delay', think: true, serviceByClass: timesOf(30) })
  const visits = Object.fromEntries(nodes.map(({ id }) => [id, 1]))
  return modelOf(
    ids.map((id) => ({ id, kind: 'closed', population: size.population ?? between(random, 1, 12), visits })),
    nodes,
  )
}

/** Each station leads to the next, to two others anywhere, and out. `reach` keeps the others near. */
export function feedbackModel(random: Random, stations: number, reach = stations): Model {
  const routes = listOf(stations, (k): Route[] => {
    const near = () => (k + stations + between(random, -reach, reach)) % stations
    const targets = [...new Set([(k + 1) % stations, near(), near()])]
    return [
      ...targets.map((to) => ({ from: `s${k}`, to: `s${to}`, probability: 0.95 / targets.length })),
      { from: `s${k}`, to: 'out' },
    ]
  })
  return modelOf(
    [{ id: 'jobs', kind: 'open' }],
    [
      { id: 'in', kind: 'source', class: 'jobs', rate: 1 },
      ...listOf(stations, (k): ModelNode => ({
        id: `s${k}`,
        kind: 'queue',
        service: { mean: 0.02 + 0.1 * random() },
      })),
      { id: 'out', kind: 'sink' },
    ],
    [{ from: 'in', to: 's0' }, ...routes.flat()],
  )
}
