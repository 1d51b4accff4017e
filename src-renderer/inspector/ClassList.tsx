import { X } from 'lucide-react'
import { formatQuantity, plural } from '../../src-shared/base/display.js'
import { addClass, removeClass, renameClass } from '../../src-shared/model/edits/classes.js'
import { withPlansForOneClass } from '../../src-shared/model/edits/mentions.js'
import { LIMITS } from '../../src-shared/model/limits.js'
import { arrivalRateOf, nameOf } from '../../src-shared/model/lookup.js'
import type { Model } from '../../src-shared/model/schema.js'
import { AddButton, IconButton } from '../controls/Buttons.js'
import { TextField } from '../controls/Fields.js'
import { currentModel, edit, useModel } from '../state/document.js'
import { useModelInStep } from '../state/timeline.js'
import { showClass, useShownClass } from '../state/view.js'

function editShowing([model, id]: [Model, string]): void {
  edit(() => model)
  showClass(id)
}

export function AddClassButton() {
  const shown = useShownClass()
  if (useModel().classes.length >= LIMITS.classes) return null
  return <AddButton onClick={() => editShowing(addClass(currentModel(), shown))}>Add a class</AddButton>
}

export function ClassList() {
  const model = useModelInStep()
  const shown = useShownClass()
  if (!shown || model.classes.length < 2) return null
  return (
    <>
      <ul className="class-list" aria-label="Classes">
        {model.classes.map((each) => (
          <li key={each.id}>
            <button type="button" aria-pressed={each === shown} onClick={() => showClass(each.id)}>
              <span>{nameOf(each)}</span>
              <small>
                {each.kind === 'open'
                  ? formatQuantity(arrivalRateOf(model, each.id), 'rate', model)
                  : plural(each.population ?? 0, 'job')}
              </small>
            </button>
            <IconButton
              label={`Delete the class ${nameOf(each)}`}
              icon={X}
              onClick={() => edit((current) => withPlansForOneClass(removeClass(current, each.id)))}
            />
          </li>
        ))}
      </ul>
      <TextField
        label="Class name"
        value={shown.name ?? ''}
        placeholder={shown.id}
        onCommit={(name) => editShowing(renameClass(currentModel(), shown, name))}
      />
    </>
  )
}
