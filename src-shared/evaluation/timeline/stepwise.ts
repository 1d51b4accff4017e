// A timeline by the formulas: each step in its own steady state, with an overload carried on as a fluid. It is right where
// steps are far longer than the time that a queue takes to settle.
import type { Deadline } from '../../base/deadline.js'
import { orFault } from '../../base/problems.js'
import type { OnProgress } from '../../base/progress.js'
import { meanOf, sumOf } from '../../base/sums.js'
import { own, sourcesOf } from '../../model/lookup.js'
import type { Model } from '../../model/schema.js'
import {
  flattened,
  jobRateIn,
  rateIn,
  serversIn,
  stepCountOf,
  withRatesScaled,
} from '../../model/timeline.js'
import type { Network } from '../../network/network.js'
import { lastingRate } from '../../network/station.js'
import { percentilesBy, PERCENTILES, utilizationOf } from '../../results/figures.js'
import { isOnRequest, metricValue, type MetricRef } from '../../results/metric-refs.js'
import type { ClassResult, Result, StationResult } from '../../results/result.js'
import { backlogsIn, offeredLoad, type PeriodFigures, type TimelineResult } from '../../results/timeline.js'
import { unboundedQueues } from '../../simulation/overload.js'
import { Evaluator } from '../evaluator.js'

/** An overloaded step has no steady state, so its waits are those at this load, and the fluid's on top. */
const BUSY = 0.9

/** One queue in one step, in seconds of work. */
interface Fluid {
  servers: number
  /** Jobs, and seconds of work, that arrive each second. */
  arrivals: number
  work: number
  end: number
  mean: number
  /** The mean and the longest wait for it. Null if nobody is on duty. */
  waits: { mean: number; longest: number } | null
}

function fluidOf(start: number, arrivals: number, work: number, servers: number, length: number): Fluid {
  const end = Math.max(0, start + (work - servers) * length)
  const lasts = end > 0 ? length : start && start / (servers - work)
  const mean = ((start + end) / 2) * (lasts / length)
  const waits = servers ? { mean: mean / servers, longest: Math.max(start, end) / servers } : null
  return { servers, arrivals, work, end, mean, waits }
}

const later = (time: number | null | undefined, wait: number | undefined) =>
  typeof time === 'number' && wait !== undefined ? time + wait : null

function timesOf(figures: ClassResult | StationResult, waits: Fluid['waits']) {
  const known = figures.percentiles ?? figures.estimatedPercentiles
  const byProbability = new Map(
    Object.entries(PERCENTILES).map(([key, p]) => [p, own<number>({ ...known }, key) ?? 0]),
  )
  return {
    responseTime: later(figures.responseTime, waits?.mean),
    ...(known &&
      waits && { estimatedPercentiles: percentilesBy((p) => (byProbability.get(p) ?? 0) + waits.longest) }),
    ...(figures.lossProbability !== undefined && { lossProbability: figures.lossProbability }),
  }
}

interface Steady {
  result: Result
  /** The share of the step's load that it is for. */
  scale: number
}

class Steps {
  private readonly evaluator: Evaluator
  private readonly isUnbounded: boolean[]

  constructor(
    private readonly model: Model,
    private readonly network: Network,
    private readonly metrics: MetricRef[],
    private readonly deadline: Deadline,
  ) {
    this.isUnbounded = unboundedQueues(network)
    this.evaluator = new Evaluator(network.model, metrics, {
      percentiles: 'cheap',
      timeLimit: deadline.left(),
    })
  }

  private ratesIn(step: number): number[] {
    const { model, network } = this
    return network.workloads.map(({ id, isOpen, chain }) => {
      const ids = chain?.classes.map((c) => network.workloads[c].id) ?? [id]
      return isOpen
        ? jobRateIn(
            ids.flatMap((each) => sourcesOf(model, each)),
            step,
          )
        : 0
    })
  }

  /** Whether it loses the jobs that it cannot do. A region's slots bound the queues inside it too, but keep the jobs. */
  private sheds(k: number): boolean {
    const { stations, regions } = this.network
    const isKept = ({ places }: (typeof regions)[0], r: number) =>
      this.isUnbounded[stations.length + r] && places.includes(stations[k].nodeIndex)
    return !this.isUnbounded[k] && !regions.some(isKept)
  }

