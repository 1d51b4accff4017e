// Counts what makes a drawing hard to read. It shares no code with the router.
import type { Position, Route } from '../src-shared/model/schema.js'

interface Drawn {
  route: Route
  points: Position[]
  label: Position
}

/** In pixels: lines nearer than this read as one, and a label's half sizes. */
const APART = 5
const LABEL = { x: 22, y: 10 }

const between = (a: number, b: number) => [Math.min(a, b), Math.max(a, b)]

export function clutterOf(paths: Drawn[], hasLabel: (route: Route) => boolean) {
  const segments = paths.flatMap(({ route, points }) =>
    points.slice(1).map((to, at) => {
      const [[left, right], [top, bottom]] = [between(points[at].x, to.x), between(points[at].y, to.y)]
      return { route, left, right, top, bottom, isLevel: top === bottom }
    }),
  )
  let overlaps = 0
  const crossings = new Set<string>()
  for (const [at, a] of segments.entries())
    for (const b of segments.slice(0, at)) {
      const [level, upright] = a.isLevel ? [a, b] : [b, a]
      if (a.isLevel !== b.isLevel) {
        const isAcross = level.left < upright.left && upright.left < level.right
        if (isAcross && upright.top < level.top && level.top < upright.bottom)
          crossings.add(`${upright.left} ${level.top}`)
      } else if (a.route.from !== b.route.from && a.route.to !== b.route.to) {
        const across = Math.min(a.right, b.right) - Math.max(a.left, b.left)
        const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top)
        overlaps += Number(a.isLevel ? across >= 0 && down > -APART : down >= 0 && across > -APART)
      }
    }
  const labelled = paths.filter(({ route }) => hasLabel(route))
  const unclearLabels = labelled.filter(
    ({ route, label: { x, y } }) =>
      segments.some(
        (each) =>
          each.route !== route &&
          each.left < x + LABEL.x &&
          each.right > x - LABEL.x &&
          each.top < y + LABEL.y &&
          each.bottom > y - LABEL.y,
      ) ||
      labelled.some(
        (other) =>
          other.route !== route &&
          Math.abs(other.label.x - x) < 2 * LABEL.x &&
          Math.abs(other.label.y - y) < 2 * LABEL.y,
      ),
  ).length
  return { overlaps, unclearLabels, crossings: crossings.size }
}
