// Gatling's simulation.log as text, with tabs between the fields. Versions differ in the fields that are in brackets:
//
//   USER     scenario  [id]  START or END  [the user's start]  time
//   REQUEST  [scenario]  [id]  groups  name  start  end  OK or KO  message
import { ModelError } from '../../base/problems.js'
import { textOf } from '../table/grid.js'
import { failureWarnings, levelsOf, logColumn, type Stretch } from './levels.js'
import { BrokenRows, type LogReader } from './log-rows.js'
import { RequestSums } from './request-sums.js'

/** The binary log begins with a zero byte, the length of Gatling's version in four bytes, and that version. */
// eslint-disable-next-line no-control-regex -- The log is not text.
const BINARY = /^\0*[\x05-\x1f]3\.\d\d\.\d/

export const isGatling = (head: string) =>
  BINARY.test(head) || /^(RUN\t.*\t\d{13}\t|USER\t.*\t(START|END)\t\d{13})/m.test(head)

const USER = /^USER\t.*\t(START|END)(?:\t\d{13})?\t(\d{13})\s*$/
const REQUEST = /^REQUEST\t.*?\t(\d{13})\t(\d{13})\t(OK|KO)(?:\t|\s*$)/

/** In a closed test, a user that ends is replaced within this many milliseconds, which is no change of load. */
const REPLACEMENT = 20

/** `changes` has, by time, the users that started less those that ended. */
function stretchesOf(changes: Map<number, number>, requests: RequestSums): Stretch[] {
  const totalBefore = requests.runningTotal()
  const times = Float64Array.from(changes.keys()).sort()
  const levels = new Map<number, Stretch>()
  let [users, running, total] = [0, 0, 0]
  times.forEach((time, at) => {
    // A user's last request ends in the millisecond in which the user does.
    const completions = totalBefore(time + 1) - total
    const level = levels.get(users) ?? { users, seconds: 0, completions: 0 }
    level.seconds += at ? (time - times[at - 1]) / 1000 : 0
    level.completions += completions
    levels.set(users, level)
    total += completions
    running += changes.get(time) ?? 0
    let soon = running
    for (let next = at + 1; soon < users && times[next] - time <= REPLACEMENT; next++)
      soon += changes.get(times[next]) ?? 0
    const isReplaced = running < users && soon >= users
    if (!isReplaced) users = running
  })
  // The users of a step start one after another, and the moments between them measure nothing.
  return [...levels.values()].filter(({ seconds }) => 1000 * seconds > REPLACEMENT)
}

export function gatlingReader(head: string): LogReader {
  if (BINARY.test(head))
    throw new ModelError(
      'This is the binary simulation.log of a newer Gatling, which is meant only for Gatling itself. From its report, make a table of the active users and the responses a second at each step.',
    )
  const [requests, broken, changes] = [new RequestSums(), new BrokenRows(), new Map<number, number>()]
  const change = (time: number, by: number) => changes.set(time, (changes.get(time) ?? 0) + by)
  let lastStart = 0
  return {
    take(rows) {
      for (const row of rows) {
        const line = textOf(row.cells[0])
        const [request, user] = [REQUEST.exec(line), USER.exec(line)]
        if (request) {
          requests.add(Number(request[1]), Number(request[2]), 1, Number(request[3] === 'KO'))
          lastStart = Math.max(lastStart, Number(request[1]))
        } else if (user) change(Number(user[2]), user[1] === 'START' ? 1 : -1)
        else if (!/^(RUN|GROUP|ERROR|ASSERTION)\t/.test(line)) broken.add(row)
      }
    },
    finish() {
      const failures = failureWarnings('Gatling', requests)
      if (!changes.size)
        throw new ModelError('This Gatling log has no USER lines, so it does not tell the number of users.')
      // After the last request began the test only drains. A test that was stopped has users that never end.
      for (const time of changes.keys()) if (time > lastStart) changes.delete(time)
      change(lastStart, 0)
      const { points, warnings } = levelsOf(stretchesOf(changes, requests))
      return {
        tool: 'Gatling',
        points,
        columns: [
          logColumn('USER', 'users', 'users that have started and not ended'),
          logColumn('REQUEST', 'throughput', 'one request'),
        ],
        warnings: [...warnings, ...broken.warnings, ...failures],
      }
    },
  }
}
