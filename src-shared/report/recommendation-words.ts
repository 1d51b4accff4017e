// A recommendation as an order to sign: what to do, what it costs, what it does, and how sure that is.
import { formatNumber, formatQuantity, plural } from '../base/display.js'
import { listInWords, shortList } from '../base/suggestions.js'
import { sumOf } from '../base/sums.js'
import { basisOf, figureOf, stormOf } from '../evaluation/figures.js'
import type { GoalStatus } from '../evaluation/goals.js'
import { evidenceOf } from '../evaluation/refinement.js'
import { findParameter } from '../model/edits/parameters.js'
import { findNode, measuredServicesOf, nameOf } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import type { Sizing } from '../planning/sizing.js'
import { conditionLabel } from '../results/conditions.js'
import { completingClasses } from '../results/figures.js'
import { findMetric } from '../results/metric-refs.js'
import { changesInWords } from './change-words.js'
import type { Contents } from './contents.js'
import { figureText } from './plan-tables.js'
import {
  isSurelyMet,
  isSurelyMissed,
  RELIEVED_UTILIZATION,
  soundGoals,
  type Change,
  type Recommendation,
} from './recommendation.js'

export interface Advice {
  title: string
  /** Each under its label. One with no text is left out. */
  points: Partial<Record<'Why' | 'Change' | 'Cost' | 'Effect' | 'Saving' | 'Option', string>>
  /** The goals once the change is made. */
  goals?: GoalStatus[]
  /** The headroom then. */
  headroom?: string
  sureness?: string
}

const MAX_IN_TITLE = 3
const MAX_CLASSES = 3

export const sentences = (...all: (string | false | undefined)[]) => all.filter(Boolean).join(' ')

export const goalsInWords = (model: Model, goals: GoalStatus[], most = 3) =>
  shortList(
    goals.map(({ parsed, condition }) => `"${parsed ? conditionLabel(parsed, model) : condition}"`),
    most,
  )

export const noChangeFor = (goals: GoalStatus[]) =>
  `No change is needed${goals.some(({ fault }) => fault) ? ' for the goals that can be judged' : ''}`

/** The servers and slots that it changes. */
function countsIn(model: Model, { set }: Change) {
  return Object.entries(set).flatMap(([name, count]) => {
    const { field, owner, ownerName, value = 1 } = findParameter(model, name)
    const node = findNode(model, owner)
    if (field !== 'servers' && field !== 'limit') return []
    const noun = field === 'limit' ? 'slot' : 'server'
    const room = Object.hasOwn(set, `${owner}.capacity`) ? ' (and room for as many jobs)' : ''
    const price = node?.kind === 'queue' ? node.cost : undefined
    return {
      name: ownerName,
      noun,
      added: count - value,
      price,
      amount: `${plural(count, noun)}${room}`,
    }
  })
}

/** To follow a capital or "to": "give App 10 servers", "make App twice as fast". */
function orderInWords(model: Model, change: Change): string {
  const counts = countsIn(model, change)
  if (!counts.length) return `make ${changesInWords(model, change.set)}`
  // "Give Disk 1 2 servers" would be misread.
  const isNumbered = counts.some(({ name }) => /\d$/.test(name))
  return `give ${listInWords(counts.map(({ name, amount }) => (isNumbered ? `${amount} to ${name}` : `${name} ${amount}`)))}`
}

const capitalised = (text: string) => text[0].toUpperCase() + text.slice(1)

const totalCostOf = ({ nodes }: Model) =>
  sumOf(nodes.map((node) => (node.kind === 'queue' ? (node.cost ?? 0) * (node.servers ?? 1) : 0)))

function costInWords(model: Model, change: Change): string {
  const counts = countsIn(model, change)
  if (!counts.length) return 'The model has no price for speed.'
  const amounts = ['server', 'slot'].flatMap((noun) =>
    [1, -1].flatMap((sign) => {
      const count = sumOf(counts.map((each) => (each.noun === noun ? Math.max(0, sign * each.added) : 0)))
      return count ? plural(count, `${sign > 0 ? 'more' : 'fewer'} ${noun}`) : []
    }),
  )
  const unpriced = counts.filter(({ price }) => price === undefined).map(({ name }) => name)
  const [before, after] = [model, change.after.model].map(totalCostOf)
  return sentences(
    `${listInWords(amounts)}.`,
    after !== before &&
      `The cost of the servers ${after > before ? 'rises' : 'falls'} by ${formatNumber(Math.abs(after - before))}, from ${formatNumber(before)} to ${formatNumber(after)}.`,
    unpriced.length > 0 && `The model has no price for ${shortList(unpriced, 3)}.`,
  )
}

export function verdictAfter(model: Model, statuses: GoalStatus[]): string | undefined {
  const goals = soundGoals(statuses)
  if (!goals.length) return undefined
  if (goals.every(isSurelyMet)) return goals.length > 1 ? 'Every goal is met.' : 'The goal is met.'
  const [missed, open] = [goals.filter(isSurelyMissed), goals.filter(({ decided }) => !decided)]
  const subject = (some: GoalStatus[]) => `${goalsInWords(model, some)} ${some.length > 1 ? 'are' : 'is'}`
  return sentences(
    missed.length > 0 && `${subject(missed)} missed.`,
    open.length > 0 && `${subject(open)} not decided.`,
  )
}

