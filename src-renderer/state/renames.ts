// State that holds an id outside the model follows it through renames, and through their undoing.
import { behavesAlike, idsOf, renamesBetween } from '../../src-shared/evaluation/carry-over.js'
import { useDocument } from './document.js'

/** What an id from before a change is after it. Undefined if something new has taken it from a deleted thing. */
export type IdChange = (id: string) => string | undefined

type DocumentState = ReturnType<typeof useDocument.getState>

export function idChange({ model }: DocumentState, before: DocumentState): IdChange {
  const found = renamesBetween(before.model, model)
  if (found?.size === 0) return (id) => id
  const renames = found && behavesAlike(before.model, model) ? found : undefined
  // Undo and redo bring back the very thing that was deleted.
  const isRestored = model === before.past.at(-1) || model === before.future.at(0)
  const old = new Set(idsOf(before.model))
  const taken = new Set(isRestored ? [] : idsOf(model).filter((id) => !old.has(id)))
  return (id) => renames?.get(id) ?? (taken.has(id) ? undefined : id)
}

/** Calls the listener after each edit, undo and redo. Gives a function that stops that. */
export const followIds = (listener: (idOf: IdChange) => void) =>
  useDocument.subscribe(
    (now, before) =>
      now.model !== before.model && now.opening === before.opening && listener(idChange(now, before)),
  )
