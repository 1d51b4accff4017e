// An edit changes only what it names. The expected visits are worked out by hand from the routes.
import { describe, expect, test } from 'vitest'
import { solve } from '../../src-shared/index.js'
import { removeAndBridge } from '../../src-shared/model/edits/bridging.js'
import { renameClass } from '../../src-shared/model/edits/classes.js'
import { addNode, emptyModel, renameNode, updateClass } from '../../src-shared/model/edits/edits.js'
import { fragmentOf, pasted } from '../../src-shared/model/edits/fragments.js'
import { withNodesInRegion } from '../../src-shared/model/edits/regions.js'
import { insertOnRoute } from '../../src-shared/model/edits/rewiring.js'
import { switchedBack } from '../../src-shared/model/edits/switch-back.js'
import { withStepLength } from '../../src-shared/model/edits/timeline.js'
import { wiredAsTwins } from '../../src-shared/model/edits/twins.js'
import { setShare } from '../../src-shared/model/edits/ways.js'
import { switchWorkload } from '../../src-shared/model/edits/workload.js'
import { findNode, routeKey } from '../../src-shared/model/lookup.js'
import { networkOf } from '../../src-shared/network/network.js'
import { fork, join, open, sourceOf } from '../support/features.js'
import {
  closedModel,
  delay,
  line,
  model,
  openModel,
  parallel,
  queue,
  ring,
  routes,
  sink,
} from '../support/models.js'

const HERE = { x: 0, y: 0 }
const queues = (ids) => ids.split(' ').map((id) => queue(id, 0.1))
const without = (each, ...keys) => removeAndBridge(each, new Set(keys))
const part = (each, ...keys) => fragmentOf(each, new Set(keys))

function visitsOf(each, c = 0) {
  const { stations, workloads } = networkOf(each)
  return Object.fromEntries(stations.map(({ id }, k) => [id, Number(workloads[c].visits[k].toFixed(9))]))
}

const forked = openModel(
  1,
  [...queues('app a b db'), fork('f'), join('j', undefined)],
  'in>app app>f f>a f>b a>j b>j j>db db>out',
)
const twoClasses = model(
  [open('basic'), open('gold')],
  [
    sourceOf('basic', 2),
    sourceOf('gold', 1),
    { id: 'desk', kind: 'queue', serviceByClass: { basic: { mean: 0.15 }, gold: { mean: 0.2 } } },
    ...queues('fast slow'),
    sink,
  ],
  [
    { from: 'desk', to: 'fast', probabilityByClass: { basic: 0, gold: 1 } },
    ...routes('basic-in>desk gold-in>desk desk>slow fast>out slow>out'),
  ],
)

describe('deleting', () => {
  test('one of three ways leaves the others their third', () => {
    const three = openModel(2, queues('web cache db'), 'in>web web>cache web>db web>out cache>out db>out')
    expect(visitsOf(without(three, 'cache'))).toEqual({ web: 1, db: 0.333333333 })
  })

  test('a station with several routes in and out, and a loop, needs no router', () => {
    const mesh = openModel(
      1,
      queues('a b x c d'),
      'in>a:0.4 in>b a>x b>x:0.5 b>c x>x:0.5 x>c:0.1 x>d c>out d>out',
    )
    expect(visitsOf(without(mesh, 'x'))).toEqual({ a: 0.4, b: 0.6, c: 0.44, d: 0.56 })
    expect(without(mesh, 'x').nodes).toHaveLength(6)
  })

  test('a branch that divides leaves a router, and a whole fork leaves the chain', () => {
    const divided = { ...forked, routes: [...forked.routes, ...routes('a>b:0.25')] }
    expect(visitsOf(without(divided, 'a'))).toEqual({ app: 1, b: 1.25, db: 1 })
    expect(without(forked, 'f', 'a', 'b', 'j').routes.map(routeKey)).toEqual([
      'in->app',
      'app->db',
      'db->out',
    ])
  })

  test('a branch leaves no join waiting for more tasks than come', () => {
    const quorum = {
      ...forked,
      nodes: forked.nodes.map((node) => (node.id === 'j' ? { ...node, waitFor: 2 } : node)),
    }
    expect(visitsOf(without(quorum, 'a'))).toEqual({ app: 1, b: 1, db: 1 })
  })

  test('the reference keeps what a completion is', () => {
    expect(without(ring(3, queues('a b c')), 'a').classes[0].reference).toBe('b')
    const central = closedModel(3, queues('users cpu disk'), 'users>cpu cpu>disk:0.8 cpu>users disk>cpu')
    expect(visitsOf(without(central, 'users'))).toEqual({ cpu: 5, disk: 4 })
  })

  test('the reference may leave that part to a fork with one task', () => {
    const lone = closedModel(
      3,
      [...queues('users a'), fork('f'), join('j', undefined)],
      'users>f f>a a>j j>users',
    )
    expect(visitsOf(without(lone, 'users'))).toEqual({ a: 1 })
  })

  test('one of the shortest queues opens no way around the rest', () => {
    expect(visitsOf(without(parallel('shortest-queue', 1, queues('a b c')), 'c'))).toEqual({ a: 0.5, b: 0.5 })
  })
})

test('a duplicate on a fork’s branch shares its tasks, inside the same region', () => {
  const pooled = { ...forked, regions: [{ id: 'pool', nodes: ['f', 'a', 'b', 'j'], limit: 5 }] }
  const twinned = (id) => {
    const [copied, [twin]] = pasted(pooled, part(pooled, id), HERE)
    return wiredAsTwins(copied, new Map([[id, twin]]))
  }
  expect(visitsOf(twinned('a'))).toEqual({ app: 1, a: 0.5, a2: 0.5, b: 1, db: 1 })
  expect(twinned('a').regions[0].nodes).toEqual(['f', 'a', 'b', 'j', 'a2', 'router1'])
  expect(() => twinned('j')).toThrow(/must meet at "j"/)
})

