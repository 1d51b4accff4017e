// From the stretches of a load test's log to one throughput for each number of users.
import { formatNumber, formatQuantity, plural } from '../../base/display.js'
import { ModelError, type Problem } from '../../base/problems.js'
import { sumOf } from '../../base/sums.js'
import type { ColumnReading } from '../../estimation/regression.js'
import type { LoadPoint } from '../../estimation/scalability.js'
import type { DecimalMark } from '../table/numbers.js'

export interface LoadTestOptions {
  /** Columns, by heading. A log needs neither, nor does a table whose headings tell. */
  users?: string
  /** Of a k6 log, the metric to count. */
  throughput?: string
  units?: [column: string, unit: string][]
  /** The time that a count covers. */
  interval?: number
  decimal?: DecimalMark
  /** Of a workbook, by name. */
  sheet?: string
}

export interface LoadTest {
  /** The tool whose log it is. Absent for a table of users and throughputs. */
  tool?: 'JMeter' | 'Locust' | 'k6' | 'Gatling'
  points: LoadPoint[]
  columns: ColumnReading[]
  /** The headings of a log's other columns. Every log has them, so they draw no warning. */
  unused?: string[]
  warnings: Problem[]
}

export function logColumn(heading: string, role: 'users' | 'throughput', meaning: string): ColumnReading {
  return { heading, role, unit: role === 'users' ? 'number' : 'requests', meaning, basis: 'heading' }
}

/** A time during which the number of users did not change. */
export interface Stretch {
  users: number
  seconds: number
  completions: number
}

/** The users at a time in seconds, and the requests that had succeeded by then. */
export interface Reading {
  time: number
  users: number
  total: number
}

/**
 * The stretches between readings, of which each total may be up to `lag` seconds old. Such a total rises in jumps, so
 * a stretch runs from one jump to the next, and the first of a long step still holds requests of the step before.
 */
export function stretchesOfTotals(readings: Reading[], lag = 0): Stretch[] {
  const all: (Stretch & { isSteady: boolean })[] = []
  const steps = new Map<number, { start: number; end: number }>()
  readings.forEach(({ time, users }, at) => {
    const step = (users === readings[at - 1]?.users && steps.get(at - 1)) || { start: time, end: time }
    step.end = time
    steps.set(at, step)
  })
  for (let from = 0, to = 1, userSeconds = 0; to < readings.length; to++) {
    const [first, before, last] = [readings[from], readings[to - 1], readings[to]]
    const [seconds, completions] = [last.time - first.time, last.total - first.total]
    userSeconds += ((before.users + last.users) / 2) * (last.time - before.time)
    // Totals fall when the statistics are reset.
    const isRunning = before.users > 0 && last.users > 0 && completions >= 0
    if (isRunning && lag && !completions && seconds <= lag + 1) continue
    const step = steps.get(from) === steps.get(to) ? steps.get(to) : undefined
    const isSettling = step && step.end - step.start >= 4 * lag && first.time < step.start + lag
    const users = step || !seconds ? last.users : userSeconds / seconds
    if (isRunning) all.push({ users, seconds, completions, isSteady: !!step && !isSettling })
    from = to
    userSeconds = 0
  }
  // Steps are measured where the users hold still. A ramp has only the changes.
  const steady = all.filter(({ isSteady }) => isSteady)
  return new Set(steady.map(({ users }) => users)).size >= 3 ? steady : all
}

/** A number of users that lasts this many times as long as any other is the only one that was held. */
const ALONE = 4
/** The answers that each user must have had during a step, or during a whole ramp, to show more than the queues filling. */
const ROUNDS = { step: 5, ramp: 20 }

/** @throws {ModelError} if one number of users was held, and the way up to it was too quick to measure. */
function rampWarnings(levels: Stretch[]): Problem[] {
  const [held, ...others] = levels.toSorted((a, b) => b.seconds - a.seconds)
  if (others.length < 2 || held.seconds < ALONE * others[0].seconds) return []
  const time = formatQuantity(sumOf(others.map(({ seconds }) => seconds)), 'time')
  const found = `The test held only one number of users for long (${formatNumber(held.users)}, at ${formatQuantity(held.completions / held.seconds, 'rate')})`
  const remedy = 'Run it with the users rising in steps, and hold each.'
  const rounds = others
    .filter(({ users }) => NEAR * users < held.users || users > NEAR * held.users)
    .map(({ users, completions }) => completions / users)
  if (sumOf(rounds) < ROUNDS.ramp && rounds.filter((each) => each >= ROUNDS.step).length < 2)
    throw new ModelError(`${found}, and its ramp of ${time} is too short to show a curve. ${remedy}`)
  return [{ message: `${found}. The rest of the curve, and any peak, rest on a ramp of ${time}. ${remedy}` }]
}

/** Fewer completions than this give a throughput that is mostly noise. */
const ENOUGH = 100
/** The curve is nearly straight between numbers of users that are this close. */
const NEAR = 1.1

/** A ramp spends only a moment at each number of users, so thinly measured neighbours are pooled. */
export function levelsOf(stretches: Stretch[]): Pick<LoadTest, 'points' | 'warnings'> {
  const pools: (Stretch & { last: number; userSeconds: number })[] = []
  const levels = new Map<number, Stretch>()
  for (const { users, seconds, completions } of stretches) {
    const level = levels.get(users) ?? { users, seconds: 0, completions: 0 }
    levels.set(users, {
      users,
      seconds: level.seconds + seconds,
      completions: level.completions + completions,
    })
  }
  const rising = [...levels.values()].filter(({ users }) => users >= 1).sort((a, b) => a.users - b.users)
  for (const { users, seconds, completions } of rising) {
    const open = pools.at(-1)
    if (open && Math.max(open.completions, completions) < ENOUGH && users <= NEAR * open.users) {
      open.last = users
      open.seconds += seconds
      open.completions += completions
      open.userSeconds += users * seconds
    } else pools.push({ users, last: users, seconds, completions, userSeconds: users * seconds })
  }
  const points = pools
    .filter(({ seconds }) => seconds > 0)
    .map(({ users, last, seconds, completions, userSeconds }) => ({
      users: last === users ? users : Math.max(users, userSeconds / seconds),
      throughput: completions / seconds,
      weight: seconds,
    }))
  return { points, warnings: rampWarnings(rising) }
}

/** @throws {ModelError} unless a request succeeded. */
export function failureWarnings(
  tool: string,
  { count, failed }: { count: number; failed: number },
  areCounted = false,
): Problem[] {
  if (!count && !areCounted) throw new ModelError(`This ${tool} log has no requests.`)
  if (failed === count && !areCounted) throw new ModelError(`Every request in this ${tool} log failed.`)
  if (!failed) return []
  const share = formatQuantity(failed / count, 'fraction', { digits: 2 })
  return [
    {
      message: `${plural(failed, 'request')} failed (${share}). ${areCounted ? 'They count' : 'Only those that succeeded count'} as throughput.`,
    },
  ]
}
