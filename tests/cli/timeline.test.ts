import { readFileSync, writeFileSync } from 'node:fs'
import { afterAll, expect, test } from 'vitest'
import { csvRows, example, scratchFolder } from '../support/files.js'
import { json, sojourn } from './run.js'

const folder = scratchFolder()
afterAll(folder.remove)

const [DAY, STEADY] = ['a-call-centres-day', 'call-centre-with-hang-ups'].map(example)
function table(text) {
  writeFileSync(folder.file('calls.csv'), text)
  return folder.file('calls.csv')
}

test('a table of arrivals gives the steps, and its reading is told', () => {
  const calls = table('Time,Calls\n9:00 AM,90\n9:30 AM,180\n')
  const { stdout, stderr, status } = sojourn('timeline', STEADY, '--arrivals', calls)
  expect(status).toBe(0)
  expect(stdout).toMatch(/09:30–10:00 +360\/h/)
  expect(stderr).toContain('"Calls" is a count in each step')
})

test('a gap is an error until it is to be filled', () => {
  const calls = table('Time,Calls\n9:00,90\n9:30,180\n10:30,60\n')
  expect(sojourn('timeline', STEADY, '--arrivals', calls)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/10:00 to 10:30.*--fill-gaps/),
  })
  expect(
    json('timeline', STEADY, '--arrivals', calls, '--fill-gaps').steps[2].classes.calls.arrivalRate,
  ).toBe(0)
  expect(sojourn('timeline', DAY, '--fill-gaps').status).toBe(2)
  expect(sojourn('timeline', STEADY).stderr).toContain('no timeline')
})

test('the staffing that is written passes the check that the model failed', () => {
  expect(sojourn('check', DAY)).toMatchObject({
    status: 4,
    stdout: expect.stringMatching(/In step[^]*\d\d:\d\d–/),
  })
  const { steps } = json(
    'staff',
    DAY,
    '--station',
    'agents',
    '--shrinkage',
    '50%',
    '-o',
    folder.file('staffed.sojourn'),
  )
  expect(steps.map(({ rostered }) => rostered)).toEqual(steps.map(({ servers }) => 2 * servers))
  expect(sojourn('check', folder.file('staffed.sojourn')).status).toBe(0)
  expect(sojourn('staff', DAY, '--station', 'agents', '--goal', 'calls.responseTime<1s').status).toBe(4)
})

test('a day that never catches up exits with 3', () => {
  const calls = table('Time,Calls\n9:00,9000\n9:30,9000\n')
  expect(sojourn('timeline', example('support-desk'), '--arrivals', calls, '--repeats').status).toBe(3)
})

test('a command about the steady state says which step it took', () => {
  for (const words of [['solve'], ['seek', '--min', 'agents.servers']])
    expect(sojourn(...words, DAY).stderr).toContain('busiest step, 10:30–11:00')
})

test('the report has every step and the staffing', () => {
  for (const name of ['day.csv', 'day.html'])
    expect(sojourn('report', DAY, '-o', folder.file(name)).status).toBe(0)
  const csv = csvRows(readFileSync(folder.file('day.csv'), 'utf8'))
  const count = (scope) => csv.filter((row) => Object.values(row).includes(scope)).length
  expect([count('station in step'), count('staffing')]).toEqual([21, 20])
  expect(readFileSync(folder.file('day.html'), 'utf8')).toMatch(
    /Give Agents[^]*Servers needed[^]*Over time[^]*is missed in \d+ of 20 steps/,
  )
})