  /** By station. A queue that loses what it cannot do carries nothing over. */
  fluidsIn(step: number, before: Fluid[] | undefined): Fluid[] {
    const { model, network } = this
    const rates = this.ratesIn(step)
    return network.stations.map((station, k) => {
      const node = model.nodes[station.nodeIndex]
      const servers = node.kind === 'queue' && node.staffing ? serversIn(node, step) : lastingRate(station)
      const arrivals = sumOf(network.workloads.map(({ visits }, c) => rates[c] * visits[k]))
      const work = sumOf(network.workloads.map(({ demand }, c) => rates[c] * demand[k]))
      if (!station.isDelay && !this.sheds(k))
        return fluidOf(before?.[k].end ?? 0, arrivals, work, servers, model.timeline?.step ?? 0)
      return { servers, arrivals, work, end: 0, mean: 0, waits: servers ? { mean: 0, longest: 0 } : null }
    })
  }

  private steadyIn(step: number): Steady {
    const plain = flattened(
      this.model,
      (source) => rateIn(source, step),
      (queue) => Math.max(1, serversIn(queue, step)),
    )
    const { result } = this.evaluator.evaluate(plain)
    if (result.status === 'solved') return { result, scale: 1 }
    const scale = BUSY / Math.max(1, utilizationOf(result, result.bottlenecks[0]))
    return {
      result: orFault(() => this.evaluator.evaluate(withRatesScaled(plain, scale))).value?.result ?? result,
      scale,
    }
  }

  /** The busiest step goes first, and the others ever closer together. One that there is no time for is left undefined. */
  steadyStates(busiestFirst: number[], onProgress?: OnProgress): (Steady | undefined)[] {
    const states = busiestFirst.map((): Steady | undefined => undefined)
    let [done, longest] = [0, 0]
    for (let stride = 2 ** Math.ceil(Math.log2(states.length)); stride >= 1; stride /= 2)
      for (let at = 0; at < states.length; at += stride) {
        if (states[at]) continue
        const left = this.deadline.left()
        if (done && (this.deadline.isPast || left < longest)) return states
        onProgress?.(done++ / states.length)
        states[at] = this.steadyIn(busiestFirst[at])
        longest = Math.max(longest, left - this.deadline.left())
      }
    return states
  }

  figuresIn(
    step: number,
    { result, scale }: Steady,
    fluids: Fluid[],
    before: Fluid[] | undefined,
  ): PeriodFigures {
    const { model, network, metrics } = this
    const length = model.timeline?.step ?? 0
    const jobsIn = ({ arrivals, work }: Fluid, seconds: number, k: number) =>
      seconds /
      (work ? work / arrivals : Math.max(...network.workloads.map(({ service }) => service[k])) || 1)
    const waitsOver = (visits: ArrayLike<number>): Fluid['waits'] => {
      if (fluids.some(({ waits }, k) => visits[k] > 0 && !waits)) return null
      const sum = (key: 'mean' | 'longest') =>
        sumOf(fluids.map(({ waits }, k) => visits[k] * (waits?.[key] ?? 0)))
      return { mean: sum('mean'), longest: sum('longest') }
    }
    const stations = network.stations.map(({ id, isDelay }, k) => {
      const [figures, fluid] = [result.stations[id], fluids[k]]
      const { servers, work, mean, end, waits } = fluid
      const cleared = ((before?.[k].end ?? 0) - end) / length
      const utilization = figures.utilization / scale + cleared / (servers || 1)
      const queued = jobsIn(fluid, mean, k)
      const entry = {
        ...(!isDelay && {
          servers,
          load: offeredLoad(work, servers),
          backlog: later(figures.waitingJobs, jobsIn(fluid, end, k)),
        }),
        utilization: isDelay
          ? utilization
          : servers
            ? Math.max(0, Math.min(1, utilization))
            : Number(work > 0),
        arrivalRate: fluid.arrivals || (figures.throughput ?? 0),
        throughput: servers ? Math.max(0, (figures.throughput ?? 0) / scale + jobsIn(fluid, cleared, k)) : 0,
        jobs: later(figures.jobs, queued),
        waitingJobs: later(figures.waitingJobs, queued),
        waitingTime: later(figures.waitingTime, waits?.mean),
        ...timesOf(figures, waits),
        ...(figures.abandonProbability !== undefined && {
          abandonProbability: servers ? figures.abandonProbability : 1,
        }),
      }
      return [id, entry] as const
    })
    const classes = network.workloads.map(({ id, visits }) => {
      const [figures, waits] = [result.classes[id], waitsOver(visits)]
      const arrivalRate = jobRateIn(sourcesOf(model, id), step) || (figures.throughput ?? 0) / scale
      const jobs = later(figures.jobs, waits ? arrivalRate * waits.mean : undefined)
      const throughput = figures.throughput && figures.throughput / scale
      return [id, { arrivalRate, throughput, jobs, ...timesOf(figures, waits) }] as const
    })
    // What the formulas say of a tail does not hold behind a backlog.
    const isPlain = fluids.every(({ waits }) => waits?.longest === 0) && scale === 1
    const asked = metrics
      .filter(isOnRequest)
      .map((metric) => [metric.name, isPlain ? (metricValue(result, metric) ?? null) : null] as const)
    const withRate = <T extends { throughput: number | null }, More>(
      all: Record<string, T>,
      more: (each: T) => More,
    ) =>
      Object.fromEntries(
        Object.entries(all).map(([id, each]) => [
          id,
          { ...each, arrivalRate: each.throughput ?? 0, ...more(each) },
        ]),
      )
    return {
      classes: Object.fromEntries(classes),
      stations: Object.fromEntries(stations),
      ...(result.regions && {
        regions: withRate(result.regions, (each) => ({
          load: each.utilization / scale,
          backlog: each.waitingJobs,
        })),
      }),
      ...(result.joins && { joins: withRate(result.joins, () => ({})) }),
      ...(asked.length > 0 && { metrics: Object.fromEntries(asked) }),
    }
  }
}

