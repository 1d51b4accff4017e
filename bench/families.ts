// Random models for each of the solver's approximations.
import type { JobClass, Model, ModelNode, Route, Service } from '../src-shared/index.js'
import { library } from './measure.js'
import { between, listOf, modelOf, type Random } from './models.js'

type Queue = Extract<ModelNode, { kind: 'queue' }>
type Shape = Omit<Service, 'mean'>

/** c² from 0 to 4.6. */
export const SHAPES: Shape[] = [
  { distribution: 'deterministic' },
  { distribution: 'erlang', phases: 4 },
  { distribution: 'erlang', phases: 2 },
  {},
  { distribution: 'lognormal', scv: 2 },
  { distribution: 'hyperexponential', p: 0.8 },
  { distribution: 'hyperexponential', p: 0.9 },
]

/** The loads beside the bottleneck of a tight loop. */
const QUICK: [number, number] = [0.02, 0.2]

export const pick = <T>(random: Random, choices: T[]) => choices[between(random, 0, choices.length - 1)]
export const within = (random: Random, least: number, most: number) => least + random() * (most - least)

interface Traits {
  shapes?: boolean
  whenFull?: 'drop' | 'block'
  byClass?: boolean
  routing?: 'round-robin' | 'shortest-queue'
  /** The kinds of its classes. */
  classes: JobClass['kind'][]
  /** The largest ratio between the classes' service times, with `byClass`. */
  spread?: number
  /** The second class is 10 to 1,000 times as long as the first, and so rare that it brings 20% to 80% of the load. */
  rareLongJobs?: boolean
  /** Every line has a route back, which 50% to 90% of jobs take. If `tight`, one queue has nearly all the load. */
  loop?: 'tight' | 'busy'
  /** One or two pools of 4 to 32 servers, in place of the line. */
  pools?: boolean
  /** The range of loads, in place of the usual one. */
  loads?: [number, number]
}

/** Two to five queues in a line, or side by side behind a router. Half the lines that do not block have a route back. */
function skeleton(random: Random, { classes: kinds, routing, whenFull, loop, pools }: Traits): Model {
  const ids = listOf(pools ? between(random, 1, 2) : between(random, 2, 5), (k) => `s${k}`)
  const classes = kinds.map((kind, c): JobClass =>
    kind === 'open'
      ? { id: `c${c}`, kind }
      : { id: `c${c}`, kind, population: between(random, 3, 24 / kinds.length), reference: 'users' },
  )
  const sources = classes.flatMap(({ id, kind }): ModelNode[] =>
    kind === 'open' ? [{ id: `in-${id}`, kind: 'source', class: id, rate: 1 }] : [],
  )
  const users: ModelNode[] = kinds.includes('closed')
    ? [{ id: 'users', kind: 'delay', think: true, service: { mean: within(random, 0.5, 10) } }]
    : []
  const inner: Route[] = routing
    ? ids.flatMap((id) => [
        { from: 'start', to: id },
        { from: id, to: 'end' },
      ])
    : ['start', ...ids].map((from, k) => ({ from, to: ids.at(k) ?? 'end' }))
  const last = ids[ids.length - 1]
  // Closed jobs block at any full buffer, and blocking in a loop can deadlock.
  const blocks = whenFull === 'block' || (whenFull && kinds.includes('closed'))
  if (loop)
    inner.push({ from: last, to: pick(random, ids.slice(0, 2)), probability: within(random, 0.5, 0.9) })
  else if (!routing && !pools && !blocks && random() < 0.5)
    inner.push({ from: last, to: pick(random, ids), probability: within(random, 0.1, 0.5) })
  const leaving = Object.fromEntries(classes.map(({ id, kind }) => [id, Number(kind === 'open')]))
  return modelOf(
    classes,
    [
      ...sources,
      ...users,
      { id: 'start', kind: 'router', routing },
      ...ids.map((id): ModelNode => ({ id, kind: 'queue', service: { mean: 1e-3 } })),
      { id: 'end', kind: 'router' },
      { id: 'out', kind: 'sink' },
    ],
    [
      ...[...sources, ...users].map(({ id }) => ({ from: id, to: 'start' })),
      ...inner,
      { from: 'end', to: 'out', probabilityByClass: leaving },
      ...users.map(({ id }) => ({ from: 'end', to: id })),
    ],
  )
}

