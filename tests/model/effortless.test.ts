import { expect, test } from 'vitest'
import { inLine, spread, withRoomFor } from '../../src-shared/diagram/arranging.js'
import { boxOf, overlap } from '../../src-shared/diagram/geometry.js'
import { placedNodes, withPositions } from '../../src-shared/diagram/layout.js'
import { solve } from '../../src-shared/index.js'
import { removeAndBridge } from '../../src-shared/model/edits/bridging.js'
import { addNode } from '../../src-shared/model/edits/edits.js'
import { fragmentOf, pasted } from '../../src-shared/model/edits/fragments.js'
import { insertOnRoute } from '../../src-shared/model/edits/rewiring.js'
import { STARTERS } from '../../src-shared/model/edits/starters.js'
import { wiredAsTwins } from '../../src-shared/model/edits/twins.js'
import { routeKey } from '../../src-shared/model/lookup.js'
import { line, queue, reference, ring } from '../support/models.js'
import { expectClose } from '../support/numbers.js'

const chain = line(
  1,
  ['a', 'b', 'c'].map((id) => queue(id, 0.1)),
)
const routed = (...routes) => ({
  ...chain,
  routes: routes.map(([from, to, probability]) => ({ from, to, ...(probability && { probability }) })),
})
const without = (model, ...keys) => removeAndBridge(model, new Set(keys)).routes
const placeOf = (model, id) => model.nodes.find((node) => node.id === id).position

test('deleting from a chain joins the neighbours, even if a box took the routes too', () => {
  expect(without(chain, 'b').map(routeKey)).toEqual(['in->a', 'a->c', 'c->out'])
  expect(without(chain, 'a', 'b', 'in->a', 'a->b', 'b->c').map(routeKey)).toEqual(['in->c', 'c->out'])
  expect(without(chain, 'a->b').map(routeKey)).toEqual(['in->a', 'b->c', 'c->out'])
})

test('probabilities carry over, and a loop through the station stays a loop', () => {
  const branching = routed(['in', 'a'], ['a', 'b', 0.2], ['a', 'c', 0.8], ['b', 'c'], ['c', 'out'])
  expect(without(branching, 'b')).toContainEqual({ from: 'a', to: 'c', probability: 1 })
  expect(without(branching, 'a')).toContainEqual({ from: 'in', to: 'b', probability: 0.2 })
  expect(without(routed(['in', 'a'], ['a', 'b', 0.5], ['b', 'a'], ['a', 'out']), 'b').map(routeKey)).toEqual([
    'in->a',
    'a->a',
    'a->out',
  ])
})

function twinned(model, id) {
  const [copied, [twin]] = pasted(model, fragmentOf(model, new Set([id])), { x: 0, y: 200 })
  return [wiredAsTwins(copied, new Map([[id, twin]])), twin]
}

test.each([
  ['a chain', chain, 'b'],
  [
    'equal shares',
    routed(['in', 'a'], ['in', 'b'], ['in', 'c'], ['a', 'out'], ['b', 'out'], ['c', 'out']),
    'b',
  ],
  ['a loop', reference('open-cpu-two-disks'), 'disk1'],
])('a duplicate with routes takes half of the jobs, in %s', (_, model, id) => {
  const [edited, twin] = twinned(model, id)
  const [before, after] = [model, edited].map((each) => solve(each).stations)
  for (const [each, { throughput }] of Object.entries(after))
    expectClose(
      throughput,
      each === id || each === twin ? before[id].throughput / 2 : before[each].throughput,
    )
})

test('a closed class’s reference cannot have a twin', () => {
  expect(() => twinned(ring(3, [queue('a', 1), queue('b', 1)]), 'a')).toThrow(/counted as they pass "a"/)
})

test('a station on a short route makes room, and on a long one moves nothing', () => {
  const dropped = (model, x) =>
    withRoomFor(
      insertOnRoute(
        addNode(model, { ...queue('new', 1), position: { x, y: placeOf(model, 'a').y } }),
        'new',
        'a->b',
      ),
      'new',
    )
  const tight = withPositions(chain)
  const boxes = placedNodes(dropped(tight, placeOf(tight, 'a').x + 80)).map(boxOf)
  expect(boxes.filter((box, at) => boxes.slice(0, at).some((other) => overlap(box, other)))).toEqual([])
  const wide = {
    ...chain,
    nodes: chain.nodes.map((node, at) => ({ ...node, position: { x: 500 * at, y: 0 } })),
  }
  expect(dropped(wide, 750).nodes.slice(0, -1)).toEqual(wide.nodes)
})

test('nodes are aligned and spread', () => {
  const places = { a: { x: 0, y: 0 }, b: { x: 200, y: 90 }, c: { x: 800, y: 0 } }
  const model = { ...chain, nodes: chain.nodes.map((node) => ({ ...node, position: places[node.id] })) }
  const ids = new Set(['a', 'b', 'c'])
  const arranged = spread(inLine(model, ids, 'x'), ids)
  expect([...ids].map((id) => placeOf(arranged, id))).toEqual([0, 400, 800].map((x) => ({ x, y: 30 })))
})

test.each(Object.entries(STARTERS))('%s is solved exactly from the start', (_, model) => {
  expect(solve(model)).toMatchObject({ status: 'solved', exact: true, warnings: [] })
})
