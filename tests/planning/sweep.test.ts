import fc from 'fast-check'
import { expect, test } from 'vitest'
import { compare, setParameters, solve, sweep } from '../../src-shared/index.js'
import { renameId } from '../../src-shared/model/edits/ids.js'
import { parametersOf } from '../../src-shared/model/edits/parameters.js'
import { anyModels } from '../support/arbitraries.js'
import { delay, problemsOf, queue, reference, ring } from '../support/models.js'
import { expectTree } from '../support/numbers.js'
import { plannedShop } from '../support/plans.js'

const disks = reference('open-cpu-two-disks')
const valuesOf = (options) =>
  sweep(disks, { parameter: 'jobs.rate', ...options }).points.map(({ value }) => value)

function expectSameAsSolving(model, options) {
  for (const { value, result } of sweep(model, options).points) {
    const solved = solve(setParameters(model, { [options.parameter]: value }), {
      distributions: !options.percentiles,
    })
    expectTree(solved, { ...result, warnings: solved.warnings })
    if (options.percentiles) expectTree(result.classes, solved.classes)
  }
}

test('steps land on round values, take units, include the end and may fall', () => {
  expect(valuesOf({ from: 0.1, to: 0.4, step: 0.1 })).toEqual([0.1, 0.2, 0.3, 0.4])
  expect(valuesOf({ from: '120/min', to: '1/s', step: '30/min' })).toEqual([2, 1.5, 1])
  expect(() => valuesOf({ from: 0, to: 1, step: 0 })).toThrow('above 0')
  expect(() => valuesOf({ from: 0, to: 1, step: 1e-9 })).toThrow('100,000')
})

test('saturated points are points', () => {
  const { points } = sweep(disks, { parameter: 'in.rate', from: 2, to: 3, step: 0.5 })
  expect(points.map(({ result }) => result.classes.jobs.responseTime)).toEqual([
    expect.closeTo(4.25, 12),
    null,
    null,
  ])
})

test.each([
  'closed-terminals',
  'closed-pools-100',
  'closed-pools-500',
  'closed-load-dependent',
  'multi-mixed',
  'multi-closed-pool',
])('the one pass over the populations of %s equals solving each', (name) => {
  const model = reference(name)
  const { id, population } = model.classes.find(({ kind }) => kind === 'closed')
  for (const percentiles of [false, true])
    expectSameAsSolving(model, {
      parameter: `${id}.population`,
      from: population,
      to: 0,
      step: Math.ceil(population / 7),
      percentiles,
    })
})

test('so it does on a pool whose chance of being empty is below any double', () => {
  const model = ring(1, [delay('users', 1), queue('pool', 1, { servers: 1500 }), queue('db', 0.0006)])
  expectSameAsSolving(model, { parameter: 'jobs.population', from: 1, to: 6001, step: 1000 })
})

test('a sweep of any parameter of any model equals solving each point', () => {
  const agrees = (model, pick) => {
    // Some would make it a simulated model, whose runs in a sweep are shorter.
    const parameters = parametersOf(model).filter(
      ({ field }) => !/probability|patience|timeout|retries/.test(field),
    )
    const { name: parameter, isWhole } = parameters[pick % parameters.length]
    const [from, to] = isWhole ? [3, 4] : [0.2, 1.2]
    fc.pre(
      [model, ...[from, to].map((value) => setParameters(model, { [parameter]: value }))].every(
        (each) => !problemsOf(each).length,
      ),
    )
    expectSameAsSolving(model, { parameter, from, to, step: 1 })
  }
  fc.assert(fc.property(anyModels(), fc.nat(), agrees), { seed: 8, numRuns: 80 })
})

test('scenarios come after the baseline, and a faulty one is named', () => {
  expect(
    compare(plannedShop).scenarios.map(({ name, result }) => [name, result.stations.db.utilization]),
  ).toEqual([
    ['Baseline', 0.9],
    ['Faster database', 0.45],
  ])
  expect(() => compare({ ...plannedShop, scenarios: [{ name: 'Typo', set: { 'db.sped': 2 } }] })).toThrow(
    /"Typo".*"db.speed"/,
  )
})

test('goals, sweeps and scenarios follow a change of id', () => {
  const renamed = renameId(renameId(plannedShop, 'jobs', 'orders'), 'db', 'store')
  expect(JSON.stringify(renamed)).not.toMatch(/jobs|db\b/)
})
