import { ModelError } from '../../src-shared/base/problems.js'
import { parseCount, parseQuantity, readingOf, scaled, type Dimension } from '../../src-shared/base/units.js'
import type { Range } from '../../src-shared/model/ranges.js'
import { notify } from '../state/messages.js'

/** Reads a field's text. Shares are shown in percent, so a bare 30 can only mean 30%. */
export function readQuantity(text: string, kind: Dimension | 'count', range: Range): number {
  const typed = kind === 'count' ? parseCount(text) : parseQuantity(text, kind)
  const value = kind === 'fraction' && typed > 1 && !text.includes('%') ? scaled(typed, 0.01) : typed
  const fault = range(value)
  if (fault) throw new ModelError(`This ${fault}.`)
  const reading = kind === 'count' ? undefined : readingOf(text, kind)
  if (reading) notify(reading)
  return value
}