test('clearing one class’s probability keeps the other’s, until both are cleared', () => {
  const cleared = setShare(twoClasses, 'desk->fast', 'basic', undefined)
  expect([visitsOf(cleared, 0).fast, visitsOf(cleared, 1).fast]).toEqual([0.5, 1])
  expect(setShare(cleared, 'desk->fast', 'gold', undefined).routes[0]).toEqual({ from: 'desk', to: 'fast' })
})

describe('pasting', () => {
  const plain = line(1, queues('a'))

  test('a station brings no class, and keeps a service time', () => {
    for (const target of [plain, emptyModel()]) {
      const [edited] = pasted(target, part(twoClasses, 'desk'), HERE)
      expect(edited.classes).toEqual(target.classes)
      expect(findNode(edited, 'desk')).toEqual(queue('desk', 0.15))
    }
  })

  test('a source brings its own class only, and never feeds a closed one', () => {
    const [edited] = pasted(plain, part(twoClasses, 'gold-in', 'desk', 'fast', 'slow', 'out'), HERE)
    expect(edited.classes.map(({ id }) => id)).toEqual(['jobs', 'gold'])
    expect(solve(edited).stations.desk.utilization).toBeCloseTo(0.2, 12)
    const [mixed] = pasted(ring(2, queues('b')), part(plain, 'in', 'a', 'out'), HERE)
    expect(solve(mixed).stations.a.utilization).toBeCloseTo(0.1, 12)
  })
})

describe('switching back', () => {
  const users = ring(25, [delay('users', 15, { think: true }), ...queues('a b')])
  const thereAndBack = (before, between) => {
    const after = switchWorkload(before, before.classes[0])
    return switchedBack(between(after), { classId: 'jobs', before, after })
  }

  test('leaves a loop that was drawn since to be cut', () => {
    expect(thereAndBack(emptyModel(), () => users)).toBeUndefined()
  })

  test('leaves no station that was put before the reference stranded', () => {
    const before = (opened) => insertOnRoute(addNode(opened, queue('new', 1)), 'new', 'source1->a')
    expect(thereAndBack(ring(3, queues('a b')), before)).toBeUndefined()
  })

  test.each(['Arrivals', 'Users'])('restores the users after the source is named %s', (name) => {
    const back = thereAndBack(users, (opened) => {
      const [named] = renameNode(opened, findNode(opened, 'source1'), name)
      return renameClass(updateClass(named, named.classes[0], { priority: 2 }), named.classes[0], 'Staff')[0]
    })
    expect(back.classes).toEqual([{ ...users.classes[0], id: 'staff', name: 'Staff', priority: 2 }])
    expect([back.nodes, back.routes]).toEqual([users.nodes, users.routes])
  })
})

describe('a new step length', () => {
  const day = line(undefined, [queue('a', 0.1, { staffing: [2, 3, 3] })])
  day.nodes[0].rates = [1, 4, 2]
  const stepped = (length) => {
    const [{ nodes, timeline }, note] = withStepLength({ ...day, timeline: { step: 1800 } }, length)
    expect(timeline.step).toBe(length)
    return [nodes[0].rates, nodes[1].staffing, note]
  }

  test('that divides the old one keeps the day exactly', () => {
    expect(stepped(900)).toEqual([[1, 1, 4, 4, 2, 2], [2, 2, 3, 3, 3, 3], ''])
  })

  test('that does not keeps the arrivals, and says what changed', () => {
    expect(stepped(2700)).toEqual([
      [2, 2.66666666667],
      [3, 3],
      expect.stringMatching(/flattens peaks.*rounded up\.$/),
    ])
    expect(stepped(3600)).toEqual([[2.5, 1], [3, 3], expect.stringMatching(/ends later/)])
    expect(() => stepped(0.001)).toThrow(/Too many steps/)
  })
})

describe('a region', () => {
  const around = (each, ...lists) => ({
    ...each,
    regions: lists.map((ids, at) => ({ id: `r${at}`, nodes: ids.split(' '), limit: 20 })),
  })
  const gapsOf = (each) => networkOf(each).warnings.flatMap(({ nodesBetween = [] }) => nodesBetween)

  test('that gives its slot back half way names the nodes between, which then join it and those around it', () => {
    expect(gapsOf(around(forked, 'app db'))).toEqual(['a', 'b', 'f', 'j'])
    expect(gapsOf(around(ring(3, queues('a x b')), 'a b'))).toEqual(['x'])
    const mended = withNodesInRegion(around(forked, 'app db', 'app db'), 'r1', ['a', 'b', 'f', 'j'])
    expect(gapsOf(mended)).toEqual([])
  })

  test.each([
    ['tasks that keep their job’s slot', forked, 'app f j db'],
    ['branches side by side', forked, 'a b'],
    ['a closed loop', ring(3, queues('users x a b')), 'a b'],
    ['a retry after a pause', openModel(1, queues('a b pause'), 'in>a a>b b>pause:0.1 b>out pause>a'), 'a b'],
    [
      'disks around a processor',
      openModel(1, queues('cpu a b'), 'in>cpu cpu>a cpu>b cpu>out a>cpu b>cpu'),
      'a b',
    ],
  ])('has no gap in %s', (_, each, ids) => {
    expect(gapsOf(around(each, ids))).toEqual([])
  })
})
