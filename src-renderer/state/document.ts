// The model, which is the only state that is saved or undone, and the file that it belongs to.
import { create } from 'zustand'
import type { FileHandle } from '../../src-shared/host.js'
import { emptyModel } from '../../src-shared/model/edits/edits.js'
import type { Model } from '../../src-shared/model/schema.js'

const MAX_UNDO_STEPS = 500

interface DocumentState {
  model: Model
  past: Model[]
  future: Model[]
  /** The model as it was last opened or saved. */
  saved: Model
  file: FileHandle | null
  /** Counts the models opened, so that views can tell a new one from an edit. */
  opening: number
}

const blank = emptyModel()

export const useDocument = create<DocumentState>(() => ({
  model: blank,
  past: [],
  future: [],
  saved: blank,
  file: null,
  opening: 0,
}))

export const useModel = () => useDocument((state) => state.model)
export const currentModel = () => useDocument.getState().model

let lastEdit: { gesture?: object; model?: Model } = {}

/** One call is one undo step, and so is a run of calls with the same `gesture`. */
export function edit(change: (model: Model) => Model, gesture?: object): void {
  const { model, past } = useDocument.getState()
  const edited = change(model)
  if (edited === model) return
  const goesOn = gesture && gesture === lastEdit.gesture && model === lastEdit.model
  lastEdit = { gesture, model: edited }
  useDocument.setState({
    model: edited,
    past: goesOn ? past : [...past.slice(1 - MAX_UNDO_STEPS), model],
    future: [],
  })
}

export function undo(): void {
  const { model, past, future } = useDocument.getState()
  if (past.length)
    useDocument.setState({
      model: past[past.length - 1],
      past: past.slice(0, -1),
      future: [model, ...future],
    })
}

export function redo(): void {
  const { model, past, future } = useDocument.getState()
  if (future.length)
    useDocument.setState({ model: future[0], past: [...past, model], future: future.slice(1) })
}

/** A model that is in no file or example yet counts as changed. */
export function replaceDocument(model: Model, file: FileHandle | null, isUnsaved = false): void {
  useDocument.setState(({ opening }) => ({
    model,
    past: [],
    future: [],
    saved: isUnsaved ? blank : model,
    file,
    opening: opening + 1,
  }))
}

/** The file no longer holds what was last saved. */
export function markUnsaved(): void {
  useDocument.setState({ saved: blank })
}
