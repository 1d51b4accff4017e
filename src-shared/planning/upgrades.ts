// What one more server, or double the speed, would gain at each queue.
import type { OnProgress } from '../base/progress.js'
import { shortList } from '../base/suggestions.js'
import { Evaluator } from '../evaluation/evaluator.js'
import { updateNode } from '../model/edits/edits.js'
import { serverSettings, withServers } from '../model/edits/parameters.js'
import { nameOf } from '../model/lookup.js'
import type { Model, QueueNode } from '../model/schema.js'
import type { Result } from '../results/result.js'
import { trialOf } from './trial.js'

export interface Outlook {
  /** Over all classes, by their throughputs. Null if saturated. */
  responseTime: number | null
  throughput: number | null
  /** The bound on throughput, summed over the classes. */
  throughputMax: number | null
  bottlenecks: string[]
}

export interface Upgrade extends Outlook {
  station: string
  /** The parameter and its new value, as `setParameters` takes them. */
  set: Record<string, number>
  change: 'server' | 'speed'
  /** The share by which the response time falls. Null if either side is saturated. */
  gain: number | null
}

/** In a larger model, only the queues that hold the most jobs are tried. */
const MAX_TRIED = 30

function outlookOf({ status, classes, bottlenecks }: Result): Outlook {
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
  }
}

/** Best first: by response time, and among the saturated by the throughput that they could reach. */
export function rankUpgrades(
  model: Model,
  onProgress?: OnProgress,
): { now: Outlook; upgrades: Upgrade[]; exact: boolean } {
  const evaluator = new Evaluator(model)
  const base = evaluator.evaluate().result
  const now = outlookOf(base)
  const weight = ({ id }: QueueNode) => base.stations[id].jobs ?? base.stations[id].utilization
  const queues = model.nodes
    .filter((node) => node.kind === 'queue')
    .filter(({ id }) => Object.keys(base.stations[id].classes).length)
    .sort((a, b) => weight(b) - weight(a))
    .slice(0, MAX_TRIED)
  let exact = base.exact
  const upgrades = queues.flatMap((node, at) => {
    onProgress?.(at / queues.length)
    const [servers, speed] = [(node.servers ?? 1) + 1, (node.speed ?? 1) * 2]
    const changes = [
      { change: 'server', changed: withServers(node, servers), set: serverSettings(node, servers) },
      { change: 'speed', changed: { ...node, speed }, set: { [`${node.id}.speed`]: speed } },
    ] as const
    return changes.flatMap(({ change, changed, set }): Upgrade[] => {
      const { result } = trialOf(evaluator, [], updateNode(model, node, changed))
      if (!result) return []
      exact &&= result.exact
      const outlook = outlookOf(result)
      const gain =
        now.responseTime && outlook.responseTime !== null ? 1 - outlook.responseTime / now.responseTime : null
      return [{ station: node.id, change, set, gain, ...outlook }]
    })
  })
  const time = ({ responseTime }: Upgrade) => responseTime ?? Number.MAX_VALUE
  upgrades.sort((a, b) => time(a) - time(b) || (b.throughputMax ?? 0) - (a.throughputMax ?? 0))
  return { now, upgrades, exact }
}

/** Says that the ranking is by a blend of the classes, where there are several. */
export function blendingNote({ classes }: Model): string | undefined {
  if (classes.length < 2) return undefined
  return `Response times are means over the jobs of ${shortList(classes.map(nameOf))} together, so a class with few jobs counts for little. Throughputs are their sum. To weigh one class, give it a goal.`
}
