import { ModelError } from '../../src-shared/model/problems.js'
import type { Range } from '../../src-shared/model/ranges.js'
import { parseCount, parseQuantity, scaled, type Dimension } from '../../src-shared/model/units.js'

/** Reads a field's text. Shares are shown in percent, so a bare 30 can only mean 30%. */
export function readQuantity(text: string, kind: Dimension | 'count', range: Range): number {
  const typed = kind === 'count' ? parseCount(text) : parseQuantity(text, kind)
  const value = kind === 'fraction' && typed > 1 && !text.includes('%') ? scaled(typed, 0.01) : typed
  const fault = range(value)
  if (fault) throw new ModelError(`This ${fault}.`)
  return value
}
