import type { Deadline } from '../../base/deadline.js'
import type { OnProgress } from '../../base/progress.js'

/** In milliseconds. */
const BETWEEN_REPORTS = 50

/** Progress that never falls and is never behind the clock. It may be told 0 to say only that the work goes on. */
export function steadily(onProgress: OnProgress | undefined, deadline: Deadline): OnProgress {
  let [most, last] = [0, -Infinity]
  return (share) => {
    most = Math.max(most, share)
    const now = Date.now()
    if (!onProgress || now - last < BETWEEN_REPORTS) return
    last = now
    onProgress(Math.min(0.99, Math.max(most, 1 - deadline.left() / deadline.seconds)))
  }
}
