// What can be wrong with a timeline and the schedules along it.
import { plural } from '../base/display.js'
import type { Findings } from '../base/problems.js'
import { startOf } from './clock.js'
import { LIMITS, pastLimit } from './limits.js'
import { quoted } from './lookup.js'
import * as ranges from './ranges.js'
import type { Model, ModelNode, QueueNode } from './schema.js'
import { scheduleOf, stepCountOf } from './timeline.js'

function staffingFault({ capacity = Infinity, speedups }: QueueNode, staffing: number[]): string | undefined {
  const crowded = staffing.findIndex((servers) => servers > capacity)
  if (speedups) return 'cannot go with speed-ups, which set the whole rate. Keep one of the two'
  if (crowded >= 0)
    return `is ${staffing[crowded]} in step ${crowded + 1}, past its capacity of ${capacity}. Give it a waiting room instead, which follows the servers`
  return staffing.some(Boolean) ? undefined : 'is 0 in every step'
}

/** As the end of a sentence. */
function scheduleFault(node: ModelNode, values: number[], steps: number): string | undefined {
  const range = node.kind === 'source' ? ranges.notNegative : ranges.staff
  const faulty = values.findIndex(range)
  if (!values.length) return 'has no steps'
  if (values.length < steps) return `has ${plural(values.length, 'step')}, but the timeline has ${steps}`
  if (faulty >= 0) return `${range(values[faulty])}, but it is ${values[faulty]} in step ${faulty + 1}`
  return node.kind === 'queue' ? staffingFault(node, values) : undefined
}

export function checkTimeline(model: Model): Findings {
  const { timeline, nodes } = model
  const findings: Findings = { errors: [], warnings: [] }
  const { errors, warnings } = findings
  const steps = stepCountOf(model)
  if (steps > LIMITS.steps) errors.push({ message: pastLimit('Too many steps', steps, LIMITS.steps) })
  for (const node of nodes) {
    const values = scheduleOf(node)
    if (!values) continue
    const subject = `The ${node.kind === 'source' ? 'arrival rate' : 'staffing'} by step of ${quoted(node)}`
    const fault = timeline
      ? scheduleFault(node, values, steps)
      : 'has no effect without a "timeline" that gives the length of a step'
    const isNeeded = !!timeline || (node.kind === 'source' && node.rate === undefined)
    if (fault) (isNeeded ? errors : warnings).push({ message: `${subject} ${fault}.`, node: node.id })
  }
  if (!timeline) return findings
  const { step, start } = timeline
  if (ranges.positive(step))
    errors.push({ message: `The timeline's step ${ranges.positive(step)}, but it is ${step}.` })
  if (!steps)
    warnings.push({
      message: 'The timeline has no effect until a source has "rates" or a queue has "staffing".',
    })
  if (start !== undefined && !startOf(start))
    warnings.push({
      message: `The timeline's start, "${start.slice(0, 40)}", is not a time such as 08:00 or 2026-03-02 08:00, so its steps are labelled from 0.`,
    })
  return findings
}
