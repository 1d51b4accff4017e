// Keeps a line from hiding under another. Chart.js draws the first line on top, so a later one that runs along it is
// widened and paled to show on both sides, and dashed lines go above all the solid ones.
import type { ChartDataset } from 'chart.js'

type Point = { x: number; y: number }
type Line = ChartDataset<'line', Point[]>

const SAMPLES = 24
/** Lines are together where they are within this share of their height… */
const NEAR = 0.01
/** …and one hides the other if that is so along this share of it. */
const HIDDEN = 0.5
/** In pixels, for each line above. */
const WIDENING = 4
const MAX_LAYERS = 4

/** NaN off the line. */
function heightAt(points: Point[], x: number): number {
  const next = points.findIndex((point) => point.x >= x)
  if (next < 1) return NaN
  const [a, b] = [points[next - 1], points[next]]
  return a.y + ((b.y - a.y) * (x - a.x)) / (b.x - a.x)
}

function hides(upper: Point[], lower: Point[]): boolean {
  const [from, to] = [lower[0].x, lower[lower.length - 1].x]
  const together = Array.from(
    { length: SAMPLES },
    (_, at) => from + ((to - from) * (at + 0.5)) / SAMPLES,
  ).filter((x) => {
    const [a, b] = [heightAt(upper, x), heightAt(lower, x)]
    return Math.abs(a - b) <= NEAR * Math.abs(b)
  })
  return together.length >= HIDDEN * SAMPLES
}

const isSolid = ({ data, borderDash, showLine }: Line) => data.length > 1 && !borderDash && showLine !== false

const paler = (color: Line['borderColor']) =>
  typeof color === 'string' && /^#\w{6}$/.test(color) ? `${color}70` : color

export function unhidden(lines: Line[]): Line[] {
  const layers: number[] = []
  return lines.map((line, at) => {
    const above = isSolid(line)
      ? lines
          .slice(0, at)
          .map((upper, k) => (isSolid(upper) && hides(upper.data, line.data) ? layers[k] + 1 : 0))
      : []
    layers[at] = Math.min(MAX_LAYERS, Math.max(0, ...above))
    if (!isSolid(line)) return { ...line, order: line.data.length > 1 ? -1 : -2 }
    if (!layers[at]) return line
    return {
      ...line,
      borderWidth: Number(line.borderWidth) + WIDENING * layers[at],
      borderColor: paler(line.borderColor),
    }
  })
}
