// One step of a timeline in the shape of a steady result, so that the canvas and the tables can show it.
import type { Result } from './result.js'
import { withRegionsAsBottlenecks } from './figures.js'
import type { PeriodFigures, TimelineResult } from './timeline.js'

/** `steady` gives what does not change over time: the visits and the demands. */
export function resultInStep(timeline: TimelineResult, step: number, steady: Result): Result {
  const { status, exact, method, reasons, warnings } = timeline
  const { classes, stations, regions, joins, metrics } = timeline.steps[step]
  const mapped = <From, To>(record: Record<string, From>, change: (value: From, id: string) => To) =>
    Object.fromEntries(Object.entries(record).map(([id, value]) => [id, change(value, id)]))
  const queues = Object.entries(stations).filter(([, { servers }]) => servers !== undefined)
  const busiest = Math.max(0, ...queues.map(([, { utilization }]) => utilization))
  return withRegionsAsBottlenecks({
    status,
    exact,
    method,
    reasons,
    warnings,
    bottlenecks: queues
      .filter(([, { utilization }]) => busiest > 0 && utilization === busiest)
      .map(([id]) => id),
    classes: mapped(classes, (figures) => ({
      ...figures,
      bounds: { throughputMax: null, responseTimeMin: null },
    })),
    stations: mapped(stations, (figures, id) => ({
      ...figures,
      classes: mapped(steady.stations[id].classes, ({ visits, demand }) => ({
        visits,
        demand,
        jobs: null,
        residenceTime: null,
      })),
    })),
    regions,
    joins,
    metrics,
  })
}

export const isOverloaded = ({ stations, regions = {} }: PeriodFigures) =>
  [...Object.values(stations), ...Object.values(regions)].some(({ load }) => load === null || (load ?? 0) > 1)

/** Stands for the response time of a step in which no job gets through. */
const UNSERVED = 1e200

/** The step that misses a goal by most or, if none does, the one with the longest response time. */
export function worstStepOf(
  { steps }: TimelineResult,
  goals: { met: boolean; worstStep?: number }[] = [],
): number {
  const missed = goals.find(({ met, worstStep }) => !met && worstStep !== undefined)?.worstStep
  const peaks = steps.map(({ classes }) =>
    Math.max(
      ...Object.values(classes).map(
        ({ responseTime, arrivalRate }) => responseTime ?? arrivalRate * UNSERVED,
      ),
    ),
  )
  return missed ?? peaks.indexOf(Math.max(...peaks))
}
