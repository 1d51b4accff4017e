// One parameter over a range of values.
import { formatQuantity } from '../base/display.js'
import { ModelError, problemsAt, type Problem } from '../base/problems.js'
import { Allowance, Evaluator, type Evaluation, type VerdictOptions } from '../evaluation/evaluator.js'
import { stormOf, weakestBasis, type Basis } from '../evaluation/figures.js'
import { VISITS } from '../evaluation/solve.js'
import { untilPrecise } from '../evaluation/stopping.js'
import { findParameter, parseValue, type Parameter } from '../model/edits/parameters.js'
import { withValue } from '../model/edits/set-parameters.js'
import { LIMITS, pastLimit } from '../model/limits.js'
import * as ranges from '../model/ranges.js'
import { sweepSchema, type Model, type Sweep } from '../model/schema.js'
import { steadyOf } from '../model/timeline.js'
import { findMetric, mainMetrics, type MetricRef } from '../results/metric-refs.js'
import type { Result } from '../results/result.js'
import { Trials, type Trial } from './trial.js'

export interface SweepEffort extends Omit<VerdictOptions, 'simulate'> {
  /** True simulates every point, and `inexact` those whose metrics no formula gives exactly. By default, none. */
  simulate?: boolean | 'inexact'
}

export interface SweepOptions extends Sweep, SweepEffort {
  /** Adds the percentiles that `solve` would give. They cost more than all the rest. */
  percentiles?: boolean
}

export interface SweepPoint {
  value: number
  result: Result
}

const DEFAULT_STEPS = 50
/** Estimated percentiles take milliseconds a point, so a longer sweep gets only those that it names. */
const MAX_ESTIMATED_POINTS = 1000
/** A curve's points share their random numbers, so it is smooth even where each is rough. */
const ROUGH = 0.05
/** A point may take this many times its even share of the time, since most need far less. */
const POINT_SHARE = 1.2
/** For all the points of a model that no formula covers. */
const SIMULATED_VISITS = 5e6

function listOf(count: number, valueAt: (at: number) => number): number[] {
  if (count > LIMITS.sweepPoints)
    throw new ModelError(pastLimit('Too many points in the sweep', count, LIMITS.sweepPoints))
  return Array.from({ length: count }, (_, at) => valueAt(at))
}

export function sweepValues(parameter: Parameter, sweep: Sweep): number[] {
  const { values = [] } = sweep
  if (values.length) return listOf(values.length, (at) => parseValue(parameter, values[at]))
  if (sweep.from === undefined || sweep.to === undefined)
    throw new ModelError('A sweep needs "from" and "to", or a list of "values".')
  const [from, to] = [sweep.from, sweep.to].map((end) => parseValue(parameter, end))
  const span = Math.abs(to - from)
  const given = sweep.step === undefined ? undefined : String(sweep.step).replace(/^\s*-/, '')
  const even = parameter.isWhole ? Math.max(1, Math.round(span / DEFAULT_STEPS)) : span / DEFAULT_STEPS || 1
  const step =
    given === undefined
      ? even
      : parseValue({ ...parameter, name: `The step of ${parameter.name}`, range: ranges.positive }, given)
  return listOf(Math.floor(span / step + 1e-9) + 1, (at) => {
    const value = from + Math.sign(to - from) * at * step
    return Math.abs(value - to) < 1e-9 * step ? to : Number(value.toPrecision(14))
  })
}

/** In seconds past the time limit. */
const SLACK = 0.3

/** Whether a point must be left out to keep a time limit. The first half of the time is free, so that few sweeps lose any. */
function isBehind({ deadline }: Evaluator, done: number): boolean {
  const spent = deadline.seconds + (Date.now() - deadline.end) / 1000
  return spent > deadline.seconds / 2 + done * (deadline.seconds / 2 + SLACK)
}

