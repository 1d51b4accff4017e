import { expect, test } from 'vitest'
import { movedClear } from '../../src-shared/diagram/clearance.js'
import { openModel, queue } from '../support/models.js'

const drawn = (places) =>
  openModel(
    1,
    Object.entries(places).map(([id, [x, y]]) => queue(id, 0.1, { position: { x, y } })),
  )
const placesOf = ({ nodes }) =>
  Object.fromEntries(nodes.flatMap(({ id, position }) => (position ? [[id, [position.x, position.y]]] : [])))

// A queue's box is 120 by 120, and 20 is left between two.
test('a node that covers another takes the shortest way clear, and the other stays', () => {
  const cleared = (places) => placesOf(movedClear(drawn(places), new Set(['b'])))
  expect(cleared({ a: [0, 0], b: [0, 0] })).toEqual({ a: [0, 0], b: [0, 140] })
  expect(cleared({ a: [0, 0], b: [-30, 0] })).toEqual({ a: [0, 0], b: [-140, 0] })
  expect(cleared({ a: [0, 0], c: [0, 160], b: [0, 0] }).b).toEqual([0, -140])
})

test('nodes move clear together, and those that are only close stay', () => {
  const pair = drawn({ a: [0, 0], b: [0, 0], c: [200, 0] })
  expect(placesOf(movedClear(pair, new Set(['b', 'c'])))).toEqual({ a: [0, 0], b: [0, 140], c: [200, 140] })
  const close = drawn({ a: [0, 0], b: [100, 0] })
  expect(movedClear(close, new Set(['b']))).toBe(close)
})