/** Open loads are 30% to 90%, or to 120% where jobs may be dropped. Half as much beside closed classes, or with blocking up to 70%. */
export function randomModel(random: Random, traits: Traits): Model {
  const { shapes, whenFull, byClass, routing, classes: kinds, spread = 6, loop, pools } = traits
  const model = skeleton(random, traits)
  const { stations } = library.solve(model, { method: 'approximate' })
  const shape = () => (shapes ? pick(random, SHAPES) : {})
  const openCount = kinds.filter((kind) => kind === 'open').length
  const most =
    (whenFull === 'drop' ? 1.2 : whenFull ? 0.7 : 0.9) * (openCount && kinds.includes('closed') ? 0.5 : 1)
  const draw = ([low, high] = traits.loads ?? [0.3, most]) => ({
    servers: pick(random, pools ? [4, 8, 16, 32] : [1, 1, 2, 4]),
    load: within(random, low, high),
  })
  const common = draw()
  const nodes = model.nodes.map((node): ModelNode => {
    if (node.kind === 'source') return { ...node, interarrival: shape() }
    if (node.kind !== 'queue') return node
    const { servers, load } = routing
      ? common
      : draw(loop === 'tight' && node.id !== 's1' ? QUICK : undefined)
    const mean = (load * servers) / Object.values(stations[node.id].classes)[0].visits / (openCount || 1)
    const factors = model.classes.map(() => (byClass ? spread ** random() : 1))
    const scale = (mean * factors.length) / factors.reduce((sum, factor) => sum + factor)
    const own = shape()
    const queue: Queue = {
      ...node,
      servers,
      serviceByClass: Object.fromEntries(
        model.classes.map(({ id }, c) => [id, { mean: scale * factors[c], ...own }]),
      ),
    }
    const isFinite =
      whenFull &&
      (pools === true || node.id === 's1' || (random() < 0.6 && (whenFull === 'drop' || node.id !== 's0')))
    return isFinite ? { ...queue, whenFull, capacity: servers + between(random, 0, 6) } : queue
  })
  return { ...model, nodes: traits.rareLongJobs ? withRareLongJobs(random, nodes) : nodes }
}

/** Keeps each queue's load, which two classes of one rate and one mean have shared until now. */
function withRareLongJobs(random: Random, nodes: ModelNode[]): ModelNode[] {
  const [ratio, share] = [10 ** within(random, 1, 3), within(random, 0.2, 0.8)]
  return nodes.map((node) => {
    if (node.kind === 'source' && node.class === 'c1') return { ...node, rate: share / (1 - share) / ratio }
    if (node.kind !== 'queue') return node
    const mean = 2 * (1 - share) * (node.serviceByClass?.c0.mean ?? 0)
    return { ...node, serviceByClass: { c0: { mean }, c1: { mean: mean * ratio } } }
  })
}

export type Family = [name: string, traits: Traits]

/** A family's place is its seed, so new ones go last. */
export const FAMILIES: Family[] = [
  ['Open, other shapes', { classes: ['open'], shapes: true }],
  ['Open, FCFS times by class', { classes: ['open', 'open'], byClass: true }],
  ['Open, drops', { classes: ['open'], whenFull: 'drop' }],
  ['Open, drops and other shapes', { classes: ['open'], whenFull: 'drop', shapes: true }],
  ['Open, blocking', { classes: ['open'], whenFull: 'block' }],
  ['Open, round-robin', { classes: ['open'], routing: 'round-robin' }],
  ['Open, shortest queue', { classes: ['open'], routing: 'shortest-queue' }],
  ['Closed, other shapes', { classes: ['closed'], shapes: true }],
  ['Closed, FCFS times by class', { classes: ['closed', 'closed'], byClass: true }],
  ['Closed, blocking', { classes: ['closed'], whenFull: 'block' }],
  ['Closed, round-robin', { classes: ['closed'], routing: 'round-robin' }],
  ['Closed, shortest queue', { classes: ['closed'], routing: 'shortest-queue' }],
  ['Mixed, other shapes', { classes: ['open', 'closed'], shapes: true }],
  ['Mixed, finite buffers', { classes: ['open', 'closed'], whenFull: 'block' }],
  ['Open, a tight loop, other shapes', { classes: ['open'], shapes: true, loop: 'tight', loads: [0.5, 0.9] }],
  ['Open, a loop of busy queues, other shapes', { classes: ['open'], shapes: true, loop: 'busy' }],
  ['Open, pools, other shapes', { classes: ['open'], shapes: true, pools: true, loads: [0.6, 0.9] }],
  [
    'Open, pools with drops, other shapes',
    { classes: ['open'], shapes: true, pools: true, whenFull: 'drop', loads: [0.5, 1.1] },
  ],
  ['Open, short and long jobs', { classes: ['open', 'open'], byClass: true, spread: 1000 }],
  ['Open, blocking and other shapes', { classes: ['open'], whenFull: 'block', shapes: true }],
  ['Open, blocking near its limit', { classes: ['open'], whenFull: 'block', loads: [0.6, 0.8] }],
  ['Open, round-robin, other shapes', { classes: ['open'], routing: 'round-robin', shapes: true }],
  ['Open, shortest queue, other shapes', { classes: ['open'], routing: 'shortest-queue', shapes: true }],
  ['Closed, a tight loop, other shapes', { classes: ['closed'], shapes: true, loop: 'tight' }],
  ['Closed, short and long jobs', { classes: ['closed', 'closed'], byClass: true, spread: 1000 }],
  ['Mixed, drops', { classes: ['open', 'closed'], whenFull: 'drop' }],
  [
    'Open, pools with rare long jobs',
    { classes: ['open', 'open'], pools: true, rareLongJobs: true, loads: [0.5, 0.9] },
  ],
]
