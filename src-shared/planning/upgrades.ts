// What one more server, or double the speed, would gain at each queue.
import { orFault, type Problem } from '../base/problems.js'
import type { OnProgress } from '../base/progress.js'
import { shortList } from '../base/suggestions.js'
import { Evaluator, verdictOptionsOf, type Evaluation, type VerdictOptions } from '../evaluation/evaluator.js'
import { basisOf, stormOf, type Basis } from '../evaluation/figures.js'
import { VISITS } from '../evaluation/solve.js'
import { untilPrecise } from '../evaluation/stopping.js'
import { updateNode } from '../model/edits/edits.js'
import { serverSettings, withServers } from '../model/edits/set-parameters.js'
import { updateRegion } from '../model/edits/regions.js'
import { nameOf } from '../model/lookup.js'
import type { Model, QueueNode } from '../model/schema.js'
import { steadyOf } from '../model/timeline.js'
import { mainMetrics } from '../results/metric-refs.js'

export interface Outlook {
  /** Over all classes, by their throughputs. Null if saturated. */
  responseTime: number | null
  throughput: number | null
  /** The bound on throughput, summed over the classes. */
  throughputMax: number | null
  bottlenecks: string[]
  basis: Basis
  /** Set if a retry storm would not end. The figures are then those of the calm. */
  collapses?: boolean
}

export interface Upgrade extends Outlook {
  /** The id of a queue or a region. */
  station: string
  /** The parameter and its new value, as `setParameters` takes them. */
  set: Record<string, number>
  change: 'server' | 'speed' | 'slots'
  /** The share by which the response time falls. Null if either side is saturated. */
  gain: number | null
}

/** In a larger model, only the queues that hold the most jobs are tried. */
const MAX_TRIED = 30
/** Where the formulas are not exact, this many of their best are simulated. */
const MAX_SIMULATED = 6
/** Of the time that is left, for one brief simulation in place of a formula. */
const BRIEF_SHARE = 0.1

function outlookOf(evaluation: Evaluation): Outlook {
  const { result } = evaluation
  const { status, classes, bottlenecks } = result
  const all = Object.values(classes)
  const sum = (valueOf: (each: (typeof all)[number]) => number | null) =>
    all.reduce((total, each) => total + (valueOf(each) ?? 0), 0)
  const throughput = sum((each) => each.throughput)
  const time =
    throughput > 0
      ? sum((each) => (each.throughput ?? 0) * (each.responseTime ?? 0)) / throughput
      : sum((each) => each.responseTime) / all.length
  const isSolved = status === 'solved'
  return {
    responseTime: isSolved ? time : null,
    throughput: isSolved ? throughput : null,
    throughputMax: all.some(({ bounds }) => bounds.throughputMax === null)
      ? null
      : sum(({ bounds }) => bounds.throughputMax),
    bottlenecks,
    basis: basisOf(result),
    ...(stormOf(evaluation) && { collapses: true }),
  }
}

type Candidate = Pick<Upgrade, 'station' | 'change' | 'set'> & { variation: Model }

function changesAt(model: Model, node: QueueNode): Candidate[] {
  const [servers, speed] = [(node.servers ?? 1) + 1, (node.speed ?? 1) * 2]
  const [more, faster] = [withServers(node, servers), { speed }].map((patch) =>
    updateNode(model, node, patch),
  )
  return [
    { station: node.id, change: 'server', set: serverSettings(node, servers), variation: more },
    { station: node.id, change: 'speed', set: { [`${node.id}.speed`]: speed }, variation: faster },
  ]
}

const regionChanges = (model: Model) =>
  (model.regions ?? []).slice(0, MAX_TRIED).map(({ id, limit = 1 }): Candidate => ({
    station: id,
    change: 'slots',
    set: { [`${id}.limit`]: 2 * limit },
    variation: updateRegion(model, id, { limit: 2 * limit }),
  }))