const BY_JOB = /Time$|Probability$/

/** Times and shares are weighted by the jobs that arrive, and the rest by time. Percentiles cannot be averaged. */
function overallOf(steps: PeriodFigures[]): PeriodFigures {
  const merged = <T extends { arrivalRate: number }>(all: T[]) => {
    const keys = Object.keys(all[0]).filter((key) => key !== 'estimatedPercentiles') as (keyof T & string)[]
    const meanOfKey = (key: keyof T & string) => {
      const known = all.filter((each) => typeof each[key] === 'number')
      const weights = known.map(({ arrivalRate }) => (BY_JOB.test(key) ? arrivalRate : 1))
      return sumOf(weights)
        ? sumOf(known.map((each, at) => weights[at] * Number(each[key]))) / sumOf(weights)
        : null
    }
    return Object.fromEntries(
      keys.map((key) => [key, key === 'backlog' ? all[all.length - 1][key] : meanOfKey(key)]),
    ) as T
  }
  const group = <T extends { arrivalRate: number }>(read: (step: PeriodFigures) => Record<string, T>) =>
    Object.fromEntries(
      Object.keys(read(steps[0])).map((id) => [id, merged(steps.map((step) => read(step)[id]))]),
    )
  return { classes: group(({ classes }) => classes), stations: group(({ stations }) => stations) }
}

/** `network` is the model's over time. A step that there is no time for takes the steady state of a busier one. */
export function solveStepwise(
  model: Model,
  network: Network,
  metrics: MetricRef[],
  deadline: Deadline,
  onProgress?: OnProgress,
): { figures: Pick<TimelineResult, 'steps' | 'overall' | 'backlogs'>; isComplete: boolean } | 'saturated' {
  const [count, length, repeats] = [stepCountOf(model), model.timeline?.step ?? 0, model.timeline?.repeats]
  const solver = new Steps(model, network, metrics, deadline)
  const round = (start: Fluid[] | undefined) => {
    const all: Fluid[][] = []
    for (let step = 0; step < count; step++) all.push(solver.fluidsIn(step, all.at(-1) ?? start))
    return all
  }
  const start = repeats ? round(undefined).at(-1) : undefined
  const fluids = round(start)
  const spare = (k: number) => meanOf(fluids.map((each) => each[k].servers - each[k].work))
  if (start?.some(({ end }, k) => end > 0 && spare(k) <= 0)) return 'saturated'
  const loads = fluids.map((each) => Math.max(...each.map(({ work, servers }) => work / (servers || 1))))
  const works = fluids.map((each) => sumOf(each.map(({ work }) => work)))
  const busiestFirst = [...loads.keys()].sort((a, b) => loads[b] - loads[a] || works[b] - works[a])
  const states = solver.steadyStates(busiestFirst, onProgress)
  let steady = states[0] as Steady
  const steps = busiestFirst
    .map((step, at) => {
      steady = states[at] ?? steady
      const figures = solver.figuresIn(step, steady, fluids[step], step ? fluids[step - 1] : start)
      return { start: step * length, end: (step + 1) * length, ...figures }
    })
    .sort((a, b) => a.start - b.start)
  const backlogs = backlogsIn(steps, (id, last) => {
    const k = network.stations.findIndex((station) => station.id === id)
    if (k < 0 || !fluids[last][k].end) return null
    for (let step = last + 1, left = fluids[last][k].end; ; step++) {
      if (step === count && !repeats) return (step - last - 1) * length + left / fluids[count - 1][k].servers
      const { end, servers, work } = fluids[step % count][k]
      if (!end) return (step - last - 1) * length + left / (servers - work)
      left = end
    }
  })
  return { figures: { steps, overall: overallOf(steps), backlogs }, isComplete: !states.includes(undefined) }
}
