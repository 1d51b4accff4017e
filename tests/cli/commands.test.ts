// These run the built command line and library.
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { afterAll, expect, test } from 'vitest'
import { csvRows, root, scratchFolder } from '../support/files.js'
import { openModel, queue, referencePath } from '../support/models.js'
import { expectClose } from '../support/numbers.js'
import { json, node, sojourn } from './run.js'

const folder = scratchFolder()
afterAll(() => folder.remove())

const disks = referencePath('open-cpu-two-disks')

const deadEnd = folder.file('dead-end.sojourn')
writeFileSync(deadEnd, JSON.stringify(openModel(1, [queue('a', 1, { name: 'Disk' })], 'in>a')))

test('solve prints a table, JSON or CSV, and nothing on standard error', () => {
  expect(sojourn('solve', disks)).toMatchObject({
    status: 0,
    stderr: '',
    stdout: expect.stringMatching(/4\.25 s +8\.5/),
  })
  expectClose(JSON.parse(sojourn('solve', disks, '--format', 'json').stdout).classes.jobs.responseTime, 4.25)
  expectClose(csvRows(sojourn('solve', disks, '--format', 'csv').stdout)[0]['Demand (s)'], 0.4)
})

test('--set may be repeated and takes units', () => {
  const { stdout } = sojourn(
    'solve',
    disks,
    '-f',
    'json',
    '--set',
    'in.rate=60/min',
    '--set',
    'cpu.service=40 ms',
  )
  expectClose(JSON.parse(stdout).stations.cpu.utilization, 0.2)
})

test('a saturated model is printed, with exit code 3', () => {
  const { status, stdout, stderr } = sojourn('solve', disks, '-f', 'json', '--set', 'jobs.rate=3')
  expect([status, JSON.parse(stdout).status]).toEqual([3, 'saturated'])
  expect(stderr).toMatch(/"cpu" is saturated.*2\.5\/s/)
})

test.each([
  [1, ['solve', 'none-such.sojourn'], /Cannot read none-such.sojourn: there is no such file/],
  [1, ['solve', folder.path], /it is a folder/],
  [1, ['solve', `${root}package.json`], /package.json: This is not a Sojourn model/],
  [1, ['solve', deadEnd], /"Disk" is a dead end.* \[a\]/],
  [1, ['solve', disks, '--set', 'cpu.sped=2'], /Did you mean "cpu.speed"/],
  [1, ['report', disks, '-o', folder.file('no/such.csv')], /Cannot write/],
  [1, ['report', disks, '-o', folder.file('a.pdf')], /none was found.*\.html/],
  [2, ['solve'], /missing required argument/],
  [2, ['slove', disks], /Did you mean solve/],
  [2, ['solve', disks, '--format', 'xml'], /table, json, csv/],
  [2, ['solve', disks, '--set', 'cpu'], /PARAMETER=VALUE/],
  [2, ['report', disks, '-o', 'a.doc'], /must end in/],
])('exit code %i, case %#', (code, words, message) => {
  const { status, stdout, stderr } = sojourn(...words)
  expect([status, stdout]).toEqual([code, ''])
  expect(stderr).toMatch(message)
  expect(stderr).not.toMatch(/\n\s+at /)
})

test('report writes HTML and CSV, and nothing for a model with errors', () => {
  for (const name of ['a.html', 'a.csv'])
    expect(sojourn('report', disks, '-o', folder.file(name)).status).toBe(0)
  expect(readFileSync(folder.file('a.html'), 'utf8')).toContain('4.25 s')
  expect([...readFileSync(folder.file('a.csv')).subarray(0, 3)]).toEqual([0xef, 0xbb, 0xbf])
  expect(sojourn('report', deadEnd, '-o', folder.file('b.html')).status).toBe(1)
  expect(existsSync(folder.file('b.html'))).toBe(false)
})

test.each(['open', 'solve', 'report'])('%s has help with an example', (command) => {
  expect(sojourn(command, '--help')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`  sojourn ${command} `),
  })
})

test('the library imports by name, with types, and imports nothing itself', () => {
  const program = `import { readModel, solve } from 'sojourn'; import { readFileSync } from 'node:fs'
    console.log(solve(readModel(readFileSync(process.argv[1], 'utf8'))).classes.jobs.jobs)`
  expectClose(Number(node('--input-type=module', '-e', program, disks).stdout), 8.5)
  expect(readFileSync(`${root}out/lib/index.js`, 'utf8')).not.toMatch(/^import /m)
  expect(readFileSync(`${root}out/lib/index.d.ts`, 'utf8')).toContain('solve')
})

test('the built library reads tables and writes and reads JMT', () => {
  const program = `import { importModel, solve, writeJsimg } from 'sojourn'
    const { model } = importModel('Station,Demand (s)\\nCPU,0.4', { rate: 2 })
    console.log(solve(importModel(writeJsimg(model).text).model).classes.jobs.responseTime)`
  expectClose(Number(node('--input-type=module', '-e', program).stdout), 2)
})

test('solve takes a method, and adds distributions and the working on request', () => {
  expect(json('solve', disks).stations.cpu).not.toHaveProperty('jobsDistribution')
  expectClose(json('solve', disks, '--distributions').stations.cpu.jobsDistribution[1], 0.16)
  expect(json('solve', referencePath('closed-terminals'), '--method', 'approximate')).toMatchObject({
    exact: false,
    method: 'Linearizer',
  })
  expect(sojourn('solve', disks, '--explain').stdout).toContain('0.4 / (1 - 0.8) = 2 s')
  const vast = ['cpu', 'disk1', 'disk2'].flatMap((id) => ['--set', `${id}.capacity=500`])
  expect(sojourn('solve', disks, '--method', 'exact', ...vast)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no exact method: "cpu" has a finite buffer'),
  })
})
