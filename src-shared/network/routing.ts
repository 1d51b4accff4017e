// Follows one class through the routes and finds where its jobs get stuck or lost.
import { formatNumber } from '../base/display.js'
import type { Findings, Problem } from '../base/problems.js'
import { shortList } from '../base/suggestions.js'
import { quoted, routeKey } from '../model/lookup.js'
import type { JobClass, Model } from '../model/schema.js'
import { isNearOne, ROUNDING, sharesOf, type Wiring } from '../model/shares.js'

/** The routes that one class takes. */
export interface Routing extends Wiring {
  share: Float64Array
  /** By node: 1 where the class can get to it. */
  reached: Uint8Array
}

/** Marks every node that can be got to from `starts` along routes in use. */
function reach(nodeCount: number, starts: number[], { from, to }: Wiring, share: Float64Array): Uint8Array {
  const firstRoute = new Int32Array(nodeCount).fill(-1)
  const nextRoute = new Int32Array(from.length)
  for (let r = 0; r < from.length; r++) {
    if (!(share[r] > 0)) continue
    nextRoute[r] = firstRoute[from[r]]
    firstRoute[from[r]] = r
  }
  const reached = new Uint8Array(nodeCount)
  const pending = [...starts]
  for (const start of starts) reached[start] = 1
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    for (let r = firstRoute[node]; r >= 0; r = nextRoute[r]) {
      if (reached[to[r]]) continue
      reached[to[r]] = 1
      pending.push(to[r])
    }
  }
  return reached
}

/** What is wrong with the routes by which a class leaves the node `n`, whose shares come to `sum`. */
export function waysOutFault(
  { nodes, routes, classes }: Model,
  jobClass: JobClass,
  n: number,
  sum: number,
  warnings: Problem[],
): string | undefined {
  const node = nodes[n]
  if (node.kind === 'sink' || Math.abs(sum - 1) <= ROUNDING) return undefined
  const forClass = classes.length > 1 ? ` for the class ${quoted(jobClass)}` : ''
  const sums = `The probabilities of the routes out of ${quoted(node)}${forClass} sum to ${formatNumber(sum, 13)}`
  if (isNearOne(sum)) {
    warnings.push({ message: `${sums}; they are scaled to 1.`, node: node.id })
    return undefined
  }
  if (sum > 0) return `${sums}, not 1. Change one, or clear one so that it takes the rest.`
  const isClosed = jobClass.kind === 'closed'
  const isSink = (id: string) => nodes.some((each) => each.id === id && each.kind === 'sink')
  if (isClosed && routes.some(({ from, to }) => from === node.id && isSink(to)))
    return `The closed class ${quoted(jobClass)} leaks at ${quoted(node)}: its only way on is a sink. Route it back into the loop.`
  return `${quoted(node)} is a dead end${forClass}: jobs have no route out. Connect it to a ${isClosed ? 'station' : 'station or a sink'}.`
}

export function traceRouting(model: Model, jobClass: JobClass, wiring: Wiring, findings: Findings): Routing {
  const { nodes, routes } = model
  const { from, to } = wiring
  const { ofRoute: share, sumAt } = sharesOf(model, jobClass, wiring)
  const isClosed = jobClass.kind === 'closed'
  const starts: number[] = []
  const ends: number[] = []
  nodes.forEach((node, n) => {
    if (isClosed ? node.id === jobClass.reference : node.kind === 'source' && node.class === jobClass.id)
      starts.push(n)
    if (isClosed ? node.id === jobClass.reference : node.kind === 'sink') ends.push(n)
  })
  const reached = reach(nodes.length, starts, wiring, share)
  const forClass = model.classes.length > 1 ? ` for the class ${quoted(jobClass)}` : ''
  const fail = (n: number, message: string) => {
    findings.errors.push({ message, node: nodes[n].id })
    // What leads only here is not reported again as a loop.
    ends.push(n)
  }

  for (let n = 0; n < nodes.length; n++) {
    const fault = reached[n] && waysOutFault(model, jobClass, n, sumAt[n], findings.warnings)
    if (fault) fail(n, fault)
  }
  for (let r = 0; isClosed && r < routes.length; r++) {
    if (!(share[r] > 0 && reached[from[r]] && nodes[to[r]].kind === 'sink')) continue
    ends.push(to[r])
    findings.errors.push({
      message: `The closed class ${quoted(jobClass)} leaks from ${quoted(nodes[from[r]])} into the sink ${quoted(nodes[to[r]])}. Route its jobs back into the loop.`,
      node: routes[r].from,
      route: routeKey(routes[r]),
    })
  }

  const escapes = reach(nodes.length, ends, { from: to, to: from }, share)
  const firstTrapped = nodes.findIndex((_, n) => reached[n] && !escapes[n])
  if (firstTrapped >= 0) {
    const loop = loopBelow(firstTrapped, nodes.length, wiring, share)
    const names = shortList(loop.map((n) => quoted(nodes[n])))
    const exit = isClosed ? `back to the reference ${quoted(nodes[starts[0]])}` : 'to a sink'
    fail(loop[0], `Jobs loop through ${names} with no way out${forClass}. Add a route that leads ${exit}.`)
  }
  return { from, to, share, reached }
}

/** The nodes of a loop that jobs from `start` fall into and cannot leave. */
function loopBelow(start: number, nodeCount: number, wiring: Wiring, share: Float64Array): number[] {
  for (let node = start; ;) {
    const below = reach(nodeCount, [node], wiring, share)
    const above = reach(nodeCount, [node], { from: wiring.to, to: wiring.from }, share)
    const deeper = below.findLastIndex((isBelow, n) => isBelow && !above[n])
    if (deeper < 0) return [...below.keys()].filter((n) => below[n])
    node = deeper
  }
}
