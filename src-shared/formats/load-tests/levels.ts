// From the stretches of a load test's log to one throughput for each number of users.
import { formatQuantity, plural } from '../../base/display.js'
import type { Problem } from '../../base/problems.js'
import type { ColumnReading } from '../../estimation/regression.js'
import type { LoadPoint } from '../../estimation/scalability.js'

export interface LoadTest {
  /** The tool whose log it is. Absent for a table of users and throughputs. */
  tool?: 'JMeter' | 'Locust'
  points: LoadPoint[]
  columns: ColumnReading[]
  warnings: Problem[]
}

/** A time during which the number of users did not change. */
export interface Stretch {
  users: number
  seconds: number
  completions: number
}

/** Fewer completions than this give a throughput that is mostly noise. */
const ENOUGH = 100
/** The curve is nearly straight between numbers of users that are this close. */
const NEAR = 1.1

/** A ramp spends only a moment at each number of users, so thinly measured neighbours are pooled. */
export function pointsOf(stretches: Stretch[]): LoadPoint[] {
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
  return pools
    .filter(({ seconds }) => seconds > 0)
    .map(({ users, last, seconds, completions, userSeconds }) => ({
      users: last === users ? users : Math.max(users, userSeconds / seconds),
      throughput: completions / seconds,
      weight: seconds,
    }))
}

export function failureWarnings(failed: number, all: number, areCounted = false): Problem[] {
  if (!failed) return []
  const share = formatQuantity(failed / all, 'fraction', { digits: 2 })
  return [
    {
      message: `${plural(failed, 'request')} failed (${share}). ${areCounted ? 'They count' : 'Only those that succeeded count'} as throughput.`,
    },
  ]
}
