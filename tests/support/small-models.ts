// Seeded random models that are small enough for a Markov chain, with every setting that it claims.
import { model, sink } from './models.js'

const SHAPES = [
  {},
  {},
  {},
  { distribution: 'erlang', phases: 2 },
  { distribution: 'hyperexponential', p: 0.8 },
  { distribution: 'coxian', phaseMeans: [1, 3], continue: [0.4] },
]

export function smallModel(random) {
  const pick = (...choices) => choices[Math.floor(random() * choices.length)]
  const service = () => ({ mean: 0.2 + random(), ...pick(...SHAPES) })
  const rule = () => pick(undefined, undefined, 'round-robin', 'shortest-queue')
  const kinds = pick(
    ['open'],
    ['open'],
    ['closed'],
    ['open', 'open'],
    ['closed', 'closed'],
    ['open', 'closed'],
  )
  const classes = kinds.map((kind, c) =>
    kind === 'open'
      ? { id: `c${c}`, kind }
      : { id: `c${c}`, kind, population: pick(1, 2, 3), reference: 's0' },
  )
  const hasOpen = kinds.includes('open')
  const stations = Array.from({ length: pick(1, 2, 2, 3) + Number(!hasOpen) }, (_, k) => {
    const common = {
      id: `s${k}`,
      service: service(),
      routing: rule(),
      ...(random() < 0.4 && { serviceByClass: { c0: service() } }),
    }
    if (random() < 0.15) return { ...common, kind: 'delay', think: random() < 0.5 }
    const servers = pick(1, 1, 2)
    const isFinite = random() < (hasOpen ? 0.8 : 0.5)
    return {
      ...common,
      kind: 'queue',
      discipline: pick('fcfs', 'fcfs', 'fcfs', 'ps', 'lcfs', 'random'),
      ...(random() < 0.15 ? { speedups: [1, 1.7, 1.4] } : { servers }),
      ...(isFinite && { capacity: servers + pick(0, 1, 2), whenFull: pick('drop', 'block') }),
    }
  })
  const sources = classes
    .filter(({ kind }) => kind === 'open')
    .map(({ id }) => ({
      id: `in-${id}`,
      kind: 'source',
      class: id,
      rate: 0.1 + 0.5 * random(),
      interarrival: pick(...SHAPES),
    }))
  const ids = [...stations.map(({ id }) => id), 'end']
  const links = new Set(stations.map(({ id }, k) => `${id}>${ids[k + 1]}`))
  for (const { id } of stations) if (random() < 0.5) links.add(`${id}>${pick(...ids)}`)
  const leaving = Object.fromEntries(classes.map(({ id, kind }) => [id, Number(kind === 'open')]))
  const routes = [
    ...sources.map(({ id }) => ({ from: id, to: 's0' })),
    ...[...links].map((link) => ({ from: link.split('>')[0], to: link.split('>')[1] })),
    { from: 'end', to: 'out', probabilityByClass: leaving },
    { from: 'end', to: 's0' },
  ]
  const nodes = [...sources, ...stations, { id: 'end', kind: 'router' }, sink]
  return JSON.parse(JSON.stringify(model(classes, nodes, routes)))
}
