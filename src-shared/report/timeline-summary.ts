// A timeline and its staffing in plain sentences.
import { formatNumber, formatQuantity, plural } from '../base/display.js'
import { sumOf } from '../base/sums.js'
import type { GoalStatus } from '../evaluation/goals.js'
import { Clock } from '../model/clock.js'
import { nameById, nameOf } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import { hasTimeline } from '../model/timeline.js'
import type { Staffing, StaffingTotals } from '../planning/staffing/staff.js'
import { conditionLabel } from '../results/conditions.js'
import { worstStepOf } from '../results/step-result.js'
import type { Backlog, TimelineResult } from '../results/timeline.js'

const MAX_BACKLOGS = 3
const rounded = (model: Model) => ({ timeUnit: model.timeUnit, digits: 3 })

function backlogInWords(model: Model, { id, start, end, jobs, clearsAt }: Backlog): string {
  const clock = new Clock(model)
  const clears =
    clearsAt === null
      ? ''
      : ` On average that takes ${formatQuantity(clearsAt - end, 'time', { digits: 2 })} to clear, until ${clock.at(clearsAt < 1000 ? Number(clearsAt.toPrecision(3)) : Math.round(clearsAt))}.`
  return `${nameById(model, id)} is overloaded from ${clock.at(start)} to ${clock.at(end)}, and is left with ${plural(jobs, 'job', 'jobs', 2)} waiting.${clears}`
}

export function goalOverTimeInWords(model: Model, goal: GoalStatus, steps: number): string | undefined {
  const { parsed, worstStep, missedSteps = [], value, fault } = goal
  if (!parsed || fault || worstStep === undefined) return undefined
  const amount =
    value === null ? 'no job is served' : formatQuantity(value, parsed.metric.dimension, rounded(model))
  const verdict = missedSteps.length
    ? `is missed in ${missedSteps.length} of ${plural(steps, 'step')}`
    : 'is met in every step'
  return `"${conditionLabel(parsed, model)}" ${verdict}${goal.decided ? '' : ', by its estimate'}. The worst is ${new Clock(model).ofStep(worstStep)}: ${amount}.`
}

/** Paragraphs. */
export function timelineInWords(model: Model, result: TimelineResult, goals: GoalStatus[] = []): string[] {
  const { steps, overall, backlogs, status } = result
  const clock = new Clock(model)
  if (status === 'saturated')
    return ['The timeline never catches up: every round leaves a longer queue than it found.']
  const worst = worstStepOf(result)
  const ofClasses = model.classes.slice(0, 4).flatMap((jobClass) => {
    const { arrivalRate, responseTime, lossProbability } = overall.classes[jobClass.id]
    const time = (seconds: number | null) => formatQuantity(seconds, 'time', rounded(model))
    const peak = steps[worst].classes[jobClass.id].responseTime
    const count = plural(Math.round(arrivalRate * steps[steps.length - 1].end), 'job')
    const lost = lossProbability
      ? ` ${formatQuantity(lossProbability, 'fraction', { digits: 3 })} are lost.`
      : ''
    if (responseTime === null) return []
    const isShutOut = peak === null && steps[worst].classes[jobClass.id].arrivalRate > 0
    const atWorst = peak
      ? `, and ${time(peak)} if it arrives in ${clock.ofStep(worst)}`
      : isShutOut
        ? `, but none that arrives in ${clock.ofStep(worst)} gets through`
        : ''
    const name = model.classes.length > 1 ? `${nameOf(jobClass)}: ` : ''
    return `${name}${count} in all. A job takes ${time(responseTime)} on average${atWorst}.${lost}`
  })
  const largest = backlogs.toSorted((a, b) => b.jobs - a.jobs).slice(0, MAX_BACKLOGS)
  return [
    ...goals.flatMap((goal) => goalOverTimeInWords(model, goal, steps.length) ?? []),
    ...ofClasses,
    ...backlogs.filter((each) => largest.includes(each)).map((each) => backlogInWords(model, each)),
  ]
}

export function staffingInWords(model: Model, staffing: Staffing): string {
  const { steps, flat, shrinkage, station, basis, reason } = staffing
  if (reason) return reason
  const name = nameById(model, station)
  const known =
    basis === 'exact' ? '' : basis === 'simulated' ? ' This is by simulation.' : ' This is approximate.'
  const costOf = ({ cost }: StaffingTotals) =>
    cost === undefined ? '' : `, at a cost of ${formatNumber(cost)}`
  if (!hasTimeline(model)) {
    const [{ servers, rostered }] = steps
    return `${name} needs ${plural(servers, 'server')}${shrinkage ? `, or ${rostered} rostered` : ''}${costOf(staffing)}${staffing.cost === undefined ? '' : ' an hour'}.${known}`
  }
  const hoursOf = (totals: StaffingTotals) =>
    `${plural(totals.serverHours, 'server-hour')}${shrinkage ? `, or ${formatNumber(totals.rosteredHours)} rostered` : ''}${costOf(totals)}`
  const fewest = Math.min(...steps.map(({ servers }) => servers))
  if (fewest === flat.servers)
    return `${name} needs ${plural(fewest, 'server')} throughout: ${hoursOf(staffing)}.${known}`
  const saving = formatQuantity(1 - staffing.rosteredHours / flat.rosteredHours, 'fraction', { digits: 2 })
  const node = model.nodes.find(({ id }) => id === station)
  const now = node?.kind === 'queue' && node.staffing && (sumOf(node.staffing) * model.timeline.step) / 3600
  const present = now ? ` The model now has ${plural(now, 'server-hour')}.` : ''
  return `${name} needs ${fewest} to ${flat.servers} servers: ${hoursOf(staffing)}. Keeping ${flat.servers} all the time would take ${hoursOf(flat)}, so the schedule saves ${saving}.${present}${known}`
}

export function timelineMethodInWords({ exact, replications, seed, reasons }: TimelineResult): string {
  if (exact)
    return 'The forward equations of the queue are solved through every step, so the figures are exact.'
  const runs = replications ? ` It was run ${plural(replications, 'time')}, with seed ${seed}.` : ''
  return `${[...new Set(reasons.map(({ message }) => message))].slice(-4).join(' ')}${runs}`
}
