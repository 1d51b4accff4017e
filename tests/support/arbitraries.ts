import fc from 'fast-check'
import { closedModel, delay, model, openModel, queue, routes, sink } from './models.js'

const time = fc
  .tuple(fc.integer({ min: 1, max: 999 }), fc.integer({ min: -5, max: 0 }))
  .map(([digits, power]) => digits * 10 ** power)

const plainStation = fc.oneof(
  fc.tuple(time, fc.boolean()).map(([mean, think]) => delay('', mean, { think })),
  time.map((mean) => queue('', mean)),
  fc.tuple(time, fc.integer({ min: 2, max: 40 })).map(([mean, servers]) => queue('', mean, { servers })),
)

/** Stations in a line, with extra routes that skip ahead, feed back or loop. */
function wired(station, last) {
  const jumps = fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 8 })
  return fc.tuple(fc.array(station, { minLength: 1, maxLength: 6 }), jumps).map(([list, extra]) => {
    const stations = list.map((each, k) => ({ ...each, id: `s${k}` }))
    const links = stations.map((_, k) => `s${k}>${k + 1 < list.length ? `s${k + 1}` : last}`)
    for (const [from, to] of extra) links.push(`s${from % list.length}>s${to % list.length}`)
    return { stations, links: [...new Set(links)].join(' ') }
  })
}

export const openModels = (station = plainStation) =>
  fc
    .tuple(wired(station, 'out'), time)
    .map(([{ stations, links }, rate]) => openModel(rate, stations, `in>s0 ${links}`))

export const closedModels = (station = plainStation, most = 300) =>
  fc
    .tuple(wired(station, 's0'), fc.integer({ min: 1, max: most }))
    .map(([{ stations, links }, population]) => closedModel(population, stations, links))

const shape = fc.oneof(
  fc.constant({}),
  fc.constantFrom(
    { distribution: 'deterministic' },
    { distribution: 'erlang', phases: 4 },
    { distribution: 'hyperexponential', p: 0.9 },
    { distribution: 'coxian', phaseMeans: [1, 4], continue: [0.3] },
    { distribution: 'lognormal', scv: 3 },
    { distribution: 'general', scv: 0.3 },
  ),
)
const rarely = (value) => fc.oneof({ arbitrary: fc.constant({}), weight: 3 }, value)
const merged = (...parts) => fc.tuple(...parts).map((list) => Object.assign({}, ...list))
const service = merged(
  fc.record({
    mean: fc.oneof(
      { arbitrary: fc.integer({ min: 1, max: 300 }).map((n) => n / 100), weight: 30 },
      fc.constant(0),
    ),
  }),
  shape,
)
const routing = rarely(fc.record({ routing: fc.constantFrom('round-robin', 'shortest-queue') }))
const servers = fc.oneof(
  fc.record({ servers: fc.constantFrom(1, 1, 2, 3) }),
  rarely(
    fc.record({
      speedups: fc.array(
        fc.integer({ min: 5, max: 30 }).map((n) => n / 10),
        { minLength: 1, maxLength: 4 },
      ),
    }),
  ),
)
const served = merged(
  fc.record({ service }),
  rarely(fc.record({ serviceByClass: fc.record({ c0: service }) })),
  routing,
)
const anyStation = fc.oneof(merged(served, fc.record({ kind: fc.constant('delay'), think: fc.boolean() })), {
  weight: 3,
  arbitrary: merged(
    served,
    servers,
    fc.record({
      kind: fc.constant('queue'),
      discipline: fc.constantFrom('fcfs', 'ps', 'ps', 'lcfs', 'random'),
    }),
    rarely(
      fc.record({ capacity: fc.integer({ min: 3, max: 9 }), whenFull: fc.constantFrom('drop', 'block') }),
    ),
  ),
})
const anyClass = merged(
  fc.oneof(
    fc.record({ population: fc.integer({ min: 0, max: 12 }) }),
    fc.record({ rate: fc.integer({ min: 0, max: 60 }).map((n) => n / 100), interarrival: rarely(shape) }),
  ),
  rarely(fc.record({ visits: fc.array(fc.constantFrom(0, 0.5, 1, 1, 2.5), { minLength: 6, maxLength: 6 }) })),
)

/** Every setting, in any combination. Some of these models have errors. */
export const anyModels = () =>
  fc
    .tuple(wired(anyStation, 'end'), fc.array(anyClass, { minLength: 1, maxLength: 3 }))
    .map(([{ stations, links }, list]) => {
      const classes = list.map(({ rate, population, visits }, c) => ({
        id: `c${c}`,
        ...(rate === undefined ? { kind: 'closed', population, reference: 's0' } : { kind: 'open' }),
        ...(visits && { visits: Object.fromEntries(stations.map(({ id }, k) => [id, visits[k]])) }),
      }))
      const sources = list.flatMap(({ rate, interarrival }, c) =>
        rate === undefined ? [] : [{ id: `in${c}`, kind: 'source', class: `c${c}`, rate, interarrival }],
      )
      const leaving = Object.fromEntries(classes.map(({ id, kind }) => [id, Number(kind === 'open')]))
      const ends = [
        { from: 'end', to: 'out', probabilityByClass: leaving },
        { from: 'end', to: 's0' },
      ]
      const starts = sources.map(({ id }) => ({ from: id, to: 's0' }))
      return model(
        classes,
        [...sources, ...stations, { id: 'end', kind: 'router' }, sink],
        [...starts, ...routes(links), ...ends],
      )
    })
