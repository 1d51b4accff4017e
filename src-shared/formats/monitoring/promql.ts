// What a heading that is a PromQL query tells of its column. The query is followed through its arithmetic, so that
// `rate(…) * 60` is per minute and `100 - 100 * avg(rate(…{mode="idle"}…))` is a percentage.
import { orFault } from '../../base/problems.js'
import { parseQuantity } from '../../base/units.js'
import type { ColumnFacts } from '../table/series.js'
import { coresListed } from './sysstat-columns.js'

/** A quantity times a factor. Events are per second, and a share is from 0 to 1. */
interface Term {
  of: 'number' | 'events' | 'cores' | 'share' | 'unknown'
  factor: number
  /** The labels over which a machine's CPU time is still split. */
  split?: string[]
  /** Whether it is a mean over a machine's cores. */
  isMean?: boolean
  note?: string
}

const UNKNOWN: Term = { of: 'unknown', factor: 1 }
const TOKEN = /"[^"]*"|\{(?:"[^"]*"|[^"}])*\}|\[[^\]]*\]|\b(?:by|without)\s*\([^)]*\)|[\w:.]+|\S/g
const UNCHANGING = /^(scalar|round|ceil|floor|clamp\w*|topk|bottomk|sort\w*|label_\w+|avg_over_time)$/
const MACHINE_CPU = /^(node_cpu(_seconds_total)?|(windows|wmi)_cpu_time_total)$/
const PART_NOTE = 'is only part of the busy time, which makes its demands too low. Use 1 minus the idle time.'
const MODES_NOTE =
  'is a mean over the modes of the CPU, which makes its demands several times too low. Sum over the modes, or use 1 minus the idle time.'

function rateOf(metric: string, labels: string): Term {
  if (MACHINE_CPU.test(metric)) {
    const [, match, modes = ''] = /\bmode\s*(=~?|![=~])\s*["']([^"']*)/.exec(labels) ?? []
    const note = match?.startsWith('=') && !modes.includes('idle') ? PART_NOTE : undefined
    return { of: 'cores', factor: 1, split: match === '=' ? ['cpu'] : ['cpu', 'mode'], note }
  }
  if (/^(container|process)_cpu_(usage_)?seconds_total$/.test(metric)) return { of: 'cores', factor: 1 }
  if (metric === 'node_disk_io_time_seconds_total') return { of: 'share', factor: 1 }
  // A histogram of seconds or bytes counts its events in the series that ends in _count.
  return /seconds|bytes|_sum$/.test(metric) && !metric.endsWith('_count')
    ? UNKNOWN
    : { of: 'events', factor: 1 }
}

function aggregated(name: string, grouping: string, term: Term): Term {
  if (UNCHANGING.test(name)) return term
  if (name === 'count') return term.split ? { of: 'cores', factor: 1, split: [] } : UNKNOWN
  if (!/^(sum|avg|max|min)$/.test(name)) return UNKNOWN
  if (!term.split) return term
  const isKept = (label: string) =>
    new RegExp(label === 'cpu' ? '\\b(cpu|core)\\b' : '\\bmode\\b').test(grouping) !==
    grouping.startsWith('without')
  const merged = name === 'sum' ? [] : term.split.filter((label) => !isKept(label))
  return {
    ...term,
    split: term.split.filter(isKept),
    ...(merged.includes('cpu') && { of: 'share', isMean: true }),
    ...(merged.includes('mode') && { note: MODES_NOTE }),
  }
}

function combined(a: Term, operator: string, b: Term): Term {
  if (operator === '*' && a.of === 'number' && b.of !== 'number') return combined(b, '*', a)
  if (operator === '*') return b.of === 'number' ? { ...a, factor: a.factor * b.factor } : UNKNOWN
  if (operator === '/') {
    const factor = a.factor / b.factor
    if (b.of === 'number') return { ...a, factor }
    return a.split && b.split ? { of: 'share', factor, isMean: true, note: a.note } : UNKNOWN
  }
  if (a.factor !== b.factor) return UNKNOWN
  // The rest of a whole has the same scale. Whether that is busy or idle time is for `namesIdleTime` to say.
  if (operator === '-' && a.of === 'number' && (b.of === 'share' || b.split?.includes('cpu')))
    return { ...b, of: 'share' }
  return a.of === b.of && a.of !== 'number'
    ? { ...a, note: a.note === MODES_NOTE ? a.note : undefined }
    : UNKNOWN
}

function termOf(query: string): Term {
  const tokens: string[] = query.match(TOKEN) ?? []
  const take = (pattern: RegExp) => (pattern.test(tokens[0] ?? '') ? tokens.shift() : undefined)
  const chain = (operators: RegExp, operand: () => Term) => {
    let term = operand()
    for (let operator; (operator = take(operators));) term = combined(term, operator, operand())
    return term
  }
  const sum = (): Term => chain(/^[+-]$/, () => chain(/^[*/]$/, operand))
  const closed = (term: Term) => (take(/^\)$/) ? term : UNKNOWN)
  const grouping = () => take(/^(by|without)\s*\(/)
  function operand(): Term {
    if (take(/^\($/)) return closed(sum())
    const name = tokens.shift() ?? ''
    if (Number(name) > 0) return { of: 'number', factor: Number(name) }
    const before = grouping()
    if (!take(/^\($/)) return rateOf(name, take(/^\{/) ?? '').split ? { ...UNKNOWN, split: [] } : UNKNOWN
    if (!/^(i?rate|increase)$/.test(name)) {
      if (name.endsWith('k')) tokens.splice(0, 2)
      const first = sum()
      while (take(/^[,[]/)) take(/^[^,)]/)
      const inner = closed(first)
      return aggregated(name, before ?? grouping() ?? '', inner)
    }
    const rate = rateOf(tokens.shift() ?? '', take(/^\{/) ?? '')
    const range = take(/^\[/)?.slice(1, -1) ?? ''
    if (take(/^offset$/)) tokens.shift()
    // An increase is over the query's own range, whatever the step between rows.
    const factor = name === 'increase' ? orFault(() => parseQuantity(range, 'time')).value : 1
    return closed(factor ? { ...rate, factor } : UNKNOWN)
  }
  // Without arithmetic, nothing round the query can change its unit, be it a legend's words or `or vector(0)`.
  const hasArithmetic = tokens.some((token) => /^[-+*/^]$/.test(token))
  if (!hasArithmetic) tokens.splice(0, tokens.findIndex((token) => /^(\(|(by|without)\s*\()/.test(token)) - 1)
  const term = sum()
  return hasArithmetic && tokens.length ? UNKNOWN : term
}

/** By quantity, then by factor. */
const UNITS: Partial<Record<Term['of'], Partial<Record<number, string>>>> = {
  share: { 1: 'fraction', 100: 'percent' },
  cores: { 1: 'cores', 100: 'core-percent', 1000: 'millicores' },
}
const PERIODS: Partial<Record<number, string>> = { 1: '/s', 60: '/min', 3600: '/h' }
const LONGEST_QUERY = 1000

/** Undefined unless the heading is a query with a rate. One that cannot be followed leaves its unit to a guess. */
export function promQlFacts(heading: string): ColumnFacts | undefined {
  if (heading.length > LONGEST_QUERY || !/\b(i?rate|increase)\s*\(.*\[/.test(heading)) return undefined
  const term = termOf(heading)
  const factor = Number(term.factor.toPrecision(12))
  if (term.of === 'events') return { role: 'throughput', unit: PERIODS[factor] ?? `/${factor}s` }
  // The time of a single core is a share.
  const unit = UNITS[term.split?.includes('cpu') ? 'share' : term.of]?.[factor]
  if (!unit) return { isUnitUnknown: true }
  const label = heading.includes('node_disk') ? 'Disk' : 'CPU'
  return { role: 'utilization', unit, label, note: term.note, ...(term.isMean && coresListed(0)) }
}
