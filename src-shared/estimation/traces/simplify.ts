// Takes out of a traced model what would only clutter its drawing.
import { routeKey } from '../../model/lookup.js'
import type { Route } from '../../model/schema.js'

export interface LaidFork {
  fork: string
  join: string
  /** The forks between the two. */
  inner: string[]
}

/** Forks that send the same tasks become one, unless one lies within the other. They are met by different classes. */
export function withSharedForks(
  routes: Route[],
  forks: LaidFork[],
): { routes: Route[]; merged: Set<string> } {
  const groups = new Map<string, LaidFork[]>()
  const successors = new Map<string, string>()
  for (const laid of forks) {
    const tasks = routes
      .flatMap(({ from, to, copies }) => (from === laid.fork ? `${to} ${copies}` : []))
      .sort()
      .join()
    const group = groups.get(tasks) ?? []
    if (group.some(({ fork }) => laid.inner.includes(fork))) continue
    groups.set(tasks, [...group, laid])
    if (group.length) successors.set(laid.fork, group[0].fork).set(laid.join, group[0].join)
  }
  const shared = new Map<string, Route>()
  for (const route of routes) {
    const moved = {
      ...route,
      from: successors.get(route.from) ?? route.from,
      to: successors.get(route.to) ?? route.to,
    }
    moved.probabilityByClass &&= {
      ...shared.get(routeKey(moved))?.probabilityByClass,
      ...moved.probabilityByClass,
    }
    shared.set(routeKey(moved), moved)
  }
  return { routes: [...shared.values()], merged: new Set(successors.keys()) }
}

/** A lone route needs no probability, and a node that one class passes needs none by class. */
export function plainRoutes(routes: Route[]): Route[] {
  const ways = new Map<string, { count: number; classes: Set<string> }>()
  for (const { from, probabilityByClass = {} } of routes) {
    const { count = 0, classes = [] } = ways.get(from) ?? {}
    ways.set(from, { count: count + 1, classes: new Set([...classes, ...Object.keys(probabilityByClass)]) })
  }
  return routes.map((route) => {
    const { probabilityByClass, ...plain } = route
    const { count = 1, classes } = ways.get(route.from) ?? {}
    if (!probabilityByClass || count === 1) return plain
    return classes?.size === 1 ? { ...plain, probability: Object.values(probabilityByClass)[0] } : route
  })
}
