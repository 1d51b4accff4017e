// Runs tasks in workers. Cancelling one ends its worker; one that finishes is kept for the next.
import { ModelError } from '../../src-shared/base/problems.js'
import type { TaskName, TaskReply, Tasks } from './task.worker.js'

/** What a task works on, most often the model. It is compared by identity, and the input by value. */
export type SubjectOf<Name extends TaskName> = Parameters<Tasks[Name]>[0]
export type InputOf<Name extends TaskName> = Parameters<Tasks[Name]>[1]
export type ValueOf<Name extends TaskName> = Awaited<ReturnType<Tasks[Name]>>

const idle: Worker[] = []
/** Cancelled tasks that have not ended yet. */
const ending = new Set<Promise<void>>()
const MAX_IDLE = 3
/** Starting a worker costs about this, so a cancelled task that ends sooner is left to end. */
const PATIENCE = 120

/** In ms. A longer task may have grown its worker's heap, which only ending the worker gives back. */
const LONG_TASK = 1500

export interface TaskControls {
  signal?: AbortSignal
  onProgress?: (progress: never) => void
}

/** A cancelled task never settles. */
export async function runTask<Name extends TaskName>(
  name: Name,
  subject: SubjectOf<Name>,
  input: InputOf<Name>,
  { signal, onProgress }: TaskControls = {},
): Promise<ValueOf<Name>> {
  while (!idle.length && ending.size) await Promise.race(ending)
  return await new Promise<ValueOf<Name>>((resolve, reject) => {
    if (signal?.aborted) return
    const worker = idle.pop() ?? new Worker(new URL('./task.worker.ts', import.meta.url), { type: 'module' })
    const started = performance.now()
    let onEnded: (() => void) | undefined
    const end = (isReusable: boolean) => {
      signal?.removeEventListener('abort', cancel)
      worker.onmessage = null
      if (isReusable && idle.length < MAX_IDLE) idle.push(worker)
      else worker.terminate()
      onEnded?.()
    }
    const cancel = () => {
      const timer = window.setTimeout(() => end(false), PATIENCE)
      const ended = new Promise<void>((wake) => {
        onEnded = () => {
          window.clearTimeout(timer)
          ending.delete(ended)
          wake()
        }
      })
      ending.add(ended)
    }
    signal?.addEventListener('abort', cancel)
    worker.onerror = () => {
      end(false)
      if (!signal?.aborted) reject(new Error('The work stopped unexpectedly.'))
    }
    worker.onmessage = ({ data }: MessageEvent<TaskReply>) => {
      if (!('progress' in data)) end(performance.now() - started < LONG_TASK)
      if (signal?.aborted) return
      if ('progress' in data) onProgress?.(data.progress as never)
      else if ('error' in data) reject(data.problems ? new ModelError(data.problems) : new Error(data.error))
      else resolve(data.value as ValueOf<Name>)
    }
    worker.postMessage({ name, subject, input })
  })
}
