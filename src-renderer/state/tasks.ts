// Runs tasks in workers. Cancelling one ends its worker; one that finishes is kept for the next.
import { useEffect, useState } from 'react'
import { messageOf } from '../../src-shared/model/problems.js'
import type { Model } from '../../src-shared/model/schema.js'
import type { TaskName, TaskReply, Tasks } from './task.worker.js'

export type InputOf<Name extends TaskName> = Parameters<Tasks[Name]>[1]
export type ValueOf<Name extends TaskName> = Awaited<ReturnType<Tasks[Name]>>

const idle: Worker[] = []
const MOST_IDLE = 3
/** Starting a worker costs about this, so a cancelled task that ends sooner is left to end. */
const PATIENCE = 120

/** A cancelled task never settles. */
export function runTask<Name extends TaskName>(
  name: Name,
  model: Model,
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
    worker.postMessage({ name, model, input })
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

/** Runs a task whenever the model or the input changes. Without a model it rests. */
export function useTask<Name extends TaskName>(
  name: Name,
  model: Model | undefined,
  input: InputOf<Name>,
): TaskState<ValueOf<Name>> {
  const key = JSON.stringify([input])
  type Run = { model: Model | undefined; key: string }
  const [answer, setAnswer] = useState<Run & { value?: ValueOf<Name>; error?: string }>()
  const [progress, setProgress] = useState<Run & { share: number }>()
  const [cancelled, setCancelled] = useState<Run>()
  const isCurrent = (run: Run | undefined) => run?.model === model && run?.key === key
  const isCancelled = isCurrent(cancelled)

  useEffect(() => {
    if (!model || isCancelled) return
    const controller = new AbortController()
    const onProgress = (share: number) => setProgress({ model, key, share })
    runTask(name, model, (JSON.parse(key) as [InputOf<Name>])[0], {
      signal: controller.signal,
      onProgress,
    }).then(
      (value) => setAnswer({ model, key, value }),
      (error: unknown) => setAnswer({ model, key, error: messageOf(error) }),
    )
    return () => controller.abort()
  }, [name, model, key, isCancelled])

  return {
    value: model && !isCancelled ? answer?.value : undefined,
    error: isCurrent(answer) ? answer?.error : undefined,
    isRunning: !!model && !isCancelled && !isCurrent(answer),
    isCancelled,
    progress: isCurrent(progress) ? progress?.share : undefined,
    cancel: () => setCancelled({ model, key }),
    restart: () => setCancelled(undefined),
  }
}
