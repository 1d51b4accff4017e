// Routes as SVG path data.
import type { Position } from '../model/schema.js'
import { rounded, type Box } from './geometry.js'

const CORNER = 10
const HOP = 5
const ARROW = { length: 9, halfWidth: 5 }

/** A small arch over each crossing on the level line from `a` to `b`. */
function hopsOn(a: Position, b: Position, hops: Position[]): string {
  const direction = Math.sign(b.x - a.x)
  const reach = direction * HOP
  return hops
    .filter(
      ({ x, y }) => y === a.y && y === b.y && direction * (x - a.x) > HOP && direction * (b.x - x) > HOP,
    )
    .sort((p, q) => direction * (p.x - q.x))
    .map(
      ({ x, y }) =>
        `H${rounded(x - reach)}A${HOP} ${HOP} 0 0 ${direction > 0 ? 1 : 0} ${rounded(x + reach)} ${rounded(y)}`,
    )
    .join('')
}

/** With rounded corners. It stops short of the port, where the arrowhead takes over. */
export function lineData(points: Position[], hops: Position[] = []): string {
  const toward = (a: Position, b: Position, by: number) => ({
    x: a.x + Math.sign(b.x - a.x) * by,
    y: a.y + Math.sign(b.y - a.y) * by,
  })
  const written = ({ x, y }: Position) => `${rounded(x)} ${rounded(y)}`
  const apart = (a: Position, b: Position) => Math.abs(a.x - b.x) + Math.abs(a.y - b.y)
  let [pen, data] = [points[0], `M${written(points[0])}`]
  for (const [at, corner] of points.slice(1, -1).entries()) {
    const [before, after] = [points[at], points[at + 2]]
    const radius = Math.min(CORNER, apart(before, corner) / 2, apart(corner, after) / 2)
    const [from, to] = [toward(corner, before, radius), toward(corner, after, radius)]
    data += `${hopsOn(pen, from, hops)}L${written(from)}Q${written(corner)} ${written(to)}`
    pen = to
  }
  const { x, y } = points[points.length - 1]
  return `${data}${hopsOn(pen, { x: x - ARROW.length, y }, hops)}H${rounded(x - ARROW.length)}`
}

/** The arrowhead at the port and, on a route that runs against the drawing's flow, one on the way back. */
export function arrowData(points: Position[]): string {
  const head = ({ x, y }: Position, direction: number) =>
    `M${rounded(x - direction)} ${rounded(y)}l${-direction * ARROW.length} ${-ARROW.halfWidth}v${2 * ARROW.halfWidth}z`
  const [turn, back] = [points[2], points[3]]
  const runsBack = points.length > 4 && turn.x - back.x > 100
  return head(points[points.length - 1], 1) + (runsBack ? head({ x: back.x + 24, y: back.y }, -1) : '')
}

/** Many routes within a box, without corners, and with each stretch that they share drawn once. */
export function thicketData(lines: Position[][], within: Box): string {
  const axes = [
    { along: 'x', across: 'y', range: [within.minX, within.maxX], places: [within.minY, within.maxY] },
    { along: 'y', across: 'x', range: [within.minY, within.maxY], places: [within.minX, within.maxX] },
  ] as const
  const parts: string[] = []
  for (const { along, across, range, places } of axes) {
    const stretches: { place: number; from: number; to: number }[] = []
    for (const points of lines)
      for (let at = 1; at < points.length; at++) {
        const [a, b] = [points[at - 1], points[at]]
        const [from, to] = [
          Math.max(range[0], Math.min(a[along], b[along])),
          Math.min(range[1], Math.max(a[along], b[along])),
        ]
        if (from < to && a[across] >= places[0] && a[across] <= places[1])
          stretches.push({ place: a[across], from, to })
      }
    const merged: typeof stretches = []
    for (const stretch of stretches.sort((p, q) => p.place - q.place || p.from - q.from)) {
      const last = merged.at(-1)
      if (last?.place === stretch.place && stretch.from <= last.to) last.to = Math.max(last.to, stretch.to)
      else merged.push(stretch)
    }
    for (const { place, from, to } of merged)
      parts.push(along === 'x' ? `M${from} ${place}H${to}` : `M${place} ${from}V${to}`)
  }
  return parts.join('')
}
