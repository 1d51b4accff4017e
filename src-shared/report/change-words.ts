// Settings such as `app.speed = 2` in the user's words: "App twice as fast".
import { formatNumber, formatQuantity, plural } from '../base/display.js'
import { orFault } from '../base/problems.js'
import { listInWords } from '../base/suggestions.js'
import { findParameter, parseValue, type Parameter } from '../model/edits/parameters.js'
import { factorOf } from '../model/edits/set-parameters.js'
import { WHOLE_SYSTEM } from '../model/lookup.js'
import type { Model } from '../model/schema.js'

const percent = (share: number) => formatQuantity(share, 'fraction', { digits: 3 })

/** "the arrival rate", or "the service time of App". */
export function parameterInWords({
  ownerName,
  label,
  field,
}: Pick<Parameter, 'ownerName' | 'label' | 'field'>): string {
  const owner = ownerName === WHOLE_SYSTEM ? '' : ` of ${ownerName}`
  return `the ${field === 'servers' ? 'number of servers' : label.toLowerCase()}${owner}`
}

function speedInWords(name: string, factor: number): string {
  if (factor === 1) return `${name} as fast as now`
  if (factor > 1 && factor < 2) return `${name} ${percent(factor - 1)} faster`
  if (factor < 1)
    return factor === 0.5 ? `${name} half as fast` : `${name} at ${percent(factor)} of its speed`
  return `${name} ${factor === 2 ? 'twice' : `${formatNumber(factor)} times`} as fast`
}

function multipleInWords(what: string, factor: number): string {
  if (factor === 1) return `${what} as it is`
  if (factor === 2 || factor === 0.5) return `${what} ${factor === 2 ? 'doubled' : 'halved'}`
  if (factor > 2) return `${formatNumber(factor)} times ${what}`
  return `${what} ${factor > 1 ? 'up' : 'down'} ${percent(Math.abs(factor - 1))}`
}

function changeInWords(model: Model, name: string, given: number | string): string {
  const parameter = findParameter(model, name)
  const { field, ownerName, dimension, value: now } = parameter
  const factor = factorOf(parameter, given)
  if (field === 'speed') return speedInWords(ownerName, factor ?? parseValue(parameter, given) / (now ?? 1))
  if (factor !== undefined) return multipleInWords(parameterInWords(parameter), factor)
  const value = parseValue(parameter, given)
  if (field === 'servers' || field === 'limit')
    return `${ownerName} with ${plural(value, field === 'limit' ? 'slot' : 'server')}`
  return `${parameterInWords(parameter)} at ${formatQuantity(value, dimension, model)}`
}

/** A setting that cannot be read is left as it was written. */
export function changesInWords(model: Model, set: Record<string, number | string>): string {
  const changes = Object.entries(set).map(
    ([name, given]) => orFault(() => changeInWords(model, name, given)).value ?? `"${name}" at ${given}`,
  )
  return listInWords(changes) || 'no change'
}
