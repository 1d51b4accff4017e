// Demands from a monitoring export: in each interval, U = background + Σ X·D/m over the classes, on m servers.
import { ModelError, type Problem } from '../base/problems.js'
import { meanOf } from '../base/sums.js'
import { emptyModel, patched } from '../model/edits/edits.js'
import { Namer } from '../model/edits/ids.js'
import type { Model, ModelNode } from '../model/schema.js'
import { leastSquares, nonNegativeLeastSquares } from './least-squares.js'
import type { ObservedStation } from './observation.js'

export interface Series {
  name: string
  /** To show in place of `name`, which still gives the id. */
  label?: string
  /** By interval. */
  values: number[]
  /** Of a station, whose values are then for each server. One if absent. */
  servers?: number
}

/** How a column of measurements was read. */
export interface ColumnReading {
  /** If several were read. */
  file?: string
  heading: string
  role: Exclude<keyof ObservedStation, 'name'> | 'throughput' | 'time' | 'users'
  /** As the user would name it to choose it. */
  unit: string
  /** The same in words. */
  meaning: string
  /** What told the unit. */
  basis: 'chosen' | 'heading' | 'cells' | 'guess'
  servers?: number
}

export interface MeasuredIntervals {
  /** By class, a second. */
  throughputs: Series[]
  /** By station, as fractions. */
  utilizations: Series[]
}

export interface FittedStation {
  name?: string
  /** One if absent. */
  servers?: number
  /** By class id, in seconds. */
  demands: Record<string, number>
  /** The utilisation that no class accounts for. */
  background: number
  /** Null if the utilisation never changed. */
  rSquared: number | null
  /** False if the fit is too poor to use. */
  usable?: boolean
}

export interface Fit {
  /** With their mean throughputs. */
  classes: Record<string, { name?: string; throughput: number }>
  stations: Record<string, FittedStation>
  warnings: Problem[]
}

/** Values of R² below which a fit draws a warning, and is not to be used. */
export const POOR_FIT = 0.8
export const UNUSABLE_FIT = 0.5
/** A throughput that the others explain to within this share cannot be told from them. */
const TOO_ALIKE = 0.02

/** By interval: the utilisation that the fit gives a station. */
export function fittedValues(
  { demands, background, servers = 1 }: Pick<FittedStation, 'demands' | 'background' | 'servers'>,
  throughputs: Series[],
): number[] {
  const weights = Object.values(demands)
  return throughputs[0].values.map((_, i) =>
    throughputs.reduce((sum, { values }, c) => sum + (weights[c] * values[i]) / servers, background),
  )
}

/** What is wrong with a station's fit, if anything. */
function verdictOn(name: string, rSquared: number | null): string | undefined {
  const poor = `The fit at "${name}" is too poor to use`
  if (rSquared === null) return `${poor}: its utilisation never changes.`
  const explained = `explain only ${Math.round(100 * rSquared)}% of the changes`
  if (rSquared < UNUSABLE_FIT)
    return `${poor}: the throughputs ${explained} in its utilisation. They may be of another system or time, or most of its work may be missing.`
  return rSquared < POOR_FIT
    ? `The throughputs ${explained} at "${name}". A class may be missing.`
    : undefined
}

export function fitDemands({ throughputs, utilizations }: MeasuredIntervals): Fit {
  if (!throughputs.length || !utilizations.length)
    throw new ModelError('A fit needs at least one column of throughputs and one of utilisations.')
  const count = throughputs[0].values.length
  if (count < throughputs.length + 1)
    throw new ModelError(
      `There are ${count} complete rows, and a demand for each class and a background need at least ${throughputs.length + 1}.`,
    )
  const namer = new Namer([...throughputs, ...utilizations].map(({ name }) => name))
  const named = utilizations.map(({ name, label }) => ({
    ...namer.name(name),
    ...(label && { name: label }),
  }))
  const classes = throughputs.map(({ name, label, values }) => ({
    ...namer.name(name, 'class'),
    ...(label && { name: label }),
    throughput: meanOf(values),
  }))
  const columns = [
    new Float64Array(count).fill(1),
    ...throughputs.map(({ values }) => Float64Array.from(values)),
  ]

  const { independence } = leastSquares(columns, columns[0])
  const warnings: Problem[] = throughputs.flatMap(({ name }, c) =>
    independence[c + 1] < TOO_ALIKE
      ? [
          {
            message: `The throughput of "${name}" hardly changes, or only in step with the others, so its demands cannot be told from theirs or from the background.`,
          },
        ]
      : [],
  )
  if (count === columns.length)
    warnings.push({
      message: `With only ${count} rows for ${count} unknowns, nothing is left to check the fit by.`,
    })
  const stations = utilizations.map(({ name, label = name, values, servers = 1 }, k) => {
    const [background, ...weights] = nonNegativeLeastSquares(columns, Float64Array.from(values))
    const demands = Object.fromEntries(classes.map(({ id }, c) => [id, weights[c] * servers]))
    const [fitted, mean] = [fittedValues({ demands, background, servers }, throughputs), meanOf(values)]
    const spread = meanOf(values.map((value) => (value - mean) ** 2))
    const rSquared =
      spread > 1e-24
        ? Math.max(0, 1 - meanOf(values.map((value, i) => (value - fitted[i]) ** 2)) / spread)
        : null
    const message = verdictOn(label, rSquared)
    if (message) warnings.push({ message })
    const usable = (rSquared ?? 0) >= UNUSABLE_FIT
    const { id, ...rest } = named[k]
    return [id, { ...rest, ...(servers > 1 && { servers }), demands, background, rSquared, usable }] as const
  })
  return {
    classes: Object.fromEntries(classes.map(({ id, ...rest }) => [id, rest])),
    stations: Object.fromEntries(stations),
    warnings,
  }
}

/** Open classes at their mean throughputs on shared servers. The background is one more class, at one job a second. */
export function modelFromFit(fit: Fit): Model {
  const stations = Object.entries(fit.stations)
  const namer = new Namer([...Object.keys(fit.classes), ...Object.keys(fit.stations)])
  const background = stations.some(([, station]) => station.background > 1e-9)
    ? namer.fresh('background')
    : undefined
  const classes = [
    ...Object.entries(fit.classes),
    ...(background ? [[background, { name: 'Background', throughput: 1 }] as const] : []),
  ]
  const demandOf = (station: FittedStation, id: string) =>
    Number(
      (id === background ? station.background * (station.servers ?? 1) : station.demands[id]).toFixed(15),
    )
  const sources = classes.map(([id, { name, throughput }]): ModelNode => ({
    id: namer.fresh(`${id}-in`),
    kind: 'source',
    name: name ?? id,
    class: id,
    rate: throughput,
  }))
  const queues = stations.map(([id, station]) =>
    patched<ModelNode>(
      {
        id,
        kind: 'queue',
        discipline: 'ps',
        serviceByClass: Object.fromEntries(
          classes.map(([each]) => [each, { mean: demandOf(station, each) }]),
        ),
      },
      { name: station.name, servers: station.servers },
    ),
  )
  const visits = Object.fromEntries(stations.map(([id]) => [id, 1]))
  return {
    ...emptyModel(),
    name: 'Fitted system',
    classes: classes.map(([id, { name }]) => ({ id, kind: 'open', ...(name && { name }), visits })),
    nodes: [...sources, ...queues],
  }
}