/** Solves each point when it is asked for, so that a long sweep need not be held whole. */
function* evaluations(given: Model, options: SweepOptions): Generator<Evaluation & { value: number }, void> {
  const model = steadyOf(given)
  const parameter = findParameter(model, options.parameter)
  const values = sweepValues(parameter, options)
  const { simulate = false, precision = ROUGH, percentiles, timeLimit } = options
  const named = options.metrics?.map((metric) => findMetric(model, metric))
  const metrics = named ?? (simulate ? mainMetrics(model, ['throughput', 'responseTime']) : [])
  const evaluator = new Evaluator(model, metrics, {
    ...options,
    precision,
    visits: Math.min(VISITS.alone, Math.max(VISITS.many, SIMULATED_VISITS / values.length)),
    percentiles: !percentiles ? 'none' : values.length > MAX_ESTIMATED_POINTS ? 'exact' : 'cheap',
    simulate: simulate === 'inexact' ? undefined : simulate,
  })
  if (parameter.field === 'population') evaluator.expectPopulations(parameter.owner, values)
  for (const [at, value] of values.entries()) {
    evaluator.report(at / values.length)
    const left = values.length - at
    if (timeLimit !== undefined && at > 0 && left > 1 && isBehind(evaluator, at / values.length)) continue
    try {
      const variation = withValue(model, parameter, value)
      const seconds = evaluator.deadline.left(Math.min(1, POINT_SHARE / left))
      const evaluation = simulate
        ? evaluator.settle(variation, untilPrecise(precision), seconds)
        : evaluator.evaluate(variation, 1 / left)
      yield { value, ...evaluation }
    } catch (error) {
      if (!(error instanceof ModelError)) throw error
      const place = `With ${parameter.name} at ${formatQuantity(value, parameter.dimension, model)}`
      throw new ModelError(problemsAt(place, error))
    }
  }
}

export function* sweepPoints(model: Model, options: SweepOptions): Generator<SweepPoint, void> {
  for (const { value, result } of evaluations(model, options)) yield { value, result }
}

/** Ends and step may carry units. Without a step there are about 50. A saturated point is a point like any other. */
export function sweep(
  model: Model,
  options: SweepOptions,
): { parameter: string; points: SweepPoint[]; warnings?: Problem[] } {
  const points = [...sweepPoints(model, options)]
  const warnings = leftOutWarnings(model, options, points.length)
  return { parameter: options.parameter, points, ...(warnings.length > 0 && { warnings }) }
}

/** Says so if a time limit let only `solved` of the points be solved. */
export function leftOutWarnings(model: Model, asked: Sweep, solved: number): Problem[] {
  const { length } = sweepValues(findParameter(steadyOf(model), asked.parameter), asked)
  const message = `The time ran out, so only ${solved} of the sweep's ${length} points were solved.`
  return solved < length ? [{ message, isCutShort: true }] : []
}

/** A sweep cut down to its metrics, for charts and tables. */
export interface SweepSeries {
  parameter: Omit<Parameter, 'set' | 'range'>
  metrics: MetricRef[]
  points: {
    value: number
    isSaturated: boolean
    /** Whether a retry storm would not end. */
    collapses: boolean
    basis: Basis
    values: (number | null | undefined)[]
  }[]
  /** The ranges of the parameter in which the model is saturated. Their ends may lie between points. */
  saturated: [number, number][]
  /** Likewise, where a retry storm would not end. */
  collapsing: [number, number][]
  /** What the time limit cut short. */
  warnings: Problem[]
}

const MAX_DEFAULT_METRICS = 12

function defaultMetrics({ classes, nodes, regions = [] }: Model): string[] {
  const queues = [...nodes.filter(({ kind }) => kind === 'queue'), ...regions].map(
    ({ id }) => `${id}.utilization`,
  )
  return [
    ...classes.flatMap(({ id }) => [`${id}.throughput`, `${id}.responseTime`]),
    ...(queues.length > MAX_DEFAULT_METRICS ? [] : queues),
  ]
}

/** Of the time limit. The rest is for the ends of the shaded ranges. */
const POINTS_SHARE = 0.9
/** Finer than a chart can show. */
const HALVINGS = 12

type Point = SweepSeries['points'][0]

