import { spawnSync } from 'node:child_process'
import { closeSync, existsSync, openSync, readFileSync, writeFileSync } from 'node:fs'
import { afterAll, expect, test } from 'vitest'
import { cli, example, scratchFolder } from '../support/files.js'
import { line, queue } from '../support/models.js'

const folder = scratchFolder()
afterAll(folder.remove)

const MODEL = readFileSync(example('cpu-and-two-disks'), 'utf8')
const run = (words, options, flags = []) =>
  spawnSync(process.execPath, [...flags, cli, ...words], { encoding: 'utf8', cwd: folder.path, ...options })
const piped = (input, ...words) => run(words, { input })
const named = (...names) =>
  JSON.stringify(
    line(
      1,
      names.map((name, at) => queue(`s${at}`, 0.5, { name })),
    ),
  )

test.each(['sojourn', 'jmva', 'jsimg'])('a model goes through a pipe as .%s', (format) => {
  const { stdout, stderr } = piped(MODEL, 'convert', '-', '-', '--format', format)
  expect(stderr).not.toContain('Wrote')
  const { classes } = JSON.parse(piped(stdout, 'solve', '-', '--format', 'json').stdout)
  expect(classes.jobs.responseTime).toBeCloseTo(4.25, 9)
  expect(existsSync(folder.file('-'))).toBe(false)
})

test('so do a table and a report', () => {
  const { stdout } = piped('Station,Demand (s)\nCPU,0.4', 'convert', '-', '-', '--rate', '2')
  expect(JSON.parse(stdout).name).toBeUndefined()
  expect(piped(stdout, 'report', '-', '-o', '-', '--format', 'html').stdout).toContain('a job takes 2 s')
})

test.each([
  [1, '', ['solve', '-'], 'Cannot read standard input: it is empty'],
  [1, '{ "format": oops }', ['solve', '-'], 'standard input: Line 1'],
  [1, ' '.repeat(20_000_001), ['solve', '-'], '20 MB'],
  [2, MODEL, ['report', '-', '-o', '-'], 'give --format'],
])('exit code %i, case %#', (status, input, words, message) => {
  expect(piped(input, ...words)).toMatchObject({
    status,
    stdout: '',
    stderr: expect.stringContaining(message),
  })
})

test('a file that is standard input is not overwritten', () => {
  writeFileSync(folder.file('in.sojourn'), MODEL)
  const input = openSync(folder.file('in.sojourn'), 'r')
  expect(run(['convert', '-', 'in.sojourn'], { stdio: [input, 'pipe', 'pipe'] }).status).toBe(2)
  closeSync(input)
})

const PRINTING = [
  ['solve', '-'],
  ['solve', '-', '--explain', '--format', 'csv'],
  ['solve', '-', '--format', 'json'],
  ['sweep', '-', '--vary', 'jobs.rate=0.5:1:0.5', '--format', 'json'],
  ['report', '-', '-o', '-', '--format', 'csv'],
  ['convert', '-', '-'],
].map((words) => [words.join(' '), words])

// Results in JSON hold ids, not names.
test.each(PRINTING.filter(([command]) => !command.includes('json')))(
  '%s sends a terminal no command from a name',
  (_, words) => {
    const asTerminal = ['--import', 'data:text/javascript,process.stdout.isTTY=true']
    const { stdout, stderr } = run(words, { input: named('a\x1b[2J\x9b2J\rb\x07') }, asTerminal)
    expect(stdout).toContain('2J')
    expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]/u)
  },
)

test('a pipe gets a name as it is', () => {
  expect(piped(named('a\tb'), 'solve', '-', '--format', 'csv').stdout).toContain('a\tb')
})

test.skipIf(!existsSync('/dev/full')).each(PRINTING)('%s says that the disk is full', (_, words) => {
  const full = openSync('/dev/full', 'w')
  expect(run(words, { input: MODEL, stdio: ['pipe', full, 'pipe'] })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Cannot write standard output: the disk is full.'),
  })
  closeSync(full)
})

test.skipIf(process.platform === 'win32')('a disk that fills up midway is not taken for success', () => {
  const words = [process.execPath, cli, 'solve', '-', '--format', 'json']
  const options = { input: MODEL, encoding: 'utf8', cwd: folder.path }
  expect(spawnSync('sh', ['-c', 'ulimit -f 1; exec "$@" > cut.json', 'sh', ...words], options)).toMatchObject(
    {
      status: 1,
      stderr: expect.stringContaining('Cannot write standard output'),
    },
  )
})

test('wide and combining characters line up', () => {
  // Each name is twelve columns wide, and the widest of its table.
  const table = (...names) => piped(named(...names), 'solve', '-').stdout
  const names = ['データベース', 'Cafe\u0301 counter', 'Rocket 🚀 ok']
  const plain = ['aaaaaaaaaaaa', 'bbbbbbbbbbbb', 'cccccccccccc']
  expect(names.reduce((text, name, at) => text.replaceAll(name, plain[at]), table(...names))).toBe(
    table(...plain),
  )
})
