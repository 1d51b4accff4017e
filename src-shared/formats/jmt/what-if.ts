// JMT's what-if analyses. One that moves a single parameter becomes a sweep; one that moves several, a scenario a step.
import { formatNumber, plural } from '../../base/display.js'
import type { Problem } from '../../base/problems.js'
import { arrivalRateOf, isStation, nameOf, own, serviceOf } from '../../model/lookup.js'
import type { JobClass, Model, ModelNode } from '../../model/schema.js'

export interface WhatIf {
  /** As the file names it. */
  title: string
  kind: 'rate' | 'population' | 'mix' | 'service' | 'demand' | 'servers' | 'capacity' | undefined
  /** Absent if all classes move together. The values are then factors. */
  jobClass?: JobClass
  station?: ModelNode
  values: number[]
  /** How many steps the file asks for, if that is more than `values` holds. */
  asked?: number
}

const MAX_SCENARIOS = 50

/** The parameters that it moves, each with its present value. */
export function movedBy(
  model: Model,
  { kind, jobClass, station }: Omit<WhatIf, 'values' | 'title'>,
): [string, number][] {
  const classes = jobClass && kind !== 'mix' ? [jobClass] : model.classes
  if (kind === 'rate')
    return classes.flatMap(({ id, kind: type }) =>
      type === 'open' ? [[`${id}.rate`, arrivalRateOf(model, id)]] : [],
    )
  if (kind === 'population' || kind === 'mix')
    return classes.flatMap((each) =>
      each.kind === 'closed' ? [[`${each.id}.population`, each.population ?? 0]] : [],
    )
  if (!kind || !station || !isStation(station)) return []
  if (kind === 'servers' || kind === 'capacity')
    return station.kind === 'queue' ? [[`${station.id}.${kind}`, station[kind] ?? 1]] : []
  return classes.map(({ id }) => [
    `${station.id}.${model.classes.length > 1 ? `${id}.` : ''}service`,
    serviceOf(station, id)?.mean ?? 0,
  ])
}

function stepsOf(model: Model, whatIf: WhatIf): Record<string, number>[] {
  const { kind, jobClass, station, values } = whatIf
  const moved = movedBy(model, whatIf)
  const total = moved.reduce((sum, [, now]) => sum + now, 0)
  const valueAt = (value: number, name: string, now: number) => {
    if (kind === 'mix')
      return name === `${jobClass?.id}.population`
        ? Math.round(value * total)
        : total - Math.round(value * total)
    if (kind === 'servers' || kind === 'capacity') return Math.round(value)
    const wanted = jobClass
      ? value / (kind === 'demand' ? own(jobClass.visits, station?.id ?? '') || 1 : 1)
      : value * now
    return kind === 'population' ? Math.round(wanted) : wanted
  }
  const isSound = moved.length > 0 && (kind !== 'mix' || (moved.length === 2 && !!jobClass))
  return isSound
    ? values.map((value) => Object.fromEntries(moved.map(([name, now]) => [name, valueAt(value, name, now)])))
    : []
}

/** At most `most` of them, evenly spread from the first to the last. */
const spread = (values: number[], most: number) =>
  values.length > most
    ? Array.from({ length: most }, (_, at) => values[Math.round((at * (values.length - 1)) / (most - 1))])
    : values

export function withWhatIf(model: Model, whatIf: WhatIf, warnings: Problem[]): Model {
  const warn = (what: string) => warnings.push({ message: `The what-if analysis "${whatIf.title}" ${what}.` })
  const values = movedBy(model, whatIf).length > 1 ? spread(whatIf.values, MAX_SCENARIOS) : whatIf.values
  const steps = stepsOf(model, { ...whatIf, values })
  const names = Object.keys(steps.at(0) ?? {})
  if (!names.length) {
    warn('has no counterpart, and was left out')
    return model
  }
  const { asked = whatIf.values.length } = whatIf
  if (asked > steps.length)
    warn(
      `has ${plural(asked, 'step')}, and was thinned to ${plural(steps.length, 'step')} over the same range`,
    )
  if (names.length === 1) {
    const metrics = model.classes.slice(0, 3).flatMap(({ id }) => [`${id}.responseTime`, `${id}.throughput`])
    return {
      ...model,
      sweeps: [{ parameter: names[0], values: steps.map((step) => step[names[0]]), metrics }],
    }
  }
  warn('moves several parameters at once, so its steps became scenarios')
  const owner = whatIf.jobClass ? `${nameOf(whatIf.jobClass)} ` : ''
  return {
    ...model,
    scenarios: steps.map((set, at) => ({ name: `${owner}${formatNumber(100 * values[at])}%`, set })),
  }
}
