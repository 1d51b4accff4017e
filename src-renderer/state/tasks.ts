// Lets a view follow a task.
import { useEffect, useState } from 'react'
import { messageOf } from '../../src-shared/base/problems.js'
import { DEFAULTS } from '../../src-shared/simulation/simulate.js'
import { runTask, type InputOf, type SubjectOf, type ValueOf } from '../workers/pool.js'
import type { TaskName } from '../workers/task.worker.js'

export interface TaskState<Value> {
  /** While the task runs again, the last answer stays, to be shown as out of date. */
  value?: Value
  error?: string
  isRunning: boolean
  isCancelled: boolean
  /** From 0 to 1. */
  progress?: number
  cancel: () => void
  restart: () => void
  /** Runs it again with more time. */
  keepGoing: () => void
}

/** Each "Keep going" multiplies the time limit by this, which halves a simulation's intervals. */
export const MORE_TIME = 4

/**
 * Runs a task whenever the subject or the input changes. Without a subject it rests.
 * `timeLimit` is the one that the task has by default, in seconds.
 */
export function useTask<Name extends TaskName>(
  name: Name,
  subject: SubjectOf<Name> | undefined,
  input: InputOf<Name>,
  timeLimit = DEFAULTS.timeLimit,
): TaskState<ValueOf<Name>> {
  type Run = { subject: SubjectOf<Name> | undefined; key: string }
  const question = JSON.stringify([input])
  const [extension, setExtension] = useState<Run & { timeLimit: number }>()
  const extended =
    extension?.subject === subject && extension?.key === question ? extension.timeLimit : undefined
  const key = extended ? JSON.stringify([{ ...(input as object), timeLimit: extended }]) : question
  const [answer, setAnswer] = useState<Run & { value?: ValueOf<Name>; error?: string }>()
  const [progress, setProgress] = useState<Run & { share: number }>()
  const [cancelled, setCancelled] = useState<Run>()
  const isCurrent = (run: Run | undefined) => run?.subject === subject && run?.key === key
  const isCancelled = isCurrent(cancelled)

  useEffect(() => {
    if (!subject || isCancelled) return
    const controller = new AbortController()
    const onProgress = (share: number) => setProgress({ subject, key, share })
    runTask(name, subject, (JSON.parse(key) as [InputOf<Name>])[0], {
      signal: controller.signal,
      onProgress,
    }).then(
      (value) => setAnswer({ subject, key, value }),
      (error: unknown) => setAnswer({ subject, key, error: messageOf(error) }),
    )
    return () => controller.abort()
  }, [name, subject, key, isCancelled])

  return {
    value: subject && !isCancelled ? answer?.value : undefined,
    error: isCurrent(answer) ? answer?.error : undefined,
    isRunning: !!subject && !isCancelled && !isCurrent(answer),
    isCancelled,
    progress: isCurrent(progress) ? progress?.share : undefined,
    cancel: () => setCancelled({ subject, key }),
    restart: () => setCancelled(undefined),
    keepGoing: () => setExtension({ subject, key: question, timeLimit: MORE_TIME * (extended ?? timeLimit) }),
  }
}
