// Who sends a class's jobs to a station. In JMT that decides what a full buffer with BAS blocking does.
import { shortList } from '../../base/suggestions.js'

/** A `server` is any station that JMT blocks as Sojourn does. */
export type FeederKind = 'source' | 'router' | 'shared' | 'server'

export interface Feeder {
  name: string
  kind: FeederKind
}

export interface Feeders {
  direct: Feeder[]
  /** Whether every job comes from a source, through routers at most. Sojourn drops those whatever the rule. */
  areSources: boolean
}

/** `before` gives the nodes with a route to a node. A job that loops keeps its place, so the station is not its own feeder. */
export function feedersOf(station: string, before: (name: string) => Feeder[]): Feeders {
  const direct = before(station).filter(({ name }) => name !== station)
  const reached = new Map(direct.map(({ name, kind }) => [name, kind]))
  for (const [name, kind] of reached)
    if (kind === 'router') for (const each of before(name)) reached.set(each.name, each.kind)
  reached.delete(station)
  return { direct, areSources: [...reached.values()].every((kind) => kind === 'source' || kind === 'router') }
}

/** Their jobs wait for room without limit, and hold up no server. */
export const isNeverBlocked = ({ kind }: Feeder) => kind === 'router' || kind === 'shared'

const NOUNS = { source: 'source', router: 'router', shared: 'processor-sharing station', server: 'station' }

export function feedersInWords(feeders: Feeder[]): string {
  return shortList([...new Set(feeders.map(({ name, kind }) => `the ${NOUNS[kind]} "${name}"`))])
}

/** How JMT's blocking differs from Sojourn's, as one clause for each way. */
export function blockingDifferences(feeders: Feeder[]): string[] {
  const [sources, others] = [feeders.filter(({ kind }) => kind === 'source'), feeders.filter(isNeverBlocked)]
  return [
    sources.length > 0 && `JMT stalls ${feedersInWords(sources)}, where Sojourn drops the arrival`,
    others.length > 0 &&
      `JMT lets jobs from ${feedersInWords(others)} wait without limit, where Sojourn blocks or drops them`,
  ].filter((clause) => clause !== false)
}
