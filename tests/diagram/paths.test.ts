import fc from 'fast-check'
import { expect, test } from 'vitest'
import { routeCaptions } from '../../src-shared/diagram/captions.js'
import { boxAround, boxOf, LABEL_SIZE, overlap, spanning } from '../../src-shared/diagram/geometry.js'
import { placedNodes, withPositions } from '../../src-shared/diagram/layout.js'
import { routePaths, undisturbed } from '../../src-shared/diagram/paths.js'
import { EXAMPLES } from '../../src-shared/examples.js'
import { readModel } from '../../src-shared/index.js'
import { closedModels, openModels } from '../support/arbitraries.js'
import { line, queue } from '../support/models.js'

function expectApart(boxes) {
  expect(boxes.filter((box, at) => boxes.slice(0, at).some((other) => overlap(box, other)))).toEqual([])
}

function expectTidy(unplaced) {
  const model = withPositions(unplaced)
  const nodes = placedNodes(model)
  const paths = routePaths(nodes, model.routes)
  expect(paths.size).toBe(model.routes.length)
  expectApart(nodes.map(boxOf))
  for (const { route, points } of paths.values()) {
    const stretches = points.slice(1).map((to, at) => spanning(points[at], to, 1))
    const others = nodes.filter(({ id }) => id !== route.from && id !== route.to)
    expect(others.filter((node) => stretches.some((stretch) => overlap(stretch, boxOf(node))))).toEqual([])
  }
  const labelled = [...routeCaptions(model, model.classes[0])].filter(([, { isObvious }]) => !isObvious)
  expectApart(labelled.map(([key]) => boxAround(paths.get(key).label, LABEL_SIZE)))
}

test.each(EXAMPLES)('in $id, routes go around nodes and labels keep apart', ({ text }) =>
  expectTidy(readModel(text)),
)

test('so they do in laid-out networks with feedback and self-loops', () => {
  fc.assert(fc.property(fc.oneof(openModels(), closedModels()), expectTidy), { seed: 8, numRuns: 150 })
})

test('a long line is laid out too, and placed nodes stay where they are', () => {
  const long = line(
    1,
    Array.from({ length: 500 }, (_, k) => queue(`s${k}`, 0.1)),
  )
  long.nodes[3].position = { x: 5, y: 5 }
  expectTidy(long)
  expect(withPositions(long).nodes[3].position).toEqual({ x: 5, y: 5 })
})

test('after a move, only the routes of that node and those under it are drawn again', () => {
  const at = (id, x, y) => ({ id, kind: 'queue', position: { x, y } })
  const nodes = [at('a', 0, 0), at('b', 600, 0), at('c', 0, 400), at('d', 600, 400), at('e', 0, 800)]
  const links = [
    { from: 'a', to: 'b' },
    { from: 'c', to: 'd' },
    { from: 'e', to: 'd' },
  ]
  const earlier = { nodes, paths: routePaths(nodes, links) }
  expect([...undisturbed(earlier, nodes.with(4, at('e', 300, 0)), links).keys()]).toEqual(['c->d'])
  expect([...undisturbed(earlier, nodes, links.slice(0, 1)).keys()]).toEqual(['a->b'])
})
