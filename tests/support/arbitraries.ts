import fc from 'fast-check'
import { closedModel, delay, openModel, queue } from './models.js'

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
