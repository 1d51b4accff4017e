// The outline of a shape's density, for drawing. Heights are relative, and the mean is 1.
import { isConstant, scvOf } from '../../model/moments.js'
import type { Shape } from '../../model/schema.js'
import { chanceWithin, lawOfShape } from './time-law.js'

/** Heights from 0 to 1 at even steps up to `end`. A constant has no density, and gives none. */
export function densityOutline(shape: Shape | undefined, end: number, steps: number): number[] {
  if (isConstant(shape)) return []
  const width = end / steps
  const isGamma = shape?.distribution === 'erlang' || shape?.distribution === 'general'
  const law = isGamma ? undefined : lawOfShape(shape, 1)
  const order = 1 / scvOf(shape)
  const logs = Array.from({ length: steps }, (_, at) => {
    const t = (at + 0.5) * width
    if (!law) return (order - 1) * Math.log(t) - order * t
    return Math.log(Math.max(0, chanceWithin(law, t + width / 2) - chanceWithin(law, t - width / 2)))
  })
  const top = Math.max(...logs)
  return logs.map((log) => Math.exp(log - top) || 0)
}
