// The outline of a shape's density, for drawing. Heights are relative, and the mean is 1.
import { meanOf } from '../../base/sums.js'
import type { Shape } from '../../model/schema.js'
import { isConstant, scvOf } from '../../network/moments.js'
import { distributionOfShape, probabilityWithin } from './time-distribution.js'

/** Heights from 0 to 1 at even steps up to `end`. A constant has no density, and gives none. */
export function densityOutline(shape: Shape | undefined, end: number, steps: number): number[] {
  if (isConstant(shape)) return []
  const width = end / steps
  if (shape?.values) {
    const mean = meanOf(shape.values)
    const counts = Array.from({ length: steps }, () => 0)
    for (const at of shape.values.map((value) => Math.floor(value / mean / width)))
      if (at < steps) counts[at]++
    return counts.map((count) => count / Math.max(1, ...counts))
  }
  const isGamma = shape?.distribution === 'erlang' || shape?.distribution === 'general'
  const distribution = isGamma ? undefined : distributionOfShape(shape, 1)
  const order = 1 / scvOf(shape)
  const logs = Array.from({ length: steps }, (_, at) => {
    const t = (at + 0.5) * width
    if (!distribution) return (order - 1) * Math.log(t) - order * t
    return Math.log(
      Math.max(
        0,
        probabilityWithin(distribution, t + width / 2) - probabilityWithin(distribution, t - width / 2),
      ),
    )
  })
  const top = Math.max(...logs)
  return logs.map((log) => Math.exp(log - top) || 0)
}
