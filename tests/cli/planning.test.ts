import { readFileSync, writeFileSync } from 'node:fs'
import { afterAll, expect, test } from 'vitest'
import { csvRows, example, scratchFolder } from '../support/files.js'
import { expectTree } from '../support/numbers.js'
import { plannedShop } from '../support/plans.js'
import { json, sojourn } from './run.js'

const folder = scratchFolder()
afterAll(() => folder.remove())

const shop = folder.file('shop.sojourn')
writeFileSync(shop, JSON.stringify(plannedShop))

test('sweep prints results, or the metrics asked for', () => {
  const { parameter, points } = json('sweep', shop, '--vary', 'db.service=50ms:150ms:50ms')
  expect([parameter, ...points.map(({ value, result }) => [value, result.status])]).toEqual([
    'db.service',
    [0.05, 'solved'],
    [0.1, 'solved'],
    [0.15, 'saturated'],
  ])
  const rows = csvRows(sojourn('sweep', shop, '--metric', 'db.utilization', '-f', 'csv').stdout)
  expect(rows[5]).toEqual({ 'jobs.rate (1/s)': 5, 'db.utilization (fraction)': 0.5, Solution: 'Exact' })
})

test('the examples give their known answers', () => {
  expect(json('seek', example('sizing-a-link'), '--min', 'server.speed').value).toBe(1.3)
  expect(
    json(
      'seek',
      example('sizing-a-buffer'),
      '--min',
      'server.capacity',
      '--such-that',
      'server.lossProbability<1%',
    ).value,
  ).toBe(8)
  const times = json('compare', example('twice-the-speed')).scenarios.map(
    ({ result }) => result.classes.jobs.responseTime,
  )
  expectTree({ ...times }, { 0: 0.05, 1: 1 / 70, 2: 0.025 })
})

test.each([
  [0, ['check', shop], 'at 1% a month'],
  [4, ['check', shop, '--set', 'jobs.rate=9.6'], 'missed'],
  [4, ['check', shop, '--set', 'jobs.rate=11'], 'saturated'],
  [1, ['check', example('support-desk')], 'no goals'],
  [1, ['check', shop, '--goal', 'db.utilizatoin<50%'], 'db.utilization'],
  [4, ['seek', shop, '--min', 'web.speed', '--such-that', 'jobs.responseTime<1s'], 'infinitely fast web'],
  [2, ['seek', shop], '--min'],
  [2, ['sweep', shop, '--vary', 'jobs.rate'], 'FROM:TO:STEP'],
  [1, ['sweep', shop, '--vary', 'job.rate=1:2:1'], 'jobs.rate'],
  // Two app servers give 0.05/0.55 + 0.2/0.19 + 1 = 2.14 s, which misses the goal.
  [0, ['advise', shop], '3 at app and 1 at db, at a cost of 11'],
  [2, ['estimate', shop], '--period'],
])('exit code %i, case %#', (code, words, text) => {
  const { status, stdout, stderr } = sojourn(...words)
  expect([status, (stdout + stderr).toLowerCase()]).toEqual([
    code,
    expect.stringContaining(text.toLowerCase()),
  ])
})

test('estimate writes a model that solves, and never over its input', () => {
  const [table, out] = [folder.file('hour.csv'), folder.file('hour.sojourn')]
  writeFileSync(table, 'station,busy time (s),completions\ndisk,648,32400\n')
  const words = ['estimate', table, '--period', '1h', '--completions', '7200', '-o']
  expectTree(json(...words, out), {
    throughput: 2,
    stations: { disk: { throughput: 9, utilization: 0.18, demand: 0.09 } },
  })
  expectTree(json('solve', out), { stations: { disk: { utilization: 0.18 } } })
  expect(sojourn(...words, table).status).toBe(2)
})

test('reports hold the goals, sweeps and scenarios', () => {
  for (const name of ['plan.html', 'plan.csv']) sojourn('report', shop, '-o', folder.file(name))
  expect(readFileSync(folder.file('plan.html'), 'utf8')).toMatch(
    /Goals.*The load can grow.*Faster database.*Sweep of the arrival rate/s,
  )
  const rows = csvRows(readFileSync(folder.file('plan.csv'), 'utf8'))
  expect(
    ['goal', 'sweep', 'scenario'].map((scope) => rows.filter(({ Scope }) => Scope === scope).length),
  ).toEqual([2, 13, 2])
})

test('simulate gives one result on any number of threads, and goals and reports can use it', () => {
  const words = ['simulate', example('support-desk'), '--seed', '5', '--precision', '5%', '--threads']
  const alone = json(...words, '1')
  expect(alone).toMatchObject({
    exact: false,
    seed: 5,
    converged: true,
    intervals: { classes: { jobs: { responseTime: [expect.any(Number), expect.any(Number)] } } },
  })
  expect(json(...words, '4')).toEqual(alone)
  expect(sojourn('simulate', shop, '--set', 'jobs.rate=11').status).toBe(3)
  const tail = ['check', example('support-desk'), '--goal', 'jobs.p95<=2h']
  expect([sojourn(...tail).status, sojourn(...tail, '--simulate').status]).toEqual([0, 0])
  sojourn('report', shop, '--simulate', '--precision', '5%', '-o', folder.file('simulated.html'))
  expect(readFileSync(folder.file('simulated.html'), 'utf8')).toMatch(/Goals, by simulation.*95% interval/s)
})
