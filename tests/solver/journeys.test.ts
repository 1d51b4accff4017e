import { describe, expect, test } from 'vitest'
import { cheapestServers, rankUpgrades, solve } from '../../src-shared/index.js'
import {
  expectSimulated,
  fixed,
  fork,
  join,
  open,
  sourceOf,
  withRegions,
  withRoutes,
} from '../support/features.js'
import { steadyState } from '../support/markov.js'
import {
  closedModel,
  delay,
  line,
  model,
  openModel,
  problemsOf,
  queue,
  routes,
  sink,
} from '../support/models.js'
import { expectClose } from '../support/numbers.js'
import { simulate } from '../support/simulation.js'

const exactly = (each) => solve(each, { method: 'exact' })

function expectFault(each, pattern, node) {
  expect(problemsOf(each)).toEqual([{ message: expect.stringMatching(pattern), node }])
}

describe('forks', () => {
  const pair = (...more) =>
    openModel(
      0.5,
      [fork(), queue('a', 1), queue('b', 1), join(), ...more],
      'in>fork fork>a fork>b a>join b>join join>out',
    )

  test('two equal branches are the chain written out by hand', () => {
    const mean = steadyState([0, 0], ([a, b]) => [
      [[a + 1, b + 1], Math.max(a, b) < 30 ? 0.5 : 0],
      [[a - 1, b], Math.min(a, 1)],
      [[a, b - 1], Math.min(b, 1)],
    ])
    const { classes, joins } = exactly(pair())
    expectClose(
      classes.jobs.jobs,
      mean(([a, b]) => Math.max(a, b)),
      1e-6,
    )
    expectClose(joins.join.responseTime, 2.875, 1e-12)
    expectSimulated(pair(), {
      'jobs.responseTime': 2.875,
      'join.responseTime': 2.875,
      'join.throughput': 0.5,
    })
  })

  test('more equal branches are estimated, within 5% of simulation', () => {
    const each = pair(queue('c', 1), queue('d', 1))
    each.routes.push(...routes('fork>c fork>d c>join d>join'))
    const { exact, method, classes } = solve(each)
    expect([exact, method]).toEqual([false, 'Nelson and Tantawi’s formula'])
    expectClose(
      classes.jobs.responseTime,
      simulate(each, { maxVisits: 400_000 }).classes.jobs.responseTime,
      0.05,
    )
  })

  test('unequal branches, a quorum and a queue after the join have no formula', () => {
    const changed = (id, patch) => ({
      ...pair(),
      nodes: pair().nodes.map((node) => (node.id === id ? { ...node, ...patch } : node)),
    })
    const followed = withRoutes(pair(queue('c', 1)), { 'join>out': { to: 'c' } })
    followed.routes.push({ from: 'c', to: 'out' })
    for (const each of [changed('a', { speed: 2 }), changed('join', { waitFor: 1 }), followed])
      expect(() => exactly(each)).toThrow(/no exact method/)
  })

  test('nobody waits for background work, and a join after it takes no time', () => {
    for (const links of ['api>out', 'api>join join>out']) {
      const nodes = [fork(), queue('api', 1), queue('mail', 1.5), ...(links.includes('join') ? [join()] : [])]
      const each = withRoutes(openModel(0.5, nodes, `in>fork fork>api fork>mail mail>out ${links}`), {
        'fork>mail': { background: true },
      })
      if (nodes.length === 3) expectClose(exactly(each).classes.jobs.responseTime, 2, 1e-12)
      expectSimulated(each, {
        'jobs.responseTime': 2,
        'jobs.jobs': 1,
        'jobs.throughput': 0.5,
        'mail.utilization': 0.75,
      })
    }
  })

  test('a fork with one task leaves the join to the fork around it', () => {
    const nodes = [fork(), fork('aside'), fixed('a', 1), fixed('log', 9), join()]
    const each = withRoutes(
      openModel(1, nodes, 'in>fork fork>aside aside>a aside>log log>out a>join join>out'),
      {
        'fork>aside': { copies: 3 },
        'aside>log': { background: true },
      },
    )
    expectSimulated(each, { 'jobs.responseTime': 1, 'log.jobs': 27 }, 50_000)
  })

  const shards = (waitFor) =>
    withRoutes(
      openModel(1, [fork(), delay('a', 1), join('join', waitFor)], 'in>fork fork>a a>join join>out'),
      { 'fork>a': { copies: 4 } },
    )

  test('a quorum waits for an order statistic, and late tasks still work', () => {
    expectSimulated(shards(2), { 'jobs.responseTime': 1 / 4 + 1 / 3, 'a.jobs': 4 })
    expectSimulated(shards(), { 'jobs.responseTime': 25 / 12, 'jobs.p90': -Math.log(1 - 0.9 ** 0.25) })
  })

  test('a job is lost once too few of its tasks remain', () => {
    // One branch is M/M/1/1 at a load of 1, which loses half.
    const lossy = (waitFor) =>
      openModel(
        1,
        [fork(), queue('a', 1, { capacity: 1 }), fixed('b', 5), join('join', waitFor)],
        'in>fork fork>a fork>b a>join b>join join>out',
      )
    expectSimulated(lossy(2), { 'jobs.lossProbability': 0.5, 'b.jobs': 5 })
    expect(expectSimulated(lossy(1), { 'jobs.throughput': 1 }).classes.jobs.lossProbability).toBe(0)
  })

  test('a closed job forks in a loop, and nested forks add up', () => {
    const nodes = [
      fixed('start', 1),
      fork(),
      fork('inner'),
      fixed('a', 2),
      fixed('b', 3),
      join('gather'),
      fixed('c', 2),
      fixed('d', 4),
      join(),
    ]
    const links =
      'start>fork fork>inner inner>a inner>b a>gather b>gather gather>c c>join fork>d d>join join>start'
    expectSimulated(
      closedModel(3, nodes, links),
      { 'jobs.responseTime': 6, 'jobs.throughput': 0.5, 'gather.responseTime': 3 },
      50_000,
    )
  })

  test('faults name their node', () => {
    expectFault(line(1, [delay('a', 1), join()]), /reach the join "join", where no fork waits/, 'join')
    expectFault(withRoutes(pair(), { 'b>join': { to: 'out' } }), /misses its join and reaches "out"/, 'fork')
    expectFault(shards(5), /waits for 5 tasks, but the fork "fork" sends only 4/, 'join')
    expectFault(withRoutes(pair(), { 'b>join': { to: 'fork' } }), /comes back to it/, 'fork')
    expectFault(
      withRoutes(pair(), { 'fork>b': { background: true } }),
      /Background work .* reaches the join/,
      'join',
    )
    expect(problemsOf(withRoutes(pair(), { 'fork>b': { probability: 0.5 } }))[0].message).toMatch(
      /has a probability/,
    )
    expect(problemsOf(withRoutes(pair(), { 'in>fork': { copies: 2 } }))[0].message).toMatch(/only a fork/)
  })

  test('forks nest 32 deep, and no deeper', () => {
    const nested = (depth) => {
      const levels = [...Array(depth).keys()]
      const chain = line(1, [
        ...levels.map((at) => fork(`f${at}`)),
        delay('a', 1),
        ...levels.map((at) => join(`j${depth - 1 - at}`)),
      ])
      return {
        ...chain,
        routes: [...chain.routes, ...levels.map((at) => ({ from: `f${at}`, to: `j${at}` }))],
      }
    }
    expectSimulated(nested(32), { 'jobs.responseTime': 1 }, 4000)
    expectFault(nested(33), /past the limit of 32/, 'f32')
  })
})

