// Joins a table's stations into a network, by their visits or by routes.
import { formatNumber } from '../../base/display.js'
import { ModelError, type Problem } from '../../base/problems.js'
import { shortList } from '../../base/suggestions.js'
import { emptyModel, patched } from '../../model/edits/edits.js'
import { Namer } from '../../model/edits/ids.js'
import { LIMITS, pastLimit } from '../../model/limits.js'
import type { JobClass, Model, ModelNode, Route } from '../../model/schema.js'
import { SUM_TOLERANCE } from '../../model/ranges.js'
import { keyOf } from './headers.js'
import { SINK_NAME, SOURCE_NAME } from './reading.js'
import type { StationRow } from './stations.js'

/** A table does not say how much work arrives. With a `population` the model is closed. */
export interface Load {
  rate?: number
  population?: number
  think?: number
}

export interface Link {
  from: string
  to: string
  probability: number | undefined
}

const sourceOf = (label: { id: string; name?: string }, classId: string, rate: number | undefined) =>
  patched<ModelNode>({ ...label, kind: 'source', class: classId }, { rate })
const usersOf = (id: string, think: number): ModelNode => ({
  id,
  kind: 'delay',
  name: 'Users',
  think: true,
  service: { mean: think },
})

export function byVisits(stations: Map<string, StationRow>, { rate, population, think }: Load): Model {
  const namer = new Namer([...stations.keys()])
  const made = [...stations].map(([name, { make, visits }]) => ({ node: make(namer.name(name)), visits }))
  const id = namer.fresh('jobs')
  const first =
    population === undefined
      ? sourceOf({ id: namer.fresh('arrivals'), name: 'Arrivals' }, id, rate)
      : think
        ? usersOf(namer.fresh('users'), think)
        : undefined
  const visits = Object.fromEntries(
    [...(first?.kind === 'delay' ? [{ node: first, visits: 1 }] : []), ...made].map((each) => [
      each.node.id,
      each.visits,
    ]),
  )
  const jobClass: JobClass =
    population === undefined ? { id, kind: 'open', visits } : { id, kind: 'closed', population, visits }
  return {
    ...emptyModel(),
    classes: [jobClass],
    nodes: [...(first ? [first] : []), ...made.map(({ node }) => node)],
  }
}

/** What a row's probabilities leave goes out. A network with no way out is closed, and one visit to its first station completes a job. */
export function byRoutes(
  links: Link[],
  stations: Map<string, StationRow>,
  { rate, population, think }: Load,
  warnings: Problem[],
): Model {
  const isNamedLike = (name: string, pattern: RegExp) =>
    pattern.test(keyOf(name)) && !stations.get(name)?.hasTime
  const [entered, left] = [new Set(links.map(({ to }) => to)), new Set(links.map(({ from }) => from))]
  const isOutside = (name: string) => isNamedLike(name, SOURCE_NAME) && isNamedLike(name, SINK_NAME)
  const isSource = (name: string) => isOutside(name) || (isNamedLike(name, SOURCE_NAME) && !entered.has(name))
  const isSink = (name: string) =>
    isOutside(name) ||
    (isNamedLike(name, SINK_NAME) && links.every(({ from, to }) => from !== name || to === name))
  const all = [...new Set([...stations.keys(), ...links.flatMap(({ from, to }) => [from, to])])]
  if (all.length > LIMITS.nodes) throw new ModelError(pastLimit('Too many nodes', all.length, LIMITS.nodes))
  const names = all.filter((name) => !isSource(name) && !isSink(name))
  const [sourceName, ...moreSources] = all.filter((name) => isSource(name) && left.has(name)) as (
    string | undefined
  )[]
  if (!names.length || moreSources.length)
    throw new ModelError(
      names.length
        ? `The table has several sources: "${sourceName}" and "${moreSources[0]}". Merge them.`
        : 'The table has no station.',
    )

  const namer = new Namer(all)
  const nodes = new Map(
    names.map((name): [string, ModelNode] => [
      name,
      stations.get(name)?.make(namer.name(name)) ?? { ...namer.name(name), kind: 'queue' },
    ]),
  )
  const idOf = (name: string) => nodes.get(name)?.id ?? ''
  const spare = new Map(names.map((name) => [name, 1]))
  for (const { from, probability = 1 } of links) spare.set(from, (spare.get(from) ?? 1) - probability)
  const leaking = names.filter((name) => (spare.get(name) ?? 0) > SUM_TOLERANCE)
  const isLoop = !leaking.length && !links.some(({ to }) => isSink(to))
  const classId = namer.fresh('jobs')
  const isClosed = population !== undefined || (isLoop && rate === undefined)
  if (leaking.length)
    warnings.push({
      message: `Jobs are taken to leave after ${shortList(leaking.map((name) => `"${name}" (${formatNumber(100 * (spare.get(name) ?? 0))}%)`))}, whose probabilities sum to less than 1.`,
    })
  if (!sourceName && !isLoop)
    warnings.push({ message: `No row is called Source, so jobs are taken to start at "${names[0]}".` })

  const sinkName = all.find((name) => isSink(name) && name !== sourceName)
  const [start, end] = [
    sourceName ? namer.name(sourceName) : { id: namer.fresh('arrivals'), name: 'Arrivals' },
    sinkName ? namer.name(sinkName) : { id: namer.fresh('done'), name: 'Done' },
  ]
  const turn: ModelNode | undefined = !isClosed
    ? undefined
    : think
      ? usersOf(namer.fresh('users'), think)
      : isLoop
        ? undefined
        : { ...end, kind: 'router' }
  const ends: ModelNode[] = !isClosed
    ? [sourceOf(start, classId, rate), { ...end, kind: 'sink' }]
    : turn
      ? [turn]
      : []
  const [entry, exit] = [ends.at(0)?.id, ends.at(-1)?.id]
  const routes = new Map<string, Route>()
  const join = (from: string, to: string, probability: number | undefined) => {
    const earlier = routes.get(`${from} ${to}`)?.probability ?? 0
    routes.set(
      `${from} ${to}`,
      patched<Route>(
        { from, to },
        { probability: probability === undefined ? undefined : earlier + probability },
      ),
    )
  }
  if (entry && !sourceName) join(entry, idOf(names[0]), undefined)
  for (const { from, to, probability } of links) {
    if (isSink(from) && from !== sourceName) continue
    const isEnd = isSink(to) || (isLoop && to === names[0])
    if (from !== sourceName || entry)
      join(
        from === sourceName ? (entry ?? '') : idOf(from),
        isEnd && exit && !(isLoop && from === sourceName) ? exit : idOf(to),
        probability,
      )
  }
  for (const name of leaking) join(idOf(name), exit ?? '', Number(spare.get(name)?.toPrecision(14)))
  const jobClass = isClosed
    ? patched<JobClass>({ id: classId, kind: 'closed', reference: entry ?? idOf(names[0]) }, { population })
    : ({ id: classId, kind: 'open' } as const)
  return {
    ...emptyModel(),
    classes: [jobClass],
    nodes: [...ends.slice(0, 1), ...nodes.values(), ...ends.slice(1)],
    routes: [...routes.values()],
  }
}
