// Goals, sweeps and scenarios that refer to something deleted, in words and with the offer to remove that.
import { TriangleAlert } from 'lucide-react'
import { deletedKeys, leftoversInWords, withoutLeftovers } from '../../src-shared/model/edits/leftovers.js'
import { edit, useDocument, useModel } from '../state/document.js'

/** The steps to undo still know what the deleted things were called. */
export function LeftoverWords({ keys }: { keys: string[] }) {
  const { model, past } = useDocument()
  // A list of problems lags a moment behind the model.
  return deletedKeys(model).some((key) => keys.includes(key)) && leftoversInWords(model, keys, past)
}

export function RemoveLeftovers({ keys }: { keys: string[] }) {
  return (
    <button type="button" className="button" onClick={() => edit((model) => withoutLeftovers(model, keys))}>
      Remove the references
    </button>
  )
}

/** Warns of what these parameters, metrics or conditions of the model's plans refer to in vain. */
export function Leftovers({ names = [] }: { names?: string[] }) {
  const keys = deletedKeys(useModel(), names)
  if (!keys.length) return null
  return (
    <p className="leftovers">
      <TriangleAlert size={14} className="warning" aria-label="Warning" />
      <span>
        <LeftoverWords keys={keys} />
      </span>
      <RemoveLeftovers keys={keys} />
    </p>
  )
}
