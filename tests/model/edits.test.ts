import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { setParameters, solve } from '../../src-shared/index.js'
import { addClass, removeClass, setService, setServiceByClass } from '../../src-shared/model/edits/classes.js'
import {
  addNode,
  connect,
  emptyModel,
  newNode,
  remove,
  renameNode,
} from '../../src-shared/model/edits/edits.js'
import { renameId } from '../../src-shared/model/edits/ids.js'
import { insertOnRoute } from '../../src-shared/model/edits/rewiring.js'
import { switchedBack } from '../../src-shared/model/edits/switch-back.js'
import { setShare } from '../../src-shared/model/edits/ways.js'
import { switchWorkload } from '../../src-shared/model/edits/workload.js'
import { routeKey } from '../../src-shared/model/lookup.js'
import { kendallName } from '../../src-shared/network/kendall.js'
import { closedModels, openModels } from '../support/arbitraries.js'
import { delay, line, openModel, queue, reference, ring } from '../support/models.js'
import { expectClose, expectTree } from '../support/numbers.js'

const disks = reference('open-cpu-two-disks')

test('new nodes solve as they come', () => {
  let model = emptyModel()
  for (const kind of ['source', 'queue', 'sink']) model = addNode(model, newNode(model, kind))
  model = connect(connect(model, 'source1', 'queue1'), 'queue1', 'sink1')
  expectClose(solve(model).classes.jobs.responseTime, 0.1 / 0.9)
})

test('a route cannot be doubled, leave a sink or enter a source', () => {
  for (const [from, to] of [
    ['in', 'cpu'],
    ['out', 'cpu'],
    ['cpu', 'in'],
  ])
    expect(connect(disks, from, to)).toBe(disks)
})

test('removing a node removes what refers to it', () => {
  expect(remove(disks, new Set(['disk2'])).routes).toHaveLength(4)
  expect(remove(reference('closed-ring'), new Set(['s1'])).classes[0]).not.toHaveProperty('reference')
  expect(remove(reference('open-by-visits'), new Set(['disk'])).classes[0].visits).toEqual({})
})

test('an id follows the first name only', () => {
  const model = addNode(emptyModel(), newNode(emptyModel(), 'queue'))
  const [named, id] = renameNode(model, model.nodes[0], 'Café disk 1')
  expect(id).toBe('cafe-disk1')
  expect(renameNode(named, named.nodes[0], 'Other')[1]).toBe(id)
})

test('a changed id changes everywhere', () => {
  const planned = {
    ...disks,
    goals: ['cpu.utilization<70%'],
    scenarios: [{ name: 'x', set: { 'disk1->cpu.probability': 1 } }],
  }
  const renamed = renameId(planned, 'cpu', 'core')
  expect(JSON.stringify(renamed)).not.toContain('cpu')
  expectClose(solve(renamed).stations.core.jobs, 4)
})

describe('switching the workload', () => {
  const expectSameVisits = (model) => {
    const [before, after] = [solve(model), solve(switchWorkload(model, model.classes[0]))]
    for (const { id } of model.nodes) {
      if (id in before.stations && id in after.stations) {
        expectClose(after.stations[id].classes.jobs.visits, before.stations[id].classes.jobs.visits)
      }
    }
  }

  test('keeps the visit ratios', () => {
    for (const name of ['open-two-sources-retry', 'open-by-visits', 'closed-terminals'])
      expectSameVisits(reference(name))
    const withQueues = closedModels().filter(({ nodes }) => nodes.length > 1)
    fc.assert(fc.property(fc.oneof(openModels(), withQueues), expectSameVisits), { seed: 7 })
  })

  const thereAndBack = (before, between = (model) => model) => {
    const after = switchWorkload(before, before.classes[0])
    return switchedBack(between(after), { classId: before.classes[0].id, before, after })
  }

  test('can be taken back whole', () => {
    for (const name of [
      'open-two-sources-retry',
      'open-by-visits',
      'closed-terminals',
      'closed-ring',
      'multi-mixed',
      'multi-open',
    ])
      expect(thereAndBack(reference(name)), name).toEqual(reference(name))
    fc.assert(
      fc.property(
        fc.oneof(openModels(), closedModels()),
        (model) => void expect(thereAndBack(model)).toEqual(model),
      ),
      { seed: 8 },
    )
  })

  test('is taken back with the edits that were made since', () => {
    const users = ring(25, [delay('users', 15, { think: true }), queue('cpu', 0.2)])
    const grown = (model) =>
      setParameters(
        insertOnRoute(addNode(model, queue('disk', 0.1)), 'disk', routeKey(model.routes.at(-1))),
        { 'cpu.service': 0.3 },
      )
    expect(solve(thereAndBack(users, grown))).toEqual(solve(grown(users)))
  })

  test('makes a lone delay the users’ think time and the reference', () => {
    const drawn = { ...ring(1, [queue('cpu', 1), delay('users', 9)]), classes: emptyModel().classes }
    const closed = setParameters(switchWorkload(drawn, drawn.classes[0]), { 'jobs.population': 1 })
    expect([closed.classes[0].reference, solve(closed).classes.jobs.responseTime]).toEqual(['users', 1])
  })

  test('there and back gives the same answer', () => {
    const closed = switchWorkload(disks, disks.classes[0])
    expectClose(solve(switchWorkload(closed, closed.classes[0])).classes.jobs.responseTime, 4.25)
  })
})

