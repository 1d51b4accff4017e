// Random models for each of the solver's approximations.
import type { JobClass, Model, ModelNode, Route, Service } from '../src-shared/index.js'
import { library } from './measure.js'
import { between, listOf, modelOf, type Random } from './models.js'

type Queue = Extract<ModelNode, { kind: 'queue' }>
type Shape = Omit<Service, 'mean'>

/** c² from 0 to 4.6. */
const SHAPES: Shape[] = [
  { distribution: 'deterministic' },
  { distribution: 'erlang', phases: 4 },
  { distribution: 'erlang', phases: 2 },
  {},
  { distribution: 'lognormal', scv: 2 },
  { distribution: 'hyperexponential', p: 0.8 },
  { distribution: 'hyperexponential', p: 0.9 },
]

const pick = <T>(random: Random, choices: T[]) => choices[between(random, 0, choices.length - 1)]
const within = (random: Random, least: number, most: number) => least + random() * (most - least)

interface Traits {
  shapes?: boolean
  whenFull?: 'drop' | 'block'
  byClass?: boolean
  routing?: 'round-robin' | 'shortest-queue'
  /** The kinds of its classes. */
  classes: JobClass['kind'][]
}

/** Two to five queues in a line, or side by side behind a router. Half the lines that do not block have a route back. */
function skeleton(random: Random, { classes: kinds, routing, whenFull }: Traits): Model {
  const ids = listOf(between(random, 2, 5), (k) => `s${k}`)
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
  if (!routing && whenFull !== 'block' && random() < 0.5)
    inner.push({ from: ids[ids.length - 1], to: pick(random, ids), probability: within(random, 0.1, 0.5) })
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
  const { shapes, whenFull, byClass, routing, classes: kinds } = traits
  const model = skeleton(random, traits)
  const { stations } = library.solve(model)
  const shape = () => (shapes ? pick(random, SHAPES) : {})
  const openCount = kinds.filter((kind) => kind === 'open').length
  const most =
    (whenFull === 'drop' ? 1.2 : whenFull ? 0.7 : 0.9) * (openCount && kinds.includes('closed') ? 0.5 : 1)
  const common = { servers: pick(random, [1, 1, 2, 4]), load: within(random, 0.3, most) }
  const nodes = model.nodes.map((node): ModelNode => {
    if (node.kind === 'source') return { ...node, interarrival: shape() }
    if (node.kind !== 'queue') return node
    const { servers, load } = routing
      ? common
      : { servers: pick(random, [1, 1, 2, 4]), load: within(random, 0.3, most) }
    const mean = (load * servers) / Object.values(stations[node.id].classes)[0].visits / (openCount || 1)
    const factors = model.classes.map(() => (byClass ? 6 ** random() : 1))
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
      whenFull && (node.id === 's1' || (random() < 0.6 && (whenFull === 'drop' || node.id !== 's0')))
    return isFinite ? { ...queue, whenFull, capacity: servers + between(random, 0, 6) } : queue
  })
  return { ...model, nodes }
}

export const FAMILIES: [string, Traits][] = [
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
]
