import { STARTERS } from '../../src-shared/model/edits/starters.js'
import { run } from '../commands/commands.js'
import { startWith } from '../commands/placing.js'
import { useShownClass } from '../state/view.js'

const FIRST_STEPS = {
  open: [
    'Drag a source, a queue and a sink from the palette.',
    'Join them: drag from the dot on a node’s right to the next node.',
    'Select a node to set its rate or service time.',
  ],
  closed: [
    'Drag a delay, where the users think, and a queue from the palette.',
    'Join them in a loop: drag from the dot on a node’s right to the next node.',
    'Select a node to set its time, and the number of users.',
  ],
}

export function EmptyCanvas() {
  const kind = useShownClass()?.kind ?? 'open'
  return (
    <div className="first-steps">
      <ol>
        {FIRST_STEPS[kind].map((step) => (
          <li key={step}>{step}</li>
        ))}
      </ol>
      <div className="starters" role="group" aria-label="Start from">
        Or start from
        {Object.entries(STARTERS).map(([name, model]) => (
          <button key={name} type="button" className="button" onClick={() => startWith(model)}>
            {name}
          </button>
        ))}
        <button type="button" className="button" onClick={() => run('importTraces')}>
          Your traces…
        </button>
      </div>
    </div>
  )
}
