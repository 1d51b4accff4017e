// The parts of a JSIM file for forks, joins, class switching, impatience and regions.
import { el, type Child, type Element } from '../../base/markup.js'
import { own, patienceOf } from '../../model/lookup.js'
import type { JobClass, JoinNode, Model, QueueNode, Region, Route, RouterNode } from '../../model/schema.js'
import { list, part, scalar, STRATEGIES, writeDistribution } from './distributions.js'

export interface Naming {
  name: (id: string) => string
  /** A list with an entry for each class. */
  byClass: (classPath: string, name: string, entryFor: (jobClass: JobClass) => Child) => Element
}

export const section = (className: string, ...parameters: (Element | false | undefined)[]) =>
  el(
    'section',
    { className },
    parameters.map((each) => each && { ...each, tag: 'parameter' }),
  )

export function forkSection({ name, byClass }: Naming, routes: Route[]): Element {
  const [entry, path] = ['jmt.engine.random.EmpiricalEntry', `${STRATEGIES}.ForkStrategies.OutPath`]
  const surely = (title: string, key: string, value: string | number) =>
    part(entry, title, scalar('String', key, value), scalar('Double', 'probability', 1))
  const paths = routes.map(({ to, copies = 1 }) =>
    part(
      path,
      'OutPathEntry',
      surely('outUnitProbability', 'stationName', name(to)),
      list(entry, 'JobsPerLinkDis', surely('EmpiricalEntry', 'numbers', copies)),
    ),
  )
  const counts = [...new Set(routes.map(({ copies = 1 }) => copies))]
  return section(
    'Fork',
    scalar('Integer', 'jobsPerLink', counts.length === 1 ? counts[0] : 1),
    scalar('Integer', 'block', -1),
    scalar('Boolean', 'isSimplifiedFork', String(counts.length === 1)),
    byClass(`${STRATEGIES}.ForkStrategy`, 'ForkStrategy', () =>
      part(
        `${STRATEGIES}.ForkStrategies.ProbabilitiesFork`,
        'Branch Probabilities',
        list(path, 'EmpiricalEntryArray', paths),
      ),
    ),
  )
}

export function joinSection({ byClass }: Naming, { waitFor }: JoinNode): Element {
  const [type, title] = waitFor ? ['PartialJoin', 'Quorum'] : ['NormalJoin', 'Standard Join']
  return section(
    'Join',
    byClass(`${STRATEGIES}.JoinStrategy`, 'JoinStrategy', () =>
      part(`${STRATEGIES}.JoinStrategies.${type}`, title, scalar('Integer', 'numRequired', waitFor ?? -1)),
    ),
  )
}

export function switchSection({ name, byClass }: Naming, { classes }: Model, node: RouterNode): Element {
  // JMT takes a row's cells by their places, so none can be shared.
  const rowOf = (from: JobClass) => {
    const row = own(node.switch, from.id) ?? { [from.id]: 1 }
    const cells = classes.map(({ id }) => [
      el('refClass', {}, name(id)),
      scalar('Float', 'cell', own(row, id) ?? 0),
    ])
    return list('java.lang.Float', 'row', cells)
  }
  return section('ClassSwitch', byClass('java.lang.Object', 'matrix', rowOf))
}

export function impatienceOf({ byClass }: Naming, node: QueueNode): Element | undefined {
  if (!node.patience && !node.patienceByClass) return undefined
  const path = `${STRATEGIES}.ImpatienceStrategies`
  return byClass(`${path}.Impatience`, 'Impatience', ({ id }) => {
    const patience = patienceOf(node, id)
    return patience
      ? part(`${path}.Reneging`, 'Reneging', writeDistribution(patience, patience.mean ?? 0))
      : part(`${path}.Impatience`, 'Impatience', el('value', {}, 'null'))
  })
}

export function regionElement({ name }: Naming, { classes }: Model, region: Region): Element {
  const forClasses = (tag: string, attributesOf: (jobClass: JobClass) => Record<string, string | number>) =>
    classes.map((each) => el(tag, { jobClass: name(each.id), ...attributesOf(each) }))
  return el(
    'blockingRegion',
    { name: name(region.id), type: 'default' },
    region.nodes.map((id) => el('regionNode', { nodeName: name(id) })),
    el('globalConstraint', { maxJobs: region.limit }),
    el('globalMemoryConstraint', { maxMemory: -1 }),
    forClasses('classConstraint', () => ({ maxJobsPerClass: -1 })),
    forClasses('classMemoryConstraint', () => ({ maxMemoryPerClass: -1 })),
    forClasses('dropRules', ({ kind }) => ({
      dropThisClass: String(kind === 'open' && region.whenFull === 'drop'),
    })),
    forClasses('classWeight', () => ({ weight: 1 })),
    forClasses('classSize', () => ({ size: 1 })),
  )
}