describe('regions', () => {
  const pool = (limit, nodes, more = {}) => ({ id: 'pool', limit, nodes, ...more })

  test('around a delay, one is M/M/m', () => {
    const each = withRegions(line(1.5, [delay('a', 1)]), pool(2, ['a']))
    const truths = {
      'jobs.responseTime': 16 / 7,
      'pool.utilization': 0.75,
      'pool.waitingTime': 9 / 7,
      'pool.waitingJobs': 27 / 14,
    }
    expectClose(exactly(each).classes.jobs.responseTime, 16 / 7, 1e-12)
    expect(expectSimulated(each, truths).bottlenecks).toEqual(['pool'])
  })

  const tandem = (whenFull) =>
    withRegions(
      line(0.9, [queue('a', 0.5), queue('b', 1, { servers: 2 })]),
      pool(3, ['a', 'b'], { whenFull }),
    )

  test('one that drops is the chain written out by hand', () => {
    const mean = steadyState([0, 0], ([a, b]) => [
      [[a + 1, b], a + b < 3 ? 0.9 : 0],
      [[a - 1, b + 1], a && 2],
      [[a, b - 1], Math.min(b, 2)],
    ])
    const { classes, stations, regions } = exactly(tandem('drop'))
    const loss = mean(([a, b]) => Number(a + b === 3))
    expectClose(classes.jobs.lossProbability, loss, 1e-8)
    expectClose(
      stations.b.waitingJobs,
      mean(([, b]) => Math.max(0, b - 2)),
      1e-8,
    )
    expectClose(
      regions.pool.jobs,
      mean(([a, b]) => a + b),
      1e-8,
    )
    expectSimulated(tandem('drop'), { 'pool.lossProbability': loss, 'a.jobs': mean(([a]) => a) })
  })

  test('there is no formula if a queue lies outside it, or jobs come back to it', () => {
    const dropping = (each) => withRegions(each, pool(3, ['a'], { whenFull: 'drop' }))
    const looping = openModel(0.2, [delay('a', 1), delay('b', 1)], 'in>a:0.5 in>out a>b b>a:0.5 b>out')
    for (const each of [line(0.5, [queue('a', 1), queue('b', 1)]), looping])
      expect(() => exactly(dropping(each))).toThrow(/no exact method/)
  })

  test('one that waits is simulated as the chain written out by hand', () => {
    const mean = steadyState([0, 0], ([all, b]) => [
      [[all + 1, b], all < 80 ? 0.9 : 0],
      [[all, b + 1], Math.min(all, 3) > b ? 2 : 0],
      [[all - 1, b - 1], Math.min(b, 2)],
    ])
    expectSimulated(tandem('wait'), {
      'jobs.jobs': mean(([all]) => all),
      'pool.waitingJobs': mean(([all]) => Math.max(0, all - 3)),
    })
  })

  test('a job keeps its outer slot while it waits for an inner one', () => {
    const each = withRegions(
      line(0.5, [delay('a', 1)]),
      { id: 'outer', limit: 50, nodes: ['a'] },
      pool(1, ['a']),
    )
    expectSimulated(each, { 'outer.jobs': 1, 'pool.jobs': 0.5 })
  })

  test('jobs get their slots by priority', () => {
    const classes = [open('high', { priority: 1 }), open('low')]
    const each = model(
      classes,
      [sourceOf('high', 0.3), sourceOf('low', 0.3), delay('a', 1), sink],
      'high-in>a low-in>a a>out',
    )
    expectSimulated(withRegions(each, pool(1, ['a'])), {
      'high.responseTime': 1 + 0.6 / 0.7,
      'low.responseTime': 1 + 0.6 / 0.7 / 0.4,
    })
  })

  test('tasks share their job’s slot if they are forked inside, and take their own if not', () => {
    const each = withRoutes(
      openModel(0.1, [fork(), fixed('a', 1), join()], 'in>fork fork>a a>join join>out'),
      { 'fork>a': { copies: 3 } },
    )
    expectSimulated(
      withRegions(each, pool(1, ['fork', 'a', 'join'])),
      { 'pool.utilization': 0.1, 'join.responseTime': 1 },
      80_000,
    )
    expectSimulated(withRegions(each, pool(1, ['a'])), { 'pool.utilization': 0.3 }, 80_000)
  })

  test('too few slots saturate, whether or not the demands alone show it', () => {
    const narrow = (rate) => withRegions(line(rate, [queue('a', 1), queue('b', 1)]), pool(2, ['a', 'b']))
    // Two jobs that circulate between the two complete 2/3 a second.
    expect(solve(narrow(0.9))).toMatchObject({ status: 'saturated', bottlenecks: ['pool'] })
    expect(solve(withRegions(line(3, [delay('a', 1)]), pool(2, ['a'])))).toMatchObject({
      status: 'saturated',
      method: 'Operational laws',
      warnings: [{ node: 'pool', message: expect.stringMatching(/150% of its 2 slots.*4 or more/) }],
    })
  })

  test('advice sizes a region, and offers more slots', () => {
    const each = withRegions(line(1.5, [delay('a', 1)]), pool(2, ['a']))
    // M/M/3 waits 0.158 s, and M/M/4 0.030 s.
    expect(cheapestServers(each, ['pool.waitingTime <= 0.1s'])).toMatchObject({
      servers: { pool: 4 },
      proven: true,
    })
    expect(rankUpgrades(each).upgrades).toMatchObject([{ change: 'slots', set: { 'pool.limit': 4 } }])
  })

  test('faults name their node', () => {
    const three = line(
      1,
      ['a', 'b', 'c'].map((id) => delay(id, 1)),
    )
    expectFault(
      withRegions(three, pool(9, ['a', 'b']), { id: 'other', limit: 9, nodes: ['b', 'c'] }),
      /overlap at "b"/,
      'b',
    )
    expectFault(withRegions(three, pool(9, ['in'])), /holds the source/, 'pool')
    expectFault(
      withRegions(closedModel(3, [delay('a', 1)], 'a>a'), pool(2, ['a'])),
      /would wait for ever/,
      'pool',
    )
    const crossing = withRoutes(
      openModel(
        1,
        [fork('f'), delay('a', 1), join('j'), fork('g'), delay('b', 1), join('k')],
        'in>f f>a a>j j>g g>b b>k k>out',
      ),
      { 'f>a': { copies: 2 }, 'g>b': { copies: 2 } },
    )
    const [first, second] = [pool(9, ['f', 'b']), { id: 'other', limit: 9, nodes: ['g', 'a'] }]
    expectFault(withRegions(crossing, first, second), /Deadlock: the regions "pool" and "other"/, 'pool')
  })
})