/** The ranges of the points that are `isIn`. Their ends are sought between the points while there is time. */
function rangesOf(
  { model, parameter, trials }: { model: Model; parameter: Parameter; trials: Trials },
  points: Point[],
  isIn: (point: Pick<Point, 'isSaturated' | 'collapses'>) => boolean,
): [number, number][] {
  const rising = points.toSorted((a, b) => a.value - b.value)
  const isTrialIn = ({ result, stormAt }: Trial) =>
    isIn({ isSaturated: result?.status !== 'solved', collapses: !!stormAt })
  /** The last value of the range on the way from one point to its neighbour. */
  const edge = (from: number, to: number) => {
    let [inside, outside] = [rising[from].value, rising[to]?.value]
    for (let step = 0; outside !== undefined && step < HALVINGS && trials.evaluator.hasTime; step++) {
      const middle = parameter.isWhole ? Math.round((inside + outside) / 2) : (inside + outside) / 2
      if (isTrialIn(trials.estimate(withValue(model, parameter, middle)))) inside = middle
      else outside = middle
    }
    return inside
  }
  const endsOn = (side: 1 | -1) =>
    rising.flatMap((point, at) => {
      const next = rising[at + side] as Point | undefined
      return isIn(point) && !(next && isIn(next)) ? [edge(at, at + side)] : []
    })
  const ends = endsOn(1)
  return endsOn(-1).map((start, at) => [start, ends[at]])
}

/** `saved` is an entry of a model's `sweeps`. */
export function sweepSeries(model: Model, saved: unknown, effort: SweepEffort = {}): SweepSeries {
  const options = sweepSchema.safeParse(saved).data
  if (!options)
    throw new ModelError(
      'A sweep needs a "parameter", "from" and "to", and may have a "step" and a list of "metrics".',
    )
  const parameter = findParameter(model, options.parameter)
  const { name, owner, ownerName, field, label, dimension, isWhole, value } = parameter
  const metrics = (options.metrics ?? defaultMetrics(model)).map((metric) => findMetric(model, metric))
  const allowance = new Allowance({ ...effort, simulate: undefined })
  const { timeLimit, onProgress } = allowance.part(POINTS_SHARE)
  const asked = {
    ...options,
    ...effort,
    onProgress,
    timeLimit: effort.timeLimit && timeLimit,
    metrics: metrics.map((metric) => metric.name),
  }
  let rough = 0
  const points = Array.from(evaluations(model, asked), (evaluation) => {
    const { value: at, result, figures, simulated } = evaluation
    rough += Number(!!simulated?.cutShort)
    return {
      value: at,
      isSaturated: result.status === 'saturated',
      collapses: !!stormOf(evaluation),
      basis: weakestBasis(figures.map(({ basis }) => basis)),
      values: figures.map((figure) => figure.value),
    }
  })
  const steady = steadyOf(model)
  const axis = { model: steady, parameter, trials: new Trials(steady, [], allowance.part()) }
  const message = `The time ran out, so ${rough} of the sweep's points ${rough > 1 ? 'are' : 'is'} rough.`
  return {
    parameter: { name, owner, ownerName, field, label, dimension, isWhole, value },
    metrics,
    points,
    saturated: rangesOf(axis, points, ({ isSaturated, collapses }) => isSaturated && !collapses),
    collapsing: rangesOf(axis, points, ({ collapses }) => collapses),
    warnings: [
      ...leftOutWarnings(model, options, points.length),
      ...(rough ? [{ message, isCutShort: true }] : []),
    ],
  }
}

/** A range around the present value that is likely to show something. */
export function suggestedSweep({ name, field, value, isWhole, range }: Parameter, metrics: string[]): Sweep {
  const now = value || 10
  const round = (end: number) => (isWhole ? Math.ceil(end) : Number(end.toPrecision(2)))
  const [from, to] =
    field === 'probability'
      ? [0, 0.95]
      : isWhole
        ? [
            field === 'retries' || field === 'waitingRoom' ? 0 : 1,
            field === 'waitFor' ? (value ?? 2) : Math.max(8, 2 * now),
          ]
        : [range(0) ? now / 2 : 0, (field === 'speed' ? 3 : 2) * now]
  return { parameter: name, from: round(from), to: round(to), metrics }
}
