import { expect, test } from 'vitest'
import { planWarnings } from '../../src-shared/evaluation/plan-warnings.js'
import { compare, setParameters, solve } from '../../src-shared/index.js'
import { remove } from '../../src-shared/model/edits/edits.js'
import { compareWithCurves } from '../../src-shared/planning/scenarios.js'
import { sweepSeries } from '../../src-shared/planning/sweep.js'
import { line, queue, reference, ring } from '../support/models.js'
import { expectClose } from '../support/numbers.js'
import { plannedShop } from '../support/plans.js'

test.each([
  ['jobs.rate', '+20%', 0.24],
  ['jobs.rate', '-10%', 0.18],
  ['jobs.rate', 'x2', 0.4],
  ['jobs.rate', '3x', 0.6],
  ['a.service', '/2', 0.1],
  ['a.servers', '×2', 0.1],
  ['a.servers', '+30%', 0.8 / 5],
  ['a.speed', 'x2', 0.1],
  ['a.speed', '4x', 0.1],
])('%s=%s changes the baseline', (name, change, utilization) => {
  const model = line(4, [queue('a', 0.4, { servers: 4, speed: 2 })])
  const [, { result }] = compare({ ...model, scenarios: [{ name: 's', set: { [name]: change } }] }).scenarios
  expectClose(result.stations.a.utilization, utilization)
})

test('a change multiplies each class’s own time', () => {
  const model = reference('multi-open')
  const { id } = model.nodes.find(({ serviceByClass }) => serviceByClass)
  const [before, after] = [model, setParameters(model, { [`${id}.service`]: '-50%' })].map(
    (each) => solve(each).stations[id].classes,
  )
  for (const name of Object.keys(before)) expectClose(after[name].demand, before[name].demand / 2)
})

test.each([
  [{ 'a.capacity': 'x2' }, 'no value to multiply'],
  [{ 'a.servers': '-90%' }, '1 or more'],
  [{ 'a.service': '-120%' }, 'cannot be negative'],
])('a change that cannot be made is refused: %o', (set, words) => {
  expect(() => setParameters(ring(1, [queue('a', 1)]), set)).toThrow(words)
})

test('what names a deleted station is listed, and the other scenarios still run', () => {
  const planned = {
    ...plannedShop,
    scenarios: [...plannedShop.scenarios, { name: 'Busy', set: { 'jobs.rate': 10 } }],
  }
  const rest = remove(planned, new Set(['db']))
  const model = { ...rest, routes: [...rest.routes, { from: 'app', to: 'out' }] }
  expect(planWarnings(planned)).toEqual([])
  expect(planWarnings(model).map(({ message }) => message)).toEqual([
    expect.stringContaining('a goal and the scenario "Faster database" still refer to it'),
  ])
  const misspelt = { ...planned, goals: ['db.usage<95%'], sweeps: [{ parameter: 'db.cores' }] }
  expect(planWarnings(misspelt).map(({ message }) => message)).toEqual([
    expect.stringContaining('goal "db.usage<95%" cannot be judged'),
    expect.stringContaining('Sweep 1 cannot be run'),
  ])
  const { scenarios, faults } = compareWithCurves(model)
  expect([scenarios.map(({ name }) => name), faults.length]).toEqual([['Baseline', 'Busy'], 1])
})

test('a sweep is saturated from where the queue is, not from its next point', () => {
  const model = line(1, [queue('a', 0.4)])
  const bandOf = (parameter, from, to, step) => sweepSeries(model, { parameter, from, to, step }).saturated
  expect(bandOf('jobs.rate', 0, 8, 2)).toEqual([[expect.closeTo(2.5, 2), 8]])
  expect(bandOf('a.speed', 0.1, 2.1, 1)).toEqual([[0.1, expect.closeTo(0.4, 2)]])
})