describe('parameters', () => {
  test('take units', () => {
    const result = solve(
      setParameters(disks, { 'jobs.rate': '60/min', 'cpu.service': '100 ms', 'disk1.speed': '2' }),
    )
    expectTree(result.stations, { cpu: { utilization: 0.5 }, disk1: { utilization: 0.1875 } })
  })

  test("a class's rate scales its sources together", () => {
    const { nodes } = setParameters(reference('open-two-sources-retry'), { 'jobs.rate': 21 })
    expect(nodes.slice(0, 2).map(({ rate }) => rate)).toEqual([15, 6])
  })

  test('a probability takes from the unstated route, or else from its siblings in proportion', () => {
    expectClose(solve(setParameters(disks, { 'cpu->disk1.probability': '20%' })).stations.cpu.throughput, 4)
    const split = openModel(
      1,
      ['a', 'b'].map((id) => queue(id, 0.1)),
      'in>a:0.5 in>b:0.4 in>out:0.1 a>out b>out',
    )
    expectClose(solve(setParameters(split, { 'in->a.probability': 0.75 })).stations.b.throughput, 0.2)
  })

  test('a wrong one is refused with the near ones', () => {
    expect(() => setParameters(disks, { 'cpu.sevrers': 2 })).toThrow('Did you mean "cpu.servers"')
    expect(() => setParameters(disks, { 'cpu.servers': '0' })).toThrow(
      'cpu.servers: the value must be a whole number',
    )
  })
})

test('a class that is added, changed and removed leaves the model as it was', () => {
  const before = reference('open-cpu-two-disks')
  const [added, id] = addClass(before, before.classes[0])
  const { classes } = solve(added)
  expect(classes[id].responseTime).toBeCloseTo(classes.jobs.responseTime, 12)
  const cpu = (model) => model.nodes.find((node) => node.id === 'cpu')
  const split = setServiceByClass(added, cpu(added), true, id)
  const changed = setShare(setService(split, cpu(split), id, { mean: 0.01 }), 'cpu->disk1', id, 0.1)
  expect(solve(changed).stations.cpu.classes[id].demand).toBeCloseTo(0.01 / 0.6, 12)
  expect(removeClass(changed, id)).toEqual(before)
})

test.each([
  ['M/M/2', { servers: 2 }],
  ['M/E3/1', { service: { mean: 1, distribution: 'erlang', phases: 3 } }],
  ['M/M/1/4', { capacity: 4 }],
  ['M/D/1-PS', { service: { mean: 1, distribution: 'deterministic' }, discipline: 'ps' }],
  ['M/M/∞', { kind: 'delay' }],
])('Kendall’s name is %s', (name, settings) => {
  const model = line(0.1, [queue('a', 1, settings), queue('b', 1)])
  expect(kendallName(model, model.nodes[1])).toBe(name)
  expect(kendallName(model, model.nodes[2])).toBe(/E3|4/.test(name) ? 'G/M/1' : 'M/M/1')
})
