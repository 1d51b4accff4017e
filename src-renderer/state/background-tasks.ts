// Tasks that a command waits for. They have no view of their own, so the window shows their progress and Cancel.
import { create } from 'zustand'
import { runTask, type InputOf, type SubjectOf, type ValueOf } from '../workers/pool.js'
import type { TaskName } from '../workers/task.worker.js'

export interface BackgroundTask {
  id: number
  label: string
  /** From 0 to 1. */
  progress?: number
  cancel: () => void
}

export const useBackgroundTasks = create<{ tasks: BackgroundTask[] }>(() => ({ tasks: [] }))

const update = (change: (tasks: BackgroundTask[]) => BackgroundTask[]) =>
  useBackgroundTasks.setState(({ tasks }) => ({ tasks: change(tasks) }))

let started = 0

/** Gives `undefined` if the user cancels. */
export function runInBackground<Name extends TaskName>(
  label: string,
  name: Name,
  subject: SubjectOf<Name>,
  input: InputOf<Name>,
): Promise<ValueOf<Name> | undefined> {
  const [id, controller] = [started++, new AbortController()]
  const onProgress = (progress: number) =>
    update((tasks) => tasks.map((each) => (each.id === id ? { ...each, progress } : each)))
  return new Promise<ValueOf<Name> | undefined>((resolve, reject) => {
    const cancel = () => {
      controller.abort()
      resolve(undefined)
    }
    update((tasks) => [...tasks, { id, label, cancel }])
    runTask(name, subject, input, { signal: controller.signal, onProgress }).then(resolve, reject)
  }).finally(() => update((tasks) => tasks.filter((each) => each.id !== id)))
}
