import { gzipSync, strToU8 } from 'fflate'
import { writeFileSync } from 'node:fs'
import { afterAll, expect, test } from 'vitest'
import { scratchFolder } from '../support/files.js'
import { jmeter, LAW } from '../support/load-tests.js'
import { expectClose } from '../support/numbers.js'
import { workbook } from '../support/workbook.js'
import { json, sojourn } from './run.js'

const folder = scratchFolder()
afterAll(folder.remove)
const file = (name, content) => {
  writeFileSync(folder.file(name), content)
  return folder.file(name)
}

test('a file for another command is named for what it is, and --as overrides that', () => {
  const steps = file('steps.csv', 'Step,Users,Throughput (req/s),Time (s)\nA,1,20,0.05\nB,5,80,0.06\n')
  expect(sojourn('solve', steps, '--rate', '1')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/a load test.*sojourn estimate.*--as/),
  })
  expectClose(json('solve', steps, '--rate', '1', '--as', 'stations').stations.A.utilization, 1 / 20)
  expect(sojourn('solve', steps, '--as', 'monitoring').status).toBe(2)
})

test('two sheets of one workbook are joined', () => {
  // The CPU is busy for 10 ms a request.
  const rates = [10, 50, 20, 70, 30, 60]
  const sheet = (heading) => [['Time', heading], ...rates.map((rate, at) => [`10:0${at}`, rate])]
  const book = file('book.xlsx', workbook(sheet('Requests/s'), sheet('CPU %')))
  const columns = ['--throughput', 'Requests/s', '--utilization', 'CPU %']
  const { stations } = json('estimate', book, '--sheet', 'Sheet 1', '--sheet', 'Sheet 2', ...columns)
  expectClose(Object.values(Object.values(stations)[0].demands)[0], 0.01)
})

test('a gzipped log is streamed', () => {
  const { scalability } = json('estimate', file('results.gz', gzipSync(strToU8(jmeter()))))
  expectClose(scalability.contention, LAW.contention, 0.1)
})
