// Text notes on the canvas.
import { noteKey } from '../lookup.js'
import type { Annotation, Model } from '../schema.js'
import { patched } from './edits.js'

export function withNotes(model: Model, notes: Annotation[]): Model {
  return patched(model, { annotations: notes.length ? notes : undefined })
}

/** A note whose text is emptied goes. */
export function setNoteText(model: Model, key: string, text: string): Model {
  const notes = (model.annotations ?? []).flatMap((note, at) =>
    noteKey(at) !== key ? [note] : text.trim() ? [{ ...note, text }] : [],
  )
  return withNotes(model, notes)
}
