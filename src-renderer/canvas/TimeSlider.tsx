import { Panel } from '@xyflow/react'
import { Clock } from '../../src-shared/model/clock.js'
import { stepCountOf } from '../../src-shared/model/timeline.js'
import { useModel } from '../state/document.js'
import { showStep, useShownStep, useTimeline } from '../state/timeline.js'

/** Moves the canvas, the inspector and the table of stations through the timeline. */
export function TimeSlider() {
  const [model, step] = [useModel(), useShownStep()]
  const isMissed = useTimeline(
    ({ solved }) => !!solved?.goals.some(({ missedSteps }) => missedSteps?.includes(step)),
  )
  const steps = stepCountOf(model)
  if (!steps) return null
  const name = new Clock(model).ofStep(step)
  return (
    <Panel position="bottom-center" className="floating time-slider nokey">
      <input
        type="range"
        aria-label="Time"
        aria-valuetext={isMissed ? `${name}, a goal is missed` : name}
        min={0}
        max={steps - 1}
        value={step}
        onChange={({ target }) => showStep(target.valueAsNumber)}
        onKeyDown={(event) => /^(Arrow|Home|End|Page)/.test(event.key) && event.stopPropagation()}
      />
      <output>{name}</output>
      <span className="badge danger" style={{ visibility: isMissed ? undefined : 'hidden' }}>
        Missed
      </span>
    </Panel>
  )
}