function timesInWords({ model, analysis }: Contents, { after }: Change): string {
  const classes = completingClasses(model, after.analysis.result)
  const times = classes.slice(0, MAX_CLASSES).flatMap((jobClass) => {
    const metric = findMetric(model, `${jobClass.id}.responseTime`)
    const [from, to] = [analysis, after.analysis].map((each) => figureOf(evidenceOf(each), metric))
    if (typeof to.value !== 'number') return []
    const [was, is] = [from, to].map((figure) => figureText(figure, 'time', model))
    const move =
      typeof from.value !== 'number'
        ? `is ${is}`
        : was === is
          ? `stays at ${is}`
          : `goes from ${was} to ${is}`
    return classes.length > 1 ? `${move} for ${nameOf(jobClass)}` : move
  })
  return times.length ? `The mean response time ${listInWords(times)}.` : ''
}

function effectInWords(contents: Contents, change: Change): string {
  const [{ model, analysis }, { after }] = [contents, change]
  const { status } = after.analysis.result
  return sentences(
    verdictAfter(model, after.goals),
    stormOf(evidenceOf(analysis)) && !stormOf(after.evidence) && 'The system recovers from a retry storm.',
    analysis.result.status === 'saturated' &&
      !stormOf(evidenceOf(analysis)) &&
      (status === 'solved' ? 'The system keeps up.' : 'The system is still overloaded.'),
    timesInWords(contents, change),
  )
}

function searchInWords({ proven, basis }: Sizing): string {
  if (basis === 'simulated') return 'The search found no cheaper change, but that is no proof.'
  if (!proven) return 'The change is not proven to be the cheapest.'
  return basis === 'exact'
    ? 'No cheaper way to add servers would do.'
    : 'By approximate formulas, no cheaper way to add servers would do.'
}

function outOfReachInWords(model: Model, goals: GoalStatus[]): string {
  const figures = goals.map((goal) => figureText(goal, goal.parsed?.metric.dimension ?? 'number', model))
  const known = goals.every(({ basis }) => basis === 'exact')
    ? ''
    : goals.some(({ basis }) => basis === 'approximate')
      ? ', by an approximation'
      : ', by simulation'
  return `Even with a hundred times the servers that the load needs, the ${goals.length > 1 ? 'figures are' : 'figure is'} ${listInWords(figures)}${known}. Something else must change, such as a speed or the goal.`
}

function whyUnknown({ model, plan }: Contents, fault?: string): string {
  if (fault) return fault
  if (measuredServicesOf(model).length)
    return 'What more servers would do for a measured service is not known until it is given the servers that it has now.'
  const goals = soundGoals(plan.goals)
  return !goals.length || goals.some(isSurelyMissed)
    ? 'The search found no numbers of servers that would do, and did not rule them out in the time allowed.'
    : 'The simulation has not shown, in the time allowed, that a goal is missed.'
}

export function adviceInWords(
  contents: Contents,
  { kind, change, outOfReach = [], fault }: Recommendation,
): Advice {
  const { model, plan } = contents
  const order = change && orderInWords(model, change)
  const outcome = change && { Cost: costInWords(model, change), Effect: effectInWords(contents, change) }
  const common = {
    goals: change?.after.goals,
    headroom: change?.headroom,
    sureness: sentences(
      change &&
        contents.analysis.result.status === 'saturated' &&
        `The means after the change are ${basisOf(change.after.analysis.result)}.`,
      change?.sizing && searchInWords(change.sizing),
    ),
  }
  if (kind === 'optional') {
    const hasGoals = soundGoals(plan.goals).length > 0
    const best =
      change &&
      `Of the single upgrades, it would save the most time to ${order}. ${timesInWords(contents, change)}`
    return {
      title: hasGoals
        ? noChangeFor(plan.goals)
        : `${measuredServicesOf(model).length ? 'Enter the servers that each service has, and set' : 'Set'} a goal to learn what is needed`,
      points: { Option: best },
    }
  }
  if (kind === 'unreachable') {
    const offer = change?.sizing ? `For the other goals, ${order}.` : `Instead, ${order}.`
    return {
      title: `No number of servers meets ${goalsInWords(model, outOfReach, 2)}`,
      points: { Why: outOfReachInWords(model, outOfReach), Change: order && offer, ...outcome },
      ...common,
    }
  }
  if (!change || !order)
    return { title: 'No change can be recommended yet', points: { Why: whyUnknown(contents, fault) } }
  if (change.after.analysis.result.status === 'saturated' || change.after.goals.some(isSurelyMissed))
    return {
      title: 'No change was found that surely meets the goals',
      points: { Change: `The nearest is to ${order}.`, ...outcome },
      goals: common.goals,
    }
  const places = countsIn(model, change).length
  const isLong = places > MAX_IN_TITLE
  const target = formatQuantity(RELIEVED_UTILIZATION, 'fraction')
  return {
    title: isLong ? `Change the servers at ${places} places` : capitalised(order),
    points: {
      Why:
        kind === 'relieve'
          ? `No goal is set, so what is overloaded is sized to be at most ${target} busy${stormOf(evidenceOf(contents.analysis)) ? ', and to recover from a retry storm' : ''}.`
          : undefined,
      Change: isLong ? `${capitalised(order)}.` : undefined,
      ...outcome,
    },
    ...common,
  }
}
