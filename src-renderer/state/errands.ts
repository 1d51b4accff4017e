// Tasks that a command waits for. They have no view of their own, so the window shows their progress and Cancel.
import { create } from 'zustand'
import type { TaskName } from './task.worker.js'
import { runTask, type InputOf, type SubjectOf, type ValueOf } from './tasks.js'

export interface Errand {
  id: number
  label: string
  /** From 0 to 1. */
  progress?: number
  cancel: () => void
}

export const useErrands = create<{ errands: Errand[] }>(() => ({ errands: [] }))

const update = (change: (errands: Errand[]) => Errand[]) =>
  useErrands.setState(({ errands }) => ({ errands: change(errands) }))

let started = 0

/** Gives `undefined` if the user cancels. */
export function runErrand<Name extends TaskName>(
  label: string,
  name: Name,
  subject: SubjectOf<Name>,
  input: InputOf<Name>,
): Promise<ValueOf<Name> | undefined> {
  const [id, controller] = [started++, new AbortController()]
  const onProgress = (progress: number) =>
    update((errands) => errands.map((each) => (each.id === id ? { ...each, progress } : each)))
  return new Promise<ValueOf<Name> | undefined>((resolve, reject) => {
    const cancel = () => {
      controller.abort()
      resolve(undefined)
    }
    update((errands) => [...errands, { id, label, cancel }])
    runTask(name, subject, input, { signal: controller.signal, onProgress }).then(resolve, reject)
  }).finally(() => update((errands) => errands.filter((each) => each.id !== id)))
}
