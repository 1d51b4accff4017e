// The forks and joins of a JSIM model.
import type { Route } from '../../model/schema.js'
import type { XmlNode } from '../xml.js'
import type { JsimClass, Notes } from './jsim-classes.js'
import { sectionNamed, type Scope } from './jsim-routing.js'
import { entryOf, numberNamed, partNamed, partsOf, typeOf, valueOf } from './parameters.js'

/** By target: the tasks that one class sends there. NaN where that is left to chance. */
function tasksByTarget(fork: XmlNode, className: string, targets: string[]): number[] {
  const strategy = entryOf(partNamed(fork, 'ForkStrategy'), className)
  if (valueOf(partNamed(fork, 'isSimplifiedFork')) !== 'false' || !strategy)
    return targets.map(() => numberNamed(fork, 'jobsPerLink'))
  if (typeOf(strategy) !== 'ProbabilitiesFork') return targets.map(() => NaN)
  const paths = partsOf(partsOf(strategy).at(0)).map(partsOf)
  return targets.map((target) => {
    const path = paths.find(([unit]) => valueOf(partNamed(unit, 'stationName')) === target.trim())
    const probability = path ? numberNamed(path[0], 'probability') : 0
    const counts = partsOf(path?.at(1)).filter((entry) => numberNamed(entry, 'probability') > 0)
    if (probability === 0) return 0
    return probability === 1 && counts.length === 1 ? numberNamed(counts[0], 'numbers') : NaN
  })
}

/** By target: what its route gets, or undefined if no task goes there. */
export function branchesOf(
  fork: XmlNode,
  targets: string[],
  visitors: JsimClass[],
  { lack }: Notes,
): (Pick<Route, 'copies'> | undefined)[] {
  const [tasks = targets.map(() => 1), ...others] = visitors.map(({ name }) =>
    tasksByTarget(fork, name, targets),
  )
  if ([tasks, ...others].flat().some(Number.isNaN)) lack('a fork that chooses its tasks at random')
  else if (others.some((other) => String(other) !== String(tasks))) lack('a fork whose tasks differ by class')
  return tasks.map((copies) => (copies === 0 ? undefined : copies > 1 ? { copies } : {}))
}

/** Undefined if it waits for all. */
export function quorumOf(join: XmlNode, visitors: JsimClass[], { lack }: Notes): number | undefined {
  const quorums = visitors.map(({ name }) => {
    const strategy = entryOf(partNamed(join, 'JoinStrategy'), name)
    if (typeOf(strategy) === 'GuardJoin') lack('a join that waits for certain classes')
    const required = strategy && typeOf(strategy) === 'PartialJoin' ? numberNamed(strategy, 'numRequired') : 0
    return required > 0 ? required : undefined
  })
  if (new Set(quorums).size > 1) lack('a quorum that differs by class')
  return quorums.at(0)
}

/** The names of a fork, its join and all between them. Undefined if some branch meets no join. */
export function spanOf(fork: string, nodes: Map<string, XmlNode>, forks: Scope[]): string[] | undefined {
  const scopes = new Set(forks.filter((scope) => scope.fork === fork))
  for (const scope of scopes) for (const inner of forks) if (inner.outer.has(scope)) scopes.add(inner)
  const names = new Set([fork, ...[...scopes].flatMap((scope) => [...scope.nodes])])
  const meetsSink = [...nodes].some(([name, node]) => names.has(name) && sectionNamed(node, 'JobSink'))
  return meetsSink ? undefined : [...names]
}
