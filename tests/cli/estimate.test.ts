import { writeFileSync } from 'node:fs'
import { afterAll, expect, test } from 'vitest'
import { cpu, plain, requests } from '../support/exports.js'
import { scratchFolder } from '../support/files.js'
import { jmeter, STEPS, usl } from '../support/load-tests.js'
import { expectClose } from '../support/numbers.js'
import { json, sojourn } from './run.js'

const folder = scratchFolder()
afterAll(folder.remove)
function file(name, text) {
  writeFileSync(folder.file(name), text)
  return folder.file(name)
}
const web = file('web.csv', requests())
const host = file(
  'host.csv',
  cpu((at) => plain(at + 60)),
)
const steps = file('steps.csv', ['N,done/s', ...STEPS.map((users) => `${users},${usl(users)}`)].join('\n'))
const joined = [web, host, '--throughput', 'req/s', '--utilization', 'host:CPU %']

test('tables are joined, with a shift and cores', () => {
  const { stations, columns } = json('estimate', ...joined, '--shift', 'host.csv=-1h', '--servers', 'CPU %=4')
  expectClose(stations.CPU.demands.req, 0.02)
  expect(columns[1]).toMatchObject({ file: 'host.csv', servers: 4 })
})

test('a load test becomes a model that solves', () => {
  const model = folder.file('tested.sojourn')
  expect(sojourn('estimate', steps, '--users', 'N', '--throughput', 'done/s', '-o', model).stdout).toContain(
    'with 22 users',
  )
  expectClose(json('solve', model).classes.users.throughput, usl(22), 1e-7)
  expectClose(json('estimate', file('log.jtl', jmeter())).scalability.contention, 0.05, 0.005)
})

test.each([
  [[...joined, '-o', host], 'overwrite'],
  [[...joined, '--users', 'N'], 'cannot be used with'],
  [[steps, steps, '--users', 'N'], 'several tables'],
  [[steps, '--servers', 'N=2'], '--utilization'],
  [[web, '--throughput', 'req/s'], '--utilization'],
])('options that cannot be honoured are refused: %#', (words, says) => {
  expect(sojourn('estimate', ...words)).toMatchObject({ status: 2, stderr: expect.stringContaining(says) })
})
