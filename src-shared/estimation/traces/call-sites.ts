// What a service usually does when it is called from one place: whom it calls, in what order, and which at once.
// One trace cannot tell, since two calls that are made in parallel need not overlap.
import type { Call } from './calls.js'

export type Arrangement = { site: CallSite } | { isParallel: boolean; parts: Arrangement[] }

/** Calls in sequence never overlap but by rounding, so this share of overlaps makes them parallel. */
const OFTEN = 0.3
/** Of the shorter call. */
const SLIGHT = 0.1

const overlaps = (earlier: Call, later: Call) =>
  earlier.to - later.from > SLIGHT * Math.min(earlier.to - earlier.from, later.to - later.from)

/** Sorts calls into sequences that run side by side. Past `most`, a call joins the one that ends first. */
export function inLanes(calls: Call[], most: number): Call[][] {
  const lanes: Call[][] = []
  for (const call of calls) {
    let first = lanes.at(0)
    for (const lane of lanes) if (first && lane[lane.length - 1].to < first[first.length - 1].to) first = lane
    if (first && (lanes.length >= most || !overlaps(first[first.length - 1], call))) first.push(call)
    else lanes.push([call])
  }
  return lanes
}

export function byService(calls: Call[]): Map<string, Call[]> {
  const groups = new Map<string, Call[]>()
  for (const call of calls) if (!groups.get(call.service)?.push(call)) groups.set(call.service, [call])
  return groups
}

function componentsOf<T>(items: T[], areLinked: (a: T, b: T) => boolean): T[][] {
  const left = new Set(items)
  const components: T[][] = []
  for (const first of left) {
    const component = new Set([first])
    for (const member of component) {
      left.delete(member)
      for (const other of left) if (areLinked(member, other)) component.add(other)
    }
    components.push(items.filter((item) => component.has(item)))
  }
  return components
}

const MAX_LANES = 1000

export class CallSite {
  readonly callees = new Map<string, CallSite>()
  /** The calls that came here, and the callers that made them. */
  count = 0
  private callers = 0
  private startSum = 0
  /** For each caller that called more than once: how many ran at once. */
  private readonly laneCounts: number[] = []
  /** With each sibling: how often both were called, and how often at once. */
  private readonly meetings = new Map<CallSite, { both: number; atOnce: number }>()

  constructor(readonly service: string) {}

  observe(call: Call): void {
    this.count++
    if (!call.calls.length) return
    const sites: CallSite[] = []
    for (const [service, calls] of byService(call.calls)) {
      const site = this.callees.get(service) ?? new CallSite(service)
      this.callees.set(service, site)
      site.callers++
      site.startSum += calls[0].from - call.calls[0].from
      if (calls.length > 1) site.laneCounts.push(inLanes(calls, MAX_LANES).length)
      for (const each of calls) site.observe(each)
      sites.push(site)
    }
    if (sites.length > 1) this.observeOverlaps(call.calls, sites)
  }

  private observeOverlaps(calls: Call[], sites: CallSite[]): void {
    const places = new Map(sites.map(({ service }, at) => [service, at]))
    const latest: (Call | undefined)[] = []
    const overlapping = new Set<number>()
    for (const call of calls) {
      const at = places.get(call.service) ?? 0
      latest.forEach((earlier, other) => {
        if (earlier && overlaps(earlier, call))
          overlapping.add(Math.max(at, other) * sites.length + Math.min(at, other))
      })
      if (call.to > (latest[at]?.to ?? -Infinity)) latest[at] = call
    }
    sites.forEach((site, at) => {
      for (let other = 0; other < at; other++) {
        const meeting = site.meetings.get(sites[other]) ?? { both: 0, atOnce: 0 }
        site.meetings.set(sites[other], meeting)
        sites[other].meetings.set(site, meeting)
        meeting.both++
        meeting.atOnce += Number(overlapping.has(at * sites.length + other))
      }
    })
  }

  /** How many calls come here side by side, at most, but for the rarest callers. */
  get lanes(): number {
    const counts = this.laneCounts.toSorted((a, b) => a - b)
    const areAtOnce = counts.filter((count) => count > 1).length > OFTEN * counts.length
    return areAtOnce ? counts[Math.floor(0.99 * counts.length)] : 1
  }

  /** Of the callees that are kept. Series and parallel parts alternate, as in the decomposition of a cograph. */
  arrangement(isKept: (site: CallSite) => boolean): Arrangement {
    const atOnce = (a: CallSite, b: CallSite) => {
      const { both = 0, atOnce: count = 0 } = a.meetings.get(b) ?? {}
      return count > OFTEN * both
    }
    const arranged = (sites: CallSite[]): Arrangement => {
      if (sites.length === 1) return { site: sites[0] }
      const stages = componentsOf(sites, atOnce)
      if (stages.length !== 1) return { isParallel: false, parts: stages.map(arranged) }
      const branches = componentsOf(sites, (a, b) => !atOnce(a, b))
      return {
        isParallel: true,
        parts: (branches.length > 1 ? branches : sites.map((site) => [site])).map(arranged),
      }
    }
    const meanStart = (site: CallSite) => site.startSum / site.callers
    return arranged([...this.callees.values()].filter(isKept).sort((a, b) => meanStart(a) - meanStart(b)))
  }
}
