// Each limit, from both sides, under a heap of 1 GB.
import { spawnSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { afterAll, expect, test } from 'vitest'
import { listOf } from '../../bench/models.js'
import { cli, example, scratchFolder } from '../support/files.js'
import { delay, line, model, openModel, queue, ring } from '../support/models.js'

const folder = scratchFolder()
afterAll(folder.remove)

const sojourn = (...words) =>
  spawnSync(process.execPath, ['--max-old-space-size=1024', cli, ...words], {
    encoding: 'utf8',
    maxBuffer: 2 ** 29,
  })

function solved(content, name = 'model.sojourn') {
  writeFileSync(folder.file(name), typeof content === 'string' ? content : JSON.stringify(content))
  return sojourn('solve', folder.file(name), '--format', 'json')
}

function ofBytes(size) {
  const small = { ...line(1, [queue('a', 0.5)]), notes: '' }
  return { ...small, notes: 'x'.repeat(size - JSON.stringify(small).length) }
}

/** Every station leads to ten others all over the network, and half of its jobs leave. */
function ofRoutes(count) {
  const stations = listOf(4000, (k) => queue(`s${k}`, 1e-12))
  const routes = [
    { from: 'in', to: 's0' },
    ...stations.map(({ id }) => ({ from: id, to: 'out', probability: 0.5 })),
  ]
  for (let at = 0; routes.length < count; at++) {
    const [k, round] = [at % 4000, Math.floor(at / 4000)]
    routes.push({ from: `s${k}`, to: `s${(k * 7 + 1 + round * 331) % 4000}` })
  }
  return openModel(1, stations, routes)
}

const ofClasses = (count) =>
  model(
    listOf(count, (c) => ({ id: c ? `c${c}` : 'jobs', kind: 'closed', population: 2, visits: { a: 1 } })),
    [queue('a', 0.01)],
  )

test.each([
  // The last is the response time by a closed form.
  ['bytes', '20 MB', 20_000_000, ofBytes, 1],
  [
    'nodes',
    '5,000',
    5000,
    (count) =>
      line(
        1,
        listOf(count - 2, (k) => queue(`s${k}`, 0.5)),
      ),
    4998,
  ],
  ['routes', '50,000', 50_000, ofRoutes, 2e-12],
  ['classes', '100', 100, ofClasses, 2],
  [
    'jobs',
    '1,000,000',
    1_000_000,
    (count) => ring(count, [queue('a', 1, { servers: 4 }), delay('b', 1)]),
    250_000,
  ],
  ['servers', '100,000', 100_000, (servers) => line(50_000, [queue('a', 1, { servers })]), 1],
  ['places', '1,000,000', 1_000_000, (capacity) => line(1, [queue('a', 1, { capacity })]), 500_000.5],
])('%s: %s solve, and one more is refused', (_, named, limit, make, responseTime) => {
  const within = solved(make(limit))
  expect(within.status, within.stderr).toBe(0)
  expect(JSON.parse(within.stdout).classes.jobs.responseTime / responseTime).toBeCloseTo(1, 5)
  expect(solved(make(limit + 1))).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining(named),
  })
})

test('points: 100,000 are swept, and one more is refused', () => {
  const swept = (count) =>
    sojourn(
      'sweep',
      example('interactive-users'),
      '--vary',
      `jobs.population=1:${count}:1`,
      '--format',
      'json',
    )
  const { status, stdout } = swept(100_000)
  expect(status).toBe(0)
  expect(JSON.parse(stdout).points).toHaveLength(100_000)
  expect(swept(100_001)).toMatchObject({ status: 1, stderr: expect.stringContaining('100,000') })
}, 180_000)

test.each(
  [
    ['model.sojourn', `{"format":"sojourn-model","version":1,"x":${'['.repeat(5e6)}${']'.repeat(5e6)}}`],
    ['model.jsimg', `<sim>${'<a>'.repeat(2e6)}${'</a>'.repeat(2e6)}</sim>`],
  ].map(([name, text]) => ({ name, text })),
)('absurd nesting in $name is refused', ({ name, text }) => {
  expect(solved(text, name)).toMatchObject({ status: 1, stderr: expect.stringMatching(/nest.*\b64\b/i) })
})
