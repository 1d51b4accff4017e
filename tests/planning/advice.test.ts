import fc from 'fast-check'
import { expect, test } from 'vitest'
import { cheapestServers, check, rankUpgrades, setParameters } from '../../src-shared/index.js'
import { delay, line, queue, reference, ring } from '../support/models.js'
import { expectClose, sum } from '../support/numbers.js'

test('upgrades are ranked by what they save, with the next bottleneck', () => {
  const [best] = rankUpgrades(reference('open-cpu-two-disks')).upgrades
  expect(best).toMatchObject({ set: { 'cpu.speed': 2 }, bottlenecks: ['disk1'] })
  expectClose(best.responseTime, 2.25 + 0.2 / 0.6)
})

test('from a saturated start, those that end the saturation come first', () => {
  const { upgrades } = rankUpgrades(line(1.5, [queue('a', 0.1), queue('b', 1)]))
  expect(upgrades.map(({ station, responseTime }) => [station, responseTime !== null])).toEqual([
    ['b', true],
    ['b', true],
    ['a', false],
    ['a', false],
  ])
})

const MOST = 9

function cheapestByCounting(model, goals) {
  const queues = model.nodes.filter(({ cost }) => cost)
  let best = Infinity
  for (let code = 0; code < MOST ** queues.length; code++) {
    const counts = queues.map((_, at) => 1 + (Math.floor(code / MOST ** at) % MOST))
    const cost = sum(counts.map((count, at) => count * queues[at].cost))
    const sized = () =>
      setParameters(model, Object.fromEntries(queues.map(({ id }, at) => [`${id}.servers`, counts[at]])))
    if (cost < best && check(sized(), goals).goals.every(({ met }) => met)) best = cost
  }
  return best
}

const tiers = fc.array(fc.tuple(fc.integer({ min: 2, max: 30 }), fc.integer({ min: 1, max: 9 })), {
  minLength: 2,
  maxLength: 3,
})

test.each([
  ['open', (stations) => line(1, stations)],
  ['closed', (stations) => ring(8, [delay('users', 4, { think: true }), ...stations])],
])('the cheapest servers of an %s model are those of an exhaustive search', (_, build) => {
  const agrees = (list, slack, busiest) => {
    const model = build(list.map(([mean, cost], k) => queue(`s${k}`, mean / 10, { cost })))
    const goals = [
      `jobs.responseTime<=${sum(list.map(([mean]) => mean / 10)) * (1 + slack / 100)}`,
      `s0.utilization<${busiest}%`,
    ]
    const found = cheapestServers(model, goals)
    fc.pre(Object.values(found.servers).every((count) => count <= MOST))
    expect(found).toMatchObject({ proven: true, cost: cheapestByCounting(model, goals) })
  }
  fc.assert(fc.property(tiers, fc.integer({ min: 2, max: 150 }), fc.integer({ min: 50, max: 99 }), agrees), {
    seed: 9,
    numRuns: 30,
  })
})

test('a search that is cut short says so, and its answer still meets the goal', () => {
  const model = line(
    10,
    Array.from({ length: 30 }, (_, k) => queue(`s${k}`, 1 + k / 30)),
  )
  const { servers, proven } = cheapestServers(model, ['jobs.responseTime<=50s'])
  const sized = setParameters(
    model,
    Object.fromEntries(Object.entries(servers).map(([id, count]) => [`${id}.servers`, count])),
  )
  expect([proven, check(sized, ['jobs.responseTime<=50s']).goals[0].met]).toEqual([false, true])
})

test('a goal that servers cannot reach has a reason', () => {
  expect(cheapestServers(line(1, [queue('a', 2)]), ['jobs.responseTime<1s'])).toMatchObject({
    servers: null,
    reason: expect.stringContaining('response time < 1 s'),
  })
})
