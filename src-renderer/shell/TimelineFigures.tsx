import { formatQuantity } from '../../src-shared/base/display.js'
import { Clock } from '../../src-shared/model/clock.js'
import { verdictOf } from '../../src-shared/report/tables.js'
import { timelineMethodInWords } from '../../src-shared/report/timeline-summary.js'
import { SYSTEM_METRICS } from '../../src-shared/results/metrics.js'
import { Hint } from '../controls/Hint.js'
import { useShownStep, useTimeline } from '../state/timeline.js'
import { shownClass, showTimeline, useView } from '../state/view.js'

const TONES = { Exact: 'good', Simulated: 'simulated', Approximate: 'warning', Saturated: 'danger' }

/** The headline of a model with a timeline: the figures of the step that is shown. */
export function TimelineFigures() {
  const { solved, phase } = useTimeline()
  const [shownStep, classId] = [useShownStep(), useView((state) => state.classId)]
  const jobClass = solved && shownClass(solved.model, classId)
  if (!solved || !jobClass) return null
  const { model, result } = solved
  const step = Math.min(shownStep, result.steps.length - 1)
  const { responseTime, percentiles, estimatedPercentiles } = result.steps[step].classes[jobClass.id]
  const time = (seconds: number | null | undefined) =>
    (seconds && !result.exact ? '≈ ' : '') +
    formatQuantity(seconds, 'time', { ...model, digits: result.exact ? 4 : 3 })
  const verdict = verdictOf(result)
  return (
    <>
      {result.status === 'solved' && (
        <>
          <span className="figure throughput">{new Clock(model).ofStep(step)}</span>
          <span className="figure responseTime">
            {SYSTEM_METRICS.responseTime.label} <b>{time(responseTime)}</b>
          </span>
          <span className="figure tail">
            p95 <b>{time((percentiles ?? estimatedPercentiles)?.p95)}</b>
          </span>
        </>
      )}
      <Hint text={timelineMethodInWords(result)}>
        <button
          type="button"
          className={`badge basis ${TONES[verdict]} ${phase === 'refining' ? 'running' : ''}`}
          onClick={() => showTimeline('charts')}
        >
          {verdict}
        </button>
      </Hint>
    </>
  )
}
