import { expect, test } from 'vitest'
import { solve } from '../../src-shared/index.js'
import { openModel, queue } from '../support/models.js'
import { expectClose, seeded } from '../support/numbers.js'

const stations = (count) => Array.from({ length: count }, (_, k) => queue(`s${k}`, 0))
const visitsOf = (result, k) => result.stations[`s${k}`].classes.jobs.visits

test('a loop left once in 10¹² passes keeps every digit', () => {
  const result = solve(openModel(1, stations(2), 'in>s0 s0>s1 s1>out:1e-11 s1>s0'))
  expectClose(visitsOf(result, 1), 1e11, 1e-14)
})

test("a long chain with feedback matches the gambler's ruin", () => {
  const count = 2000
  const links = [{ from: 'in', to: 's0' }]
  for (let k = 0; k < count; k++) {
    links.push(
      { from: `s${k}`, to: k + 1 < count ? `s${k + 1}` : 'out' },
      { from: `s${k}`, to: `s${Math.max(0, k - 1)}` },
    )
  }
  const result = solve(openModel(1, stations(count), links))
  // The net flow across every cut is one job: (V(k) − V(k+1))/2 = 1.
  for (const k of [0, 1, 777, count - 1]) expectClose(visitsOf(result, k), 2 * (count - k), 1e-11)
})

/** Random rings laid over one another: every node gets as much as it gives, so all are visited equally. */
function mixedCluster(first, count, rings, random) {
  const shares = new Map()
  for (let ring = 0; ring < rings; ring++) {
    const order = Array.from({ length: count }, (_, k) => [random(), first + k]).sort(([x], [y]) => x - y)
    order.forEach(([, k], at) => {
      const key = `s${k}>s${order[(at + 1) % count][1]}`
      shares.set(key, (shares.get(key) ?? 0) + 1 / rings)
    })
  }
  return [...shares].map(([key, probability]) => ({
    from: key.split('>')[0],
    to: key.split('>')[1],
    probability,
  }))
}

function divert(links, from, to, share) {
  for (const link of links) if (link.from === from) link.probability *= 1 - share
  links.push({ from, to, probability: share })
}

test.each([30, 300, 3000])('a well-mixed network of %i stations', (count) => {
  const links = [{ from: 'in', to: 's0' }, ...mixedCluster(0, count, 4, seeded(count))]
  divert(links, 's0', 'out', 0.01)
  const result = solve(openModel(1, stations(count), links))
  expectClose(visitsOf(result, 0), 100, 1e-11)
  for (const k of [1, count - 1]) expectClose(visitsOf(result, k), 99, 1e-11)
})

test('two clusters joined by a thread are not mistaken for converged', () => {
  const random = seeded(7)
  const links = [
    { from: 'in', to: 's0' },
    ...mixedCluster(0, 200, 4, random),
    ...mixedCluster(200, 200, 4, random),
  ]
  divert(links, 's1', 's200', 3e-15)
  divert(links, 's200', 's1', 1e-15)
  divert(links, 's0', 'out', 0.5)
  const result = solve(openModel(1, stations(400), links))
  expectClose(visitsOf(result, 399), 3, 1e-9)
  expect(result.warnings).toEqual([])
})
