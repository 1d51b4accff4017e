// Keeps what is dropped or pasted from hiding a node, or from seeming to be part of a route.
import { moveNodes } from '../model/edits/edits.js'
import type { Model, Position } from '../model/schema.js'
import { boxOf, GRID, overlap, spanning, type Box } from './geometry.js'
import { placedNodes } from './layout.js'
import type { Path } from './paths.js'

/** The corners of a node's box are empty, so two boxes may overlap this far before anything is hidden. */
const SLACK = 24
const GAP = 20
/** Down, up, right and left, in the order of preference. */
const DIRECTIONS = [
  { x: 0, y: 1 },
  { x: 0, y: -1 },
  { x: 1, y: 0 },
  { x: -1, y: 0 },
]

const shifted = (box: Box, { x, y }: Position, inset = 0): Box => ({
  minX: box.minX + x + inset,
  maxX: box.maxX + x - inset,
  minY: box.minY + y + inset,
  maxY: box.maxY + y - inset,
})

const hits = (boxes: Box[], obstacles: Box[], shift: Position, inset: number) =>
  boxes.map((box) => shifted(box, shift, inset)).some((box) => obstacles.some((other) => overlap(box, other)))

/** If these nodes cover another node or one of `paths`, they move together by the shortest straight way to a clear place. */
export function movedClear(model: Model, ids: ReadonlySet<string>, paths: Iterable<Path> = []): Model {
  const placed = placedNodes(model)
  const moving = placed.filter(({ id }) => ids.has(id))
  const boxes = moving.map(boxOf)
  const obstacles = [
    ...placed.filter(({ id }) => !ids.has(id)).map(boxOf),
    ...[...paths].flatMap(({ points }) => points.slice(1).map((to, at) => spanning(points[at], to, GRID))),
  ]
  if (!hits(boxes, obstacles, { x: 0, y: 0 }, SLACK)) return model
  // Steps grow with the distance, so that a far-flung drawing takes few of them.
  for (let far = GRID; ; far += GRID * Math.ceil(far / 500)) {
    const shift = DIRECTIONS.map(({ x, y }) => ({ x: x * far, y: y * far })).find(
      (each) => !hits(boxes, obstacles, each, -GAP),
    )
    if (shift)
      return moveNodes(
        model,
        new Map(moving.map(({ id, position: { x, y } }) => [id, { x: x + shift.x, y: y + shift.y }])),
      )
  }
}
