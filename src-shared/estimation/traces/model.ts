// From traces to a model whose delays reproduce the measured times.
import { plural } from '../../base/display.js'
import { ModelError, type Problem } from '../../base/problems.js'
import { shortList } from '../../base/suggestions.js'
import { meanOf, sumOf } from '../../base/sums.js'
import { emptyModel } from '../../model/edits/edits.js'
import { LIMITS, pastLimit } from '../../model/limits.js'
import type { Model } from '../../model/schema.js'
import { arrivalsOf } from './arrival-rate.js'
import { MAX_CALL_DEPTH, type Request } from './calls.js'
import { requestsIn } from './requests.js'
import { servicesIn, type TracedService } from './services.js'
import { Oddities, type Traces } from './span.js'
import { threadOf } from './threads.js'
import { wired } from './wiring.js'

export interface TracedModel {
  model: Model
  services: TracedService[]
  /** How the rate was found. */
  rateNote: string
  /** What was merged or left out. */
  warnings: Problem[]
}

const MAX_CLASSES = 8
/** Of the requests: rarer root operations share one class. */
const RARE_OPERATION = 0.01
/** Of a class's requests: rarer calls are folded into their caller. The next is tried while the model is too large to read. */
const RARE_CALLS = [0.002, 0.01, 0.05, 0.2, 0.5]
const MAX_CONTROL_NODES = 400
const FEW_REQUESTS = 100

const short = (value: number) => Number(value.toPrecision(6))

function inClasses(requests: Request[]): { groups: [name: string, Request[]][]; rare: string[] } {
  const byRoot = new Map<string, Request[]>()
  for (const request of requests) {
    const key = `${request.root.service}: ${request.root.operation}`
    if (!byRoot.get(key)?.push(request)) byRoot.set(key, [request])
  }
  const sorted = [...byRoot].sort(([a, these], [b, those]) => those.length - these.length || (a < b ? -1 : 1))
  const common = sorted
    .slice(0, MAX_CLASSES)
    .filter(([, each]) => each.length >= RARE_OPERATION * requests.length)
  const [kept, rare] =
    sorted.length === common.length + 1 ? [sorted, []] : [common, sorted.slice(common.length)]
  const groups = kept.map(([key, each]): [string, Request[]] => {
    const { service, operation } = each[0].root
    const isShared = kept.some(([other, [{ root }]]) => other !== key && root.operation === operation)
    return [!operation ? service : isShared ? key : operation, each]
  })
  if (rare.length)
    groups.push([kept.length ? 'Other requests' : 'Requests', rare.flatMap(([, each]) => each)])
  return { groups, rare: rare.map(([, [{ root }]]) => root.operation || root.service) }
}

function measuredOf(requests: Request[], rate: number) {
  const times = Float64Array.from(requests, ({ root }) => root.duration / 1e6).sort()
  const percentile = (share: number) => short(times[Math.ceil(share * times.length) - 1])
  return {
    requests: times.length,
    rate,
    mean: short(meanOf(times)),
    p50: percentile(0.5),
    p95: percentile(0.95),
  }
}

function odditiesInWords(oddities: Oddities): string[] {
  const { duplicates, untimed, orphans, rootless, adoptedRoots, skewed, unnamedCalls, tooDeep } = oddities
  const { linked, unlinked, polls } = oddities
  const lacking = rootless ? `, and so ${plural(rootless, 'trace')} with no root` : ''
  return [
    duplicates && `Merged: ${plural(duplicates, 'record')} of a span that was there already.`,
    untimed && `Left out: ${plural(untimed, 'span')} without a start or a duration.`,
    orphans && `Left out: ${plural(orphans, 'orphaned span')} below a parent that is missing${lacking}.`,
    adoptedRoots &&
      `In ${plural(adoptedRoots, 'trace')} the root is missing. It is taken for a caller that does not report, and what it called counts as a request.`,
    linked && `Counted as background work of the requests that they link to: ${plural(linked, 'trace')}.`,
    polls && `Left out: the time of ${plural(polls, 'span')} that fetched messages for linked consumers.`,
    unlinked &&
      `Counted as requests: ${plural(unlinked, 'trace')} whose links lead to traces that are missing or were sampled differently.`,
    skewed &&
      `Clocks differ: ${plural(skewed, 'span')} began before or ended after the caller’s. Only their lengths are used.`,
    unnamedCalls &&
      `Counted as the caller’s own time: ${plural(unnamedCalls, 'call')} to something with no name and no span.`,
    tooDeep &&
      `Counted as the caller’s own time: ${plural(tooDeep, 'span')} more than ${MAX_CALL_DEPTH} calls deep.`,
  ].filter((note) => note !== 0)
}

/**
 * Empties `traces`.
 * @throws {ModelError} if they hold no whole request.
 */
export function modelFromTraces(traces: Traces): TracedModel {
  const oddities = new Oddities()
  const requests = requestsIn(traces, oddities)
  if (!requests.length)
    throw new ModelError([
      {
        message:
          'No trace has a root span with its times, so the time of a request cannot be known. Export whole traces.',
      },
      ...odditiesInWords(oddities).map((message) => ({ message })),
    ])
  const services = servicesIn(requests)
  if (services.length > LIMITS.nodes / 2)
    throw new ModelError(pastLimit('Services', services.length, LIMITS.nodes / 2))
  const { rateOf, note: rateNote } = arrivalsOf(requests)
  const { groups, rare } = inClasses(requests)
  const names = services.map(({ name }) => name)
  const build = (rareShare: number) => {
    const classes = groups.map(([name, each]) => {
      const rate = Number(sumOf(each.map(rateOf)).toPrecision(6))
      return { name, rate, measured: measuredOf(each, rate), ...threadOf(each, rareShare) }
    })
    return { parts: wired(classes, names), folded: classes.flatMap(({ folded }) => folded) }
  }
  let built = build(RARE_CALLS[0])
  for (const rareShare of RARE_CALLS.slice(1)) {
    const { classes, nodes } = built.parts
    if (classes.length > LIMITS.classes / 2 || nodes.length > names.length + MAX_CONTROL_NODES)
      built = build(rareShare)
  }
  const { parts, folded } = built
  const isMerged = services.some(({ calls }) => calls > 1)
  const notes = [
    ...odditiesInWords(oddities),
    rare.length > 0 &&
      `Merged into one class: ${plural(rare.length, 'rare root operation')} (${shortList(rare, 3)}).`,
    folded.length > 0 &&
      `Counted as the caller’s own time: ${plural(folded.length, 'rare path')}, to ${shortList([...new Set(folded.map(({ service }) => service))])}.`,
    isMerged && 'Merged: calls to one service that follow each other are one visit, as long as all of them.',
    requests.length < FEW_REQUESTS &&
      `From only ${plural(requests.length, 'request')}, the spread of times and the routes are rough.`,
  ]
  return {
    model: { ...emptyModel(), ...parts },
    services,
    rateNote,
    warnings: notes.flatMap((message) => (message ? { message } : [])),
  }
}
