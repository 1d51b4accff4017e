// A field keeps its unit: a bare number takes the one on show, and a value is shown in the one that it was typed in.
import { formatForEditing } from '../../src-shared/base/display.js'
import { orFault } from '../../src-shared/base/problems.js'
import {
  parseQuantity,
  SECONDS_IN,
  TIME_UNITS,
  type Dimension,
  type TimeUnit,
} from '../../src-shared/base/units.js'

const BARE_NUMBER = /^\s*[\d.,][\d.,\s]*(e[+-]?\d+)?\s*$/i

/** By value, since a field is made anew each time that its node is selected. */
const typedUnits = new Map<string, TimeUnit>()

const hasUnit = (dimension: Dimension) => dimension === 'time' || dimension === 'rate'

export function withUnitOf(shown: string, typed: string, dimension: Dimension): string {
  const unit = /[ /]\p{L}+$/u.exec(shown)?.[0] ?? ''
  return hasUnit(dimension) && BARE_NUMBER.test(typed) ? typed.trim() + unit : typed
}

export function rememberUnit(typed: string, value: number, dimension: Dimension): void {
  const word = /\p{L}+$/u.exec(typed.trim())?.[0]
  const seconds = hasUnit(dimension) && word && orFault(() => parseQuantity(`1${word}`, 'time')).value
  const unit = TIME_UNITS.find((each) => SECONDS_IN[each] === seconds)
  if (unit) typedUnits.set(`${dimension} ${value}`, unit)
}

export const fieldText = (value: number, dimension: Dimension, timeUnit?: TimeUnit) =>
  formatForEditing(value, dimension, typedUnits.get(`${dimension} ${value}`) ?? timeUnit)
