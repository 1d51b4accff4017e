import { X } from 'lucide-react'
import { useMemo, type ReactNode } from 'react'
import { patched, withoutDrawing } from '../../src-shared/model/edits/edits.js'
import { withoutLeftovers } from '../../src-shared/model/edits/leftovers.js'
import type { Model } from '../../src-shared/model/schema.js'
import { IconButton } from '../controls/Buttons.js'
import { edit } from '../state/document.js'

export function FormRow({
  children,
  removes,
  onRemove,
}: {
  children: ReactNode
  removes?: string
  onRemove?: () => void
}) {
  return (
    <div className="form-row">
      {children}
      {onRemove && <IconButton label={`Delete ${removes}`} icon={X} onClick={onRemove} />}
    </div>
  )
}

/** An empty list is left out of the file. */
export function setList<Key extends 'goals' | 'sweeps' | 'scenarios'>(
  key: Key,
  list: NonNullable<Model[Key]>,
): void {
  edit((model) => patched(model, { [key]: list.length ? list : undefined }))
}

/**
 * The same object for as long as the content is the same, so that a task is not run again for a move or a note.
 * Goals that refer to something deleted are left out, and each page warns of them.
 */
export function useEssence(model: Model | undefined, ...ignored: (keyof Model)[]): Model | undefined {
  const key =
    model &&
    JSON.stringify({
      ...withoutDrawing(model),
      goals: withoutLeftovers(model).goals,
      ...Object.fromEntries(ignored.map((each) => [each, undefined])),
      notes: undefined,
    })
  return useMemo(() => (key ? (JSON.parse(key) as Model) : undefined), [key])
}
