import { formatQuantity } from '../../src-shared/base/display.js'
import type { Scheduled } from '../../src-shared/model/edits/timeline.js'
import { scheduleOf } from '../../src-shared/model/timeline.js'
import { arrivalUnitOf } from '../../src-shared/report/timeline-tables.js'
import { useModel } from '../state/document.js'
import { select, showTimeline } from '../state/view.js'

/** Stands in for the field of a value that changes over time, and leads to where it is edited. */
export function ScheduleField({ label, node }: { label: string; node: Scheduled }) {
  const model = useModel()
  const values = scheduleOf(node) ?? []
  const [least, most] = [Math.min(...values), Math.max(...values)].map((value) =>
    formatQuantity(value, node.kind === 'source' ? 'rate' : 'number', {
      timeUnit: arrivalUnitOf(model, values),
      digits: 3,
    }),
  )
  const show = () => {
    select(node.id)
    showTimeline('schedules')
  }
  return (
    <div className="field">
      <span className="field-name">{label}</span>
      <button
        type="button"
        className="link"
        aria-label={`${label}: ${least} to ${most}. Edit over time`}
        onClick={show}
      >
        {least === most ? `${most} in every step` : `${least} to ${most}`}
      </button>
    </div>
  )
}
