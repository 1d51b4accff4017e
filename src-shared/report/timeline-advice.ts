// What to do about a model with a timeline: the staffing that was found, against the one that it has.
import { formatNumber, plural } from '../base/display.js'
import { sumOf } from '../base/sums.js'
import { findNode, nameById } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import { serversIn } from '../model/timeline.js'
import { rostered, type Staffing } from '../planning/staffing/staff.js'
import { parseCondition } from '../results/conditions.js'
import type { Contents } from './contents.js'
import { noChangeFor, sentences, verdictAfter, type Advice } from './recommendation-words.js'
import { isSurelyMet, soundGoals } from './recommendation.js'

/** The model's own servers, under the same shrinkage and price. */
function presentStaffing(model: Model, staffing: Staffing) {
  const node = findNode(model, staffing.station)
  const queue = node?.kind === 'queue' ? node : undefined
  const steps = staffing.steps.map((step, at) => ({ ...step, servers: queue ? serversIn(queue, at) : 0 }))
  return rostered({ steps }, staffing.shrinkage, queue?.cost)
}

function costInWords(now: ReturnType<typeof presentStaffing>, staffing: Staffing): string {
  const hours = (amount: number) => formatNumber(amount)
  const total = `${plural(staffing.serverHours, 'server-hour')}, against ${hours(now.serverHours)} now.`
  const roster =
    staffing.shrinkage > 0 &&
    `With the shrinkage, ${hours(staffing.rosteredHours)} are rostered, against ${hours(now.rosteredHours)}.`
  if (staffing.cost === undefined || now.cost === undefined)
    return sentences(total, roster, 'The model has no price for a server.')
  const difference = staffing.cost - now.cost
  const change = difference
    ? `${formatNumber(Math.abs(difference))} ${difference > 0 ? 'more' : 'less'} than now`
    : 'the same as now'
  return sentences(total, roster, `That costs ${formatNumber(staffing.cost)}, ${change}.`)
}

function surenessOf({ basis, decided }: Staffing): string {
  if (basis === 'approximate') return 'The staffing rests on an approximation.'
  if (basis === 'exact') return decided ? 'With one server fewer in any step, a goal would be missed.' : ''
  return decided
    ? 'The staffing was found by simulation, and a longer run confirms it. It is not proven to be the least.'
    : 'The staffing was found by simulation, which left a step too close to call or ran out of time to trim it.'
}

export function timelineAdvice({ model, plan, staffing, timeline }: Contents): Advice {
  const goals = soundGoals(plan.goals)
  if (!goals.length) {
    const why =
      timeline?.status === 'saturated'
        ? 'The timeline needs more servers, and a goal says how many.'
        : undefined
    return { title: 'Set a goal to learn the staffing that is needed', points: { Why: why } }
  }
  const isFine = goals.every(isSurelyMet)
  if (!staffing || (isFine && staffing.reason))
    return { title: isFine ? noChangeFor(plan.goals) : 'No change can be recommended yet', points: {} }
  const name = nameById(model, staffing.station)
  if (staffing.reason)
    return { title: `No staffing of ${name} alone meets the goals`, points: { Why: staffing.reason } }

  const now = presentStaffing(model, staffing)
  const after = staffing.goals.map((goal) => ({ ...goal, parsed: parseCondition(model, goal.condition) }))
  const [fewest, most] = [Math.min(...staffing.steps.map(({ servers }) => servers)), staffing.flat.servers]
  const servers =
    fewest === most
      ? `${plural(most, 'server')} throughout`
      : `${fewest} to ${most} servers, by the schedule below`
  const stepsWith = (sign: number) =>
    sumOf(staffing.steps.map((step, at) => Number(Math.sign(step.servers - now.steps[at].servers) === sign)))
  const [more, fewer] = [stepsWith(1), stepsWith(-1)]
  if (isFine) {
    const isLeaner = staffing.serverHours < now.serverHours && after.every(isSurelyMet)
    const saving = `The goals are also met if ${name} has ${servers}: ${costInWords(now, staffing)}`
    return { title: noChangeFor(plan.goals), points: { Saving: isLeaner ? saving : undefined } }
  }
  if (!more && !fewer)
    return {
      title: 'No change can be recommended yet',
      points: { Why: 'The present staffing is too close to call. Allow more time.' },
    }
  const moves = [
    more > 0 && `more servers in ${plural(more, 'step')}`,
    fewer > 0 && `fewer in ${plural(fewer, 'step')}`,
  ]
  return {
    title: `Give ${name} ${servers}`,
    points: {
      Change: `It takes ${moves.filter(Boolean).join(' and ')}.`,
      Cost: costInWords(now, staffing),
      Effect: after.every(isSurelyMet)
        ? `${after.length > 1 ? 'Every' : 'The'} goal is met in every step.`
        : verdictAfter(model, after),
    },
    goals: after,
    sureness: surenessOf(staffing),
  }
}
