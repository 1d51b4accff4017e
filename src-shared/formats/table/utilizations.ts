// A column of utilisations: percentages or fractions, busy or idle, or cores in use.
import { formatNumber, plural } from '../../base/display.js'
import { ModelError } from '../../base/problems.js'
import { listInWords } from '../../base/suggestions.js'
import type { Heading } from './headers.js'
import { checkCells, wordsOf, type ReadSeries, type SeriesSource } from './series.js'

interface UtilizationUnit {
  meaning: string
  factor: number
  isIdle?: boolean
  /** It counts busy servers, and so may pass 1. */
  isSummed?: boolean
}

export const UTILIZATION_UNITS: Record<string, UtilizationUnit> = {
  percent: { meaning: 'percent busy', factor: 0.01 },
  fraction: { meaning: 'busy, from 0 to 1', factor: 1 },
  idle: { meaning: 'percent idle', factor: 0.01, isIdle: true },
  'idle-fraction': { meaning: 'idle, from 0 to 1', factor: 1, isIdle: true },
  cores: { meaning: 'cores in use', factor: 1, isSummed: true },
  millicores: { meaning: 'millicores in use', factor: 1e-3, isSummed: true },
  nanocores: { meaning: 'nanocores in use', factor: 1e-9, isSummed: true },
  'core-percent': { meaning: 'percent of one core', factor: 0.01, isSummed: true },
}

/** Rounding may take a full load a little past 100%. */
const FULL = 1.002

/** "100 - idle", "idle * -1 + 100", `mode!="idle"` and "non-idle" are busy time, but "web 1 - idle" is not. */
const NOT_IDLE =
  /((^|[(*=] ?|: )1|(?<![\w.-])100)(\.0+)? ?%? ?[-−–](?!(m|min\w*|sec\w*|hour)\b).*idle|\) ?- ?(sum|avg)\b.*idle|idle.*\* ?-1|(![=~]|<>) ?["'][^"']*idle|\b(non|not|excl\w*\.?|except|without|minus)[ -]?%?idle/

export function namesIdleTime(heading: Heading): boolean {
  const words = wordsOf(heading)
  return /\bidle?\b|^%id\b/.test(words) && !NOT_IDLE.test(words)
}

function headedUnit(heading: Heading): string | undefined {
  const words = wordsOf(heading)
  if (/%|\b(pct|percent(age)?)\b|\b0 ?- ?100\b/.test(words)) return 'percent'
  if (/\b(fraction|ratio|0 ?- ?1)\b/.test(words)) return 'fraction'
  if (/\bm(illi)?[ -]?(cores?|cpus?)\b/.test(words) || heading.unit === 'm') return 'millicores'
  if (/\bnano[ -]?cores?\b/.test(words)) return 'nanocores'
  // "8 cores" and "all cores" say where it was measured.
  return /(?<!(\d|all) )\b(cores|v ?cpus)\b/.test(words) ? 'cores' : undefined
}

export const namesUtilization = (heading: Heading) =>
  !!headedUnit(heading) || namesIdleTime(heading) || /util|cpu|busy|usage|disk|occupancy/i.test(heading.text)

function chosenUnit(unit: string, { text }: Heading): string {
  const name = unit === '%' ? 'percent' : unit.toLowerCase()
  if (Object.hasOwn(UTILIZATION_UNITS, name)) return name
  throw new ModelError(
    `"${unit}" is no unit for the utilisation "${text}". Use ${listInWords(Object.keys(UTILIZATION_UNITS), 'or')}.`,
  )
}

/** For each server, from 0 to 1. */
export function readUtilizations(source: SeriesSource, givenServers: number | undefined): ReadSeries {
  const { heading, numbers, facts } = source.column
  const warn = (message: string) =>
    source.warnings.push({ message: `The column "${heading.text}" ${message}` })
  checkCells(source, ['percent', 'millicores', 'nanocores', 'cores'], 'a utilisation')
  const units = source.column.units ?? []
  const largest = numbers.reduce((most, value, at) => (!units[at] && value > most ? value : most), 0)
  const inCells = units.find(Boolean)
  const known = facts?.unit && Object.hasOwn(UTILIZATION_UNITS, facts.unit) ? facts.unit : undefined
  const headed = known ?? (facts?.isUnitUnknown ? undefined : headedUnit(heading))
  // Beside 250m, a plain 2 is two cores. Beside 25%, a plain number is in doubt.
  const byCells = inCells === 'percent' ? (largest ? undefined : inCells) : inCells && 'cores'
  const basis = source.unit
    ? 'chosen'
    : byCells && byCells !== headed
      ? 'cells'
      : headed
        ? 'heading'
        : 'guess'
  const scale =
    (byCells && headed?.endsWith('ocores') ? headed : byCells) ??
    headed ??
    (largest > FULL ? 'percent' : 'fraction')
  const idle = { percent: 'idle', fraction: 'idle-fraction' }[scale]
  if (!source.unit && namesIdleTime(heading) && !idle)
    throw new ModelError(
      `The column "${heading.text}" holds idle cores. Use one of busy cores, or of percentages.`,
    )
  const unit = source.unit
    ? chosenUnit(source.unit, heading)
    : ((namesIdleTime(heading) ? idle : scale) ?? scale)
  const { meaning, factor, isIdle, isSummed } = UTILIZATION_UNITS[unit]

  const amounts = numbers.map((value, at) => {
    const own = units[at]
    // Dividing by 100 rounds as the decimal would; multiplying by 0.01 does not.
    const amount = value / Math.round(1 / (own ? UTILIZATION_UNITS[own].factor : factor))
    if (amount > FULL && !isSummed)
      throw new ModelError(
        `${source.placeOf(at)}: "${value}" is more than 100%. If it is summed over cores, choose the unit cores, millicores or core-percent.`,
      )
    return amount
  })
  const peak = amounts.reduce((most, value) => (value > most ? value : most), 0)
  const knownServers = givenServers ?? facts?.servers
  const servers = knownServers ?? (isSummed ? Math.max(1, Math.ceil(peak)) : undefined)
  if (isSummed && servers && peak > FULL * servers)
    throw new ModelError(
      `The column "${heading.text}" reaches ${formatNumber(peak)} cores, more than its ${plural(servers, 'server')}.`,
    )

  if (basis === 'guess')
    warn(
      largest > FULL
        ? `names no unit and goes above 1, so it was read as ${meaning}. If it holds cores, choose its unit.`
        : `names no unit, and was read as ${meaning}. If it holds percentages or cores, choose its unit.`,
    )
  if (facts?.serversNote && !givenServers) warn(facts.serversNote)
  if (isSummed && servers && !knownServers)
    warn(
      `reaches ${formatNumber(peak)} cores, so its station was given ${plural(servers, 'server')}. The demands do not depend on that, but a model does: give the true number.`,
    )
  if (
    /\b(usr|user|sys|system|privileged|iowait|nice|steal)\b/.test(wordsOf(heading)) &&
    /%|cpu/i.test(heading.text) &&
    !isIdle &&
    !NOT_IDLE.test(wordsOf(heading)) &&
    !facts?.role
  )
    warn(
      'may be only part of the busy time, which would make its demands too low. A column of idle time gives the whole.',
    )
  const values = amounts.map((value) =>
    isIdle ? Math.max(0, 1 - value) : isSummed ? value / (servers ?? 1) : value,
  )
  return { values, unit, meaning, basis, servers }
}
