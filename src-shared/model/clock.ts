// Names for the moments of a timeline. They are on the wall clock as it was written, so no time zone comes into it.
import { formatQuantity } from '../base/display.js'
import type { Model, Timeline } from './schema.js'
import { busiestStepOf, hasTimeline, scheduleOf, stepCountOf } from './timeline.js'

const DAY = 86_400
const START = /^(?:(\d{4}-\d\d-\d\d)(?:[ T]|$))?(?:([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?)?$/
const DATE = new Intl.DateTimeFormat('en-GB', {
  weekday: 'short',
  day: 'numeric',
  month: 'short',
  timeZone: 'UTC',
})

/** In seconds since midnight, or since 1970 if it has a date. Undefined if it is not a time. */
export function startOf(text = ''): { seconds: number; hasDate: boolean } | undefined {
  const parts = START.exec(text.trim())
  if (!parts?.[0]) return undefined
  const [date, hours = 0, minutes = 0, seconds = 0] = parts.slice(1) as (string | undefined)[]
  const midnight = date ? Date.parse(date) / 1000 : 0
  if (Number.isNaN(midnight)) return undefined
  return {
    seconds: midnight + 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds),
    hasDate: !!date,
  }
}

export class Clock {
  /** The seconds on the wall clock at which the timeline starts. */
  readonly origin: number
  private readonly timeline: Timeline
  private readonly start: ReturnType<typeof startOf>
  private readonly span: number

  constructor(model: Model) {
    this.timeline = model.timeline ?? { step: 3600 }
    this.start = startOf(this.timeline.start)
    this.origin = this.start?.seconds ?? 0
    this.span = this.timeline.step * stepCountOf(model)
  }

  /** "08:30", "Day 2 08:30", "Tue 3 Mar 08:30" or "20 s", of so many seconds from the beginning. */
  at(elapsed: number): string {
    const day = this.dayAt(elapsed)
    return day && this.timeline.step % DAY === 0 && this.origin % DAY === 0 && elapsed % DAY === 0
      ? day
      : [day, this.timeAt(elapsed)].filter(Boolean).join(' ')
  }

  /** "08:30–09:00" */
  ofStep(step: number): string {
    const { step: length } = this.timeline
    const from = this.at(step * length)
    if (length >= DAY) return from
    return `${this.isElapsed ? from.replace(/ s$/, '') : from}–${this.timeAt((step + 1) * length)}`
  }

  private get isElapsed(): boolean {
    const { step } = this.timeline
    return !Number.isInteger(step) || (!this.start && step < 60) || !(this.span < 1e10)
  }

  /** Empty if the timeline is no longer than a day. */
  dayAt(elapsed: number): string {
    if (this.isElapsed || this.span <= DAY) return ''
    const seconds = this.origin + elapsed
    return this.start?.hasDate && seconds < 1e12
      ? DATE.format(1000 * seconds).replace(',', '')
      : `Day ${Math.floor(seconds / DAY) + 1}`
  }

  timeAt(elapsed: number): string {
    if (this.isElapsed) return formatQuantity(elapsed, 'time', { timeUnit: 's', digits: 6 })
    const hasSeconds = this.timeline.step % 60 !== 0 || this.origin % 60 !== 0
    const unit = hasSeconds ? 1 : 60
    const seconds = (unit * Math.round((this.origin + elapsed) / unit)) % DAY
    return new Date(1000 * seconds).toISOString().slice(11, hasSeconds ? 19 : 16)
  }
}

export const STEADY_STATE = 'This is the steady state'

/** What a steady state stands for, in a model with a timeline. */
export function steadyStateNote(model: Model): string | undefined {
  if (!hasTimeline(model)) return undefined
  const usesBusiest = model.nodes.some(
    (node) =>
      scheduleOf(node) &&
      (node.kind === 'source' ? node.rate : node.kind === 'queue' && node.servers) === undefined,
  )
  return usesBusiest
    ? `${STEADY_STATE} of the busiest step, ${new Clock(model).ofStep(busiestStepOf(model))}, as if it lasted for ever.`
    : `${STEADY_STATE} at the model's single rates and servers, not its timeline.`
}