describe('class switching', () => {
  const router = (id, rows) => ({ id, kind: 'router', switch: rows })

  test('a job counts under its last class, with its whole time', () => {
    const cpu = queue('cpu', 1, { discipline: 'ps', serviceByClass: { again: { mean: 2 } } })
    const each = withRoutes(
      model(
        [open('first'), open('again')],
        [sourceOf('first', 0.25), cpu, router('test', { first: { again: 1 } }), sink],
        'first-in>cpu cpu>test cpu>out test>cpu',
      ),
      { 'cpu>test': { probabilityByClass: { first: 0.5 } } },
    )
    // The CPU is half busy, so each visit takes twice its service time.
    const truths = {
      'first.responseTime': 2,
      'again.responseTime': 6,
      'again.throughput': 0.125,
      'again.jobs': 0.5,
    }
    expect(exactly(each).classes).toMatchObject({
      first: { responseTime: 2 },
      again: { responseTime: 6, throughput: 0.125, jobs: 0.5 },
    })
    expectSimulated(each, truths)
  })

  test('a closed chain with two references is the chain written out by hand', () => {
    const classes = [
      { id: 'x', kind: 'closed', population: 2, reference: 'think' },
      { id: 'y', kind: 'closed', population: 0, reference: 'think' },
    ]
    const cpu = queue('cpu', 1, { discipline: 'ps', serviceByClass: { y: { mean: 3 } } })
    const flip = router('flip', { x: { x: 0.5, y: 0.5 }, y: { x: 1 } })
    const each = model(
      classes,
      [delay('think', 2, { think: true }), cpu, flip],
      'think>cpu cpu>flip flip>think',
    )
    const mean = steadyState([2, 0, 0, 0], ([a, b, x, y]) => [
      [[a - 1, b, x + 1, y], a / 2],
      [[a, b - 1, x, y + 1], b / 2],
      [[a + 1, b, x - 1, y], x && x / (x + y) / 2],
      [[a, b + 1, x - 1, y], x && x / (x + y) / 2],
      [[a + 1, b, x, y - 1], y && y / (x + y) / 3],
    ])
    const { classes: solved, stations } = exactly(each)
    expectClose(
      stations.cpu.classes.y.jobs,
      mean(([, , , y]) => y),
      1e-8,
    )
    expectClose(
      solved.y.throughput,
      mean(([, b]) => b / 2),
      1e-8,
    )
    expectSimulated(each, {
      'x.responseTime': solved.x.responseTime,
      'y.responseTime': solved.y.responseTime,
      'x.throughput': solved.x.throughput,
      'cpu.y.residenceTime': stations.cpu.classes.y.residenceTime,
    })
  })

  test('a class that never completes has no response time, and the run still converges', () => {
    const each = model(
      [open('raw'), open('done')],
      [sourceOf('raw', 1), delay('a', 1), router('to', { raw: { done: 1 } }), sink],
      'raw-in>a a>to to>out',
    )
    expect(exactly(each).classes).toMatchObject({
      raw: { throughput: 0, responseTime: null, jobs: 1 },
      done: { responseTime: 1 },
    })
    expect(expectSimulated(each, { 'done.responseTime': 1 }).converged).toBe(true)
  })

  test('faults name their router', () => {
    const each = (rows) =>
      model(
        [open('x'), open('y')],
        [sourceOf('x', 1), sourceOf('y', 1), delay('a', 1), router('r', rows), sink],
        'x-in>a y-in>a a>r r>out',
      )
    expectFault(each({ x: { y: 0.5 } }), /sum to 0.5, not 1/, 'r')
    expectFault(each({ x: { z: 1 } }), /there is no class "z"/, 'r')
  })
})
