import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { clutterOf } from '../../bench/clutter.js'
import { captionOf, routeCaptions } from '../../src-shared/diagram/captions.js'
import { placedNodes, withPositions } from '../../src-shared/diagram/layout.js'
import { legendAt } from '../../src-shared/diagram/legibility.js'
import { lineData, thicketData } from '../../src-shared/diagram/line-data.js'
import { extentOf, routePaths } from '../../src-shared/diagram/paths.js'
import { readModel, solve } from '../../src-shared/index.js'
import { routeKey } from '../../src-shared/model/lookup.js'
import { root } from '../support/files.js'
import { line, queue } from '../support/models.js'

const drawing = (count) =>
  withPositions(readModel(readFileSync(join(root, `bench/drawings/${count}-services.sojourn`))))
const at = (id, x, y) => ({ id, kind: 'queue', position: { x, y } })

test.each([15, 30, 60])(
  'with %i services, no strangers share a line and every label stands alone',
  (count) => {
    const model = drawing(count)
    const captions = routeCaptions(model, model.classes[0])
    const paths = [...routePaths(placedNodes(model), model.routes).values()]
    expect(clutterOf(paths, (route) => !captions.get(routeKey(route)).isObvious)).toMatchObject({
      overlaps: 0,
      unclearLabels: 0,
    })
  },
)

test.each([0.8, 0.5, 0.25, 0.05])(
  'at a zoom of %f, names are 11 px high and the bottleneck has all of its own',
  (zoom) => {
    const model = drawing(60)
    const result = solve(model)
    const nodes = model.nodes.map((node) => ({
      ...node,
      caption: captionOf(model, node, model.classes[0], result),
    }))
    const { byNode } = legendAt(zoom, nodes, [])
    for (const { name } of byNode.values()) expect((name?.size ?? Infinity) * zoom).toBeGreaterThanOrEqual(11)
    const bottleneck = model.nodes.find(({ id }) => id === result.bottlenecks[0])
    expect(byNode.get(bottleneck.id).name.text).toBe(bottleneck.name)
  },
)

test('a long chain wraps, and a wide fan-out is staggered', () => {
  const stations = Array.from({ length: 24 }, (_, k) => queue(`s${k}`, 0.1))
  const chain = line(1, stations)
  const fan = {
    ...chain,
    routes: stations.flatMap(({ id }) => [
      { from: 'in', to: id },
      { from: id, to: 'out' },
    ]),
  }
  for (const model of [chain, fan]) {
    const { minX, minY, maxX, maxY } = extentOf(placedNodes(withPositions(model)), [])
    // In one row or one column, it would be 24 × 160 long.
    expect(Math.max(maxX - minX, maxY - minY)).toBeLessThan(0.6 * 24 * 160)
  }
})

test('a level line hops over the route that it crosses', () => {
  const nodes = [at('a', 0, 0), at('b', 600, 0), at('c', 100, -200), at('d', 500, 200)]
  const { points, hops } = routePaths(nodes, [
    { from: 'a', to: 'b' },
    { from: 'c', to: 'd', bend: { x: 200, y: 100 } },
  ]).get('a->b')
  expect(hops).toEqual([{ x: 300, y: 0 }])
  expect(lineData(points, hops)).toContain('H295A5 5 0 0 1 305 0')
})

test('a bent route passes through its point, wherever its nodes are', () => {
  for (const shift of [0, 1000]) {
    const { points } = routePaths(
      [at('a', shift, shift), at('b', shift + 600, shift)],
      [{ from: 'a', to: 'b', bend: { x: 300, y: -150 } }],
    ).get('a->b')
    expect(points.filter(({ y }) => y === shift - 150).map(({ x }) => x > shift + 300)).toEqual([false, true])
  }
})

test('a thicket draws each stretch once, and only what is in its box', () => {
  const step = (left, right) => [
    { x: left, y: 0 },
    { x: right, y: 0 },
    { x: right, y: 500 },
  ]
  expect(
    thicketData([step(-900, 40), step(20, 70), step(80, 400)], { minX: 0, minY: 0, maxX: 100, maxY: 50 }),
  ).toBe('M0 0H70M80 0H100M40 0V50M70 0V50')
})
