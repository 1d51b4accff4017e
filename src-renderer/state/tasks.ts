// Runs tasks in workers. Cancelling one ends its worker; one that finishes is kept for the next.
import { useEffect, useState } from 'react'
import { messageOf } from '../../src-shared/model/problems.js'
import type { TaskName, TaskReply, Tasks } from './task.worker.js'

/** What a task works on, most often the model. It is compared by identity, and the input by value. */
export type SubjectOf<Name extends TaskName> = Parameters<Tasks[Name]>[0]
export type InputOf<Name extends TaskName> = Parameters<Tasks[Name]>[1]
export type ValueOf<Name extends TaskName> = Awaited<ReturnType<Tasks[Name]>>

const idle: Worker[] = []
const MOST_IDLE = 3
/** Starting a worker costs about this, so a cancelled task that ends sooner is left to end. */
const PATIENCE = 120

/** A cancelled task never settles. */
export function runTask<Name extends TaskName>(
  name: Name,
  subject: SubjectOf<Name>,
  input: InputOf<Name>,
  { signal, onProgress }: { signal?: AbortSignal; onProgress?: (progress: never) => void } = {},
): Promise<ValueOf<Name>> {
  const worker = idle.pop() ?? new Worker(new URL('./task.worker.ts', import.meta.url), { type: 'module' })
  return new Promise((resolve, reject) => {
    let timer: number | undefined
    const cancel = () => (timer = window.setTimeout(() => worker.terminate(), PATIENCE))
    signal?.addEventListener('abort', cancel)
    worker.onerror = () => reject(new Error('The work stopped unexpectedly.'))
    worker.onmessage = ({ data }: MessageEvent<TaskReply>) => {
      if ('progress' in data) return signal?.aborted || onProgress?.(data.progress as never)
      window.clearTimeout(timer)
      signal?.removeEventListener('abort', cancel)
      if (idle.length < MOST_IDLE) idle.push(worker)
      else worker.terminate()
      if (signal?.aborted) return
      if ('error' in data) reject(new Error(data.error))
      else resolve(data.value as ValueOf<Name>)
    }
    worker.postMessage({ name, subject, input })
  })
}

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
}

/** Runs a task whenever the subject or the input changes. Without a subject it rests. */
export function useTask<Name extends TaskName>(
  name: Name,
  subject: SubjectOf<Name> | undefined,
  input: InputOf<Name>,
): TaskState<ValueOf<Name>> {
  const key = JSON.stringify([input])
  type Run = { subject: SubjectOf<Name> | undefined; key: string }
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
  }
}