const time = ({ responseTime }: Outlook) => responseTime ?? Number.MAX_VALUE
const isUnsafe = ({ responseTime, collapses }: Outlook) => responseTime === null || !!collapses
const bestFirst = (a: Outlook, b: Outlook) =>
  Number(isUnsafe(a)) - Number(isUnsafe(b)) ||
  time(a) - time(b) ||
  (b.throughputMax ?? 0) - (a.throughputMax ?? 0)

/** Best first: those that keep up and would recover from a storm, by response time, and among the saturated by the throughput that they could reach. */
export function rankUpgrades(
  given: Model,
  optionsOrProgress?: VerdictOptions | OnProgress,
): { now: Outlook; upgrades: Upgrade[]; exact: boolean; cutShort?: boolean } {
  const model = steadyOf(given)
  const options = verdictOptionsOf(optionsOrProgress)
  const evaluator = new Evaluator(model, mainMetrics(model, ['responseTime']), {
    ...options,
    visits: VISITS.first,
  })
  const runs: Evaluation[] = []
  const settle = (variation: Model) => {
    const seconds = evaluator.deadline.seconds / (MAX_SIMULATED + 1)
    const evaluation = evaluator.settle(variation, untilPrecise(evaluator.precision), seconds)
    runs.push(evaluation)
    return evaluation
  }
  const [byFormula, present] = [outlookOf(evaluator.evaluate(model, BRIEF_SHARE)), settle(model)]
  const [now, base] = [outlookOf(present), present.result]
  const weight = ({ id }: QueueNode) => base.stations[id].jobs ?? base.stations[id].utilization
  const estimated = model.nodes
    .filter((node) => node.kind === 'queue')
    .filter(({ id }) => Object.keys(base.stations[id].classes).length)
    .sort((a, b) => weight(b) - weight(a))
    .slice(0, MAX_TRIED)
    .flatMap((node) => changesAt(model, node))
    .concat(regionChanges(model))
    .flatMap(({ variation, ...upgrade }, at, all) => {
      evaluator.report(at / all.length / 2)
      if (at > 1 && !evaluator.hasTime) return []
      const { value: estimate } = orFault(() => evaluator.evaluate(variation, BRIEF_SHARE))
      return estimate ? [{ upgrade, variation, outlook: outlookOf(estimate) }] : []
    })
    .sort((a, b) => bestFirst(a.outlook, b.outlook))
  const upgrades = estimated.flatMap(({ upgrade, variation, outlook: estimate }, at): Upgrade[] => {
    evaluator.report(0.5 + Math.min(1, at / MAX_SIMULATED) / 2)
    const outlook =
      at < MAX_SIMULATED && evaluator.hasTime ? orFault(() => outlookOf(settle(variation))).value : estimate
    if (!outlook) return []
    // An estimate is compared with an estimate, whose error it shares.
    const before = (outlook.basis === 'approximate' ? byFormula : now).responseTime
    const gain = before && outlook.responseTime !== null ? 1 - outlook.responseTime / before : null
    return [{ ...upgrade, gain, ...outlook }]
  })
  const isEstimate = ({ basis }: Outlook) => Number(basis === 'approximate' && now.basis !== 'approximate')
  upgrades.sort((a, b) => isEstimate(a) - isEstimate(b) || bestFirst(a, b))
  const cutShort = !evaluator.hasTime || runs.some(({ simulated }) => simulated?.cutShort)
  return {
    now,
    upgrades,
    exact: [now, ...upgrades].every(({ basis }) => basis === 'exact'),
    ...(cutShort && { cutShort }),
  }
}

export const ROUGH_RANKING: Problem = {
  message: 'The time ran out, so the ranking is rough and may leave out upgrades.',
  isCutShort: true,
}

/** Says that the ranking is by a blend of the classes, where there are several. */
export function blendingNote({ classes }: Model): string | undefined {
  if (classes.length < 2) return undefined
  return `Response times are means over the jobs of ${shortList(classes.map(nameOf))} together, so a class with few jobs counts for little. Throughputs are their sum. To weigh one class, give it a goal.`
}
