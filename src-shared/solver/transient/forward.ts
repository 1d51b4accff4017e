// One Markov station through its timeline, exactly: each step begins with the occupancy that the last one left.
import type { OnProgress } from '../../base/progress.js'
import { sumOf } from '../../base/sums.js'
import { capacityOf } from '../../model/lookup.js'
import { backlogsIn, type TimelineResult } from '../../results/timeline.js'
import { Cohort } from './cohort.js'
import { figuresOf, sumOfTotals, totalsOf, type Cohorts, type Wanted } from './figures.js'
import type { MarkovStation } from './markov-station.js'
import {
  distanceBetween,
  massOf,
  occupancyAt,
  restaffed,
  scaledBy,
  weightedSum,
  whereWaiting,
  type Occupancy,
} from './occupancy.js'
import { poissonCeiling } from './poisson.js'
import { advance, Budget, TooCostly } from './uniformization.js'

/** In states carried through a jump, each about 2 ns. Past it, simulating is the better way. */
export const budgetFor = ({ look }: MarkovStation, steps: number) => new Budget(1.5e9 + 2e7 * steps, look)

/** Two occupancies this close give the same figures. */
export const SAME = 1e-8
/** The cohorts of more steps than this are not kept, so the whole has no percentiles. */
const MAX_KEPT = 2000

/** What the next step begins with. */
export function carriedOver(
  station: MarkovStation,
  staffing: number[],
  step: number,
  end: Occupancy,
): Occupancy {
  const next = station.ratesIn(staffing, step + 1).servers
  return restaffed(scaledBy(end, 1 / massOf(end)), staffing[step % staffing.length], next)
}

function afterOneRound(
  station: MarkovStation,
  staffing: number[],
  start: Occupancy,
  budget: Budget,
  hasArrivals = true,
) {
  return staffing.reduce((occupancy, _, step) => {
    const rates = { ...station.ratesIn(staffing, step), ...(!hasArrivals && { arrivalRate: 0 }) }
    return carriedOver(
      station,
      staffing,
      step,
      advance(occupancy, rates, 'jobs', station.stepLength, budget).end,
    )
  }, start)
}

/** Whether each round brings at least as many jobs as the staff, with their overtime, could do if never idle. */
export function neverCatchesUp(station: MarkovStation, staffing: number[], budget: Budget): boolean {
  const { repeats, abandonRate, node, stepLength, serviceRate, arrivalRates } = station
  if (!repeats || abandonRate || capacityOf(node) !== undefined) return false
  const arrivals = stepLength * sumOf(arrivalRates) * (1 + 1e-12)
  const onDuty = stepLength * serviceRate * sumOf(staffing)
  const leavers = sumOf(staffing.map((servers, step) => Math.max(0, (staffing.at(step - 1) ?? 0) - servers)))
  if (arrivals < onDuty || arrivals >= onDuty + leavers) return arrivals >= onDuty
  const crowd = 4 * poissonCeiling(onDuty + leavers) + sumOf(staffing)
  const meanOf = (occupancy: Occupancy) => weightedSum(occupancy, (jobs) => jobs)
  const settled = afterOneRound(station, staffing, occupancyAt(crowd), budget, false)
  return arrivals >= meanOf(settled) - meanOf(afterOneRound(station, staffing, settled, budget, false))
}

/** Empty or, if the timeline repeats, what each round leaves to the next. */
export function firstOccupancy(station: MarkovStation, staffing: number[], budget: Budget): Occupancy {
  let occupancy = occupancyAt(0)
  for (let change = Infinity; station.repeats;) {
    const next = afterOneRound(station, staffing, occupancy, budget)
    const [last, now] = [change, distanceBetween(occupancy, next)]
    occupancy = next
    change = now
    budget.spend(1000 * staffing.length)
    // The changes shrink geometrically, so those to come add up to now / (1 − now / last).
    if (now < SAME * Math.max(1e-4, 1 - now / last)) break
  }
  return occupancy
}

/** The mean time from the end of a step until nobody waits: the integral of the probability that somebody still does. */
function clearingTime(
  station: MarkovStation,
  staffing: number[],
  step: number,
  end: Occupancy,
): number | null {
  const budget = budgetFor(station, 0)
  let [waiting, time] = [whereWaiting(end, staffing[step]), 0]
  try {
    for (let next = step + 1; massOf(waiting) > SAME; next++) {
      const rates = station.ratesIn(staffing, next)
      waiting = whereWaiting(
        restaffed(waiting, station.ratesIn(staffing, next - 1).servers, rates.servers),
        rates.servers,
      )
      const passage = advance(waiting, rates, 'backlog', station.stepLength, budget)
      budget.spend(1000)
      time += massOf(passage.integral)
      waiting = passage.end
    }
    return time
  } catch (error) {
    if (error instanceof TooCostly) return null
    throw error
  }
}

export type ForwardFigures = Pick<TimelineResult, 'steps' | 'overall' | 'backlogs'>

/** @throws {TooCostly} */
export function solveForward(
  station: MarkovStation,
  staffing: number[],
  wanted: Wanted,
  onProgress?: OnProgress,
): ForwardFigures | 'saturated' {
  const budget = budgetFor(station, station.steps)
  if (neverCatchesUp(station, staffing, budget)) return 'saturated'
  const kept: Cohorts | undefined = station.steps <= MAX_KEPT ? [] : undefined
  let occupancy = firstOccupancy(station, staffing, budget)
  const solved = staffing.map((_, index) => {
    onProgress?.(index / staffing.length)
    const step = station.stepOf(staffing, index)
    const cohort = new Cohort(occupancy, step, budget)
    const totals = totalsOf(cohort, step.rates)
    kept?.push([cohort, totals.arrivals])
    occupancy = carriedOver(station, staffing, index, cohort.end)
    return {
      totals,
      end: cohort.end,
      figures: figuresOf(station, totals, [[cohort, totals.arrivals]], wanted),
    }
  })
  const { stepLength } = station
  const steps = solved.map(({ figures }, index) => ({
    start: index * stepLength,
    end: (index + 1) * stepLength,
    ...figures,
  }))
  const overall = figuresOf(station, sumOfTotals(solved.map(({ totals }) => totals)), kept, {
    ...wanted,
    metrics: wanted.metrics.filter(
      ({ tail }) => tail?.kind !== 'waitPercentile' || station.steps <= MAX_KEPT / 10,
    ),
  })
  return {
    steps,
    overall,
    backlogs: backlogsIn(steps, (_, step) => clearingTime(station, staffing, step, solved[step].end)),
  }
}
