// The end of each kind of measurement: what is in doubt, and the button that makes its model.
import type { Problem } from '../../src-shared/base/problems.js'
import { withPositions } from '../../src-shared/diagram/layout.js'
import type { Model } from '../../src-shared/model/schema.js'
import { startFromUnsaved } from '../commands/files.js'
import { WarningList } from '../results/Problems.js'
import { attempt } from '../state/messages.js'

interface MakeModelProps {
  warnings: Problem[]
  make: () => Model
  isCurrent?: boolean
  isUsable?: boolean
}

export function MakeModel({ warnings, make, isCurrent = true, isUsable = true }: MakeModelProps) {
  return (
    <>
      <WarningList warnings={warnings} />
      <button
        type="button"
        className={isUsable ? 'button primary make' : 'button make'}
        disabled={!isCurrent}
        onClick={() => void attempt('No model was made', () => startFromUnsaved(withPositions(make())))}
      >
        {isUsable ? 'Make a model' : 'Make a model anyway'}
      </button>
    </>
  )
}
