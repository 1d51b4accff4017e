// Works out what reports of every format show. Charts and the working are left to the formats that have them.
import { orFault } from '../base/problems.js'
import { agreementIn, agreementOf, type Agreement } from '../estimation/traces/agreement.js'
import { atMeasuredLoad } from '../estimation/traces/measured-load.js'
import type { Evidence } from '../evaluation/figures.js'
import { goalsOverTime, stepConditionsIn } from '../evaluation/timeline/goals.js'
import { solveTimeline } from '../evaluation/timeline/solve.js'
import { findNode } from '../model/lookup.js'
import { hasTimeline } from '../model/timeline.js'
import { staff, type Staffing } from '../planning/staffing/staff.js'
import type { TimelineResult } from '../results/timeline.js'
import { assess, evaluationOf, withPresentPoint } from './assessment.js'
import { queuesByInterest } from './timeline-tables.js'
import type { OnProgress } from '../base/progress.js'
import { analysisOf, type Solved } from '../evaluation/analysis.js'
import { Allowance, type VerdictOptions } from '../evaluation/evaluator.js'
import { evidenceOf } from '../evaluation/refinement.js'
import type { CsvStyle } from '../formats/csv.js'
import type { Model } from '../model/schema.js'
import { networkOf, type Network } from '../network/network.js'
import { planOf, type Plan } from '../planning/plan.js'
import type { SimulatedResult } from '../simulation/steady-state.js'

export interface ReportOptions extends Omit<VerdictOptions, 'onProgress'> {
  /** Adds the working. */
  explain?: boolean
  /** A finished simulation of the model, which saves running one. */
  simulated?: SimulatedResult
  csvStyle?: CsvStyle
  /** For the staffing of a timeline. By default, the station is the queue with a schedule, or else the busiest. */
  station?: string
  shrinkage?: number
}

export interface Contents extends ReportOptions {
  /** The time that is left for what is worked out as the report is written. */
  allowance: Allowance
  model: Model
  network: Network
  /** With what is not exact taken from the simulation. */
  analysis: Solved
  plan: Plan
  /** Only if the model has a timeline. `analysis` is then of its steady state, and is not reported. */
  timeline?: TimelineResult
  staffing?: Staffing
  /** With the traces that the model was made from, if it was. */
  agreement: Agreement[]
}

/** In seconds, for all of a report's questions together. */
export const REPORT_TIME_LIMIT = 120
/** Of the time that is left when each part begins. The recommendation comes last, and has the rest. */
const SHARES = { verdict: 0.3, agreement: 0.15, plan: 0.45, staffing: 0.65, brief: 0.05 }

function contentsOverTime(model: Model, options: ReportOptions, allowance: Allowance): Contents {
  const network = networkOf(model)
  const analysis = analysisOf(network, allowance.deadline.left(SHARES.brief))
  const conditions = stepConditionsIn(model)
  const timeline = solveTimeline(model, { ...allowance.part(SHARES.verdict), conditions })
  const goals = goalsOverTime(model, timeline)
  const station = options.station ?? queuesByInterest(model, timeline).at(0)
  const node = findNode(model, station)
  const isWanted =
    !!options.station ||
    goals.some(({ met, fault }) => !met && !fault) ||
    (node?.kind === 'queue' && !!node.staffing)
  const { value: staffing, fault } = orFault(() =>
    station && isWanted && conditions.length
      ? staff(model, {
          ...allowance.part(SHARES.staffing),
          shrinkage: options.shrinkage,
          station,
          goals: conditions.map(({ text }) => text),
        })
      : undefined,
  )
  const agreement = agreementOf(model, allowance.part(SHARES.agreement))
  const plan = planOf(model, goals, allowance.part())
  if (fault) plan.faults.push({ message: `The staffing is left out. ${fault}` })
  return {
    ...options,
    simulated: undefined,
    model,
    network,
    allowance,
    analysis,
    plan,
    timeline,
    staffing,
    agreement,
  }
}

/** @throws {ModelError} if the model has errors or deadlocks. */
export function contentsOf(model: Model, options: ReportOptions = {}, onProgress?: OnProgress): Contents {
  const allowance = new Allowance({ ...options, onProgress }, REPORT_TIME_LIMIT)
  if (hasTimeline(model)) return contentsOverTime(model, options, allowance)
  const now = assess(model, allowance.part(SHARES.verdict), options.simulated)
  const { network, analysis, evidence } = now
  const agreement =
    atMeasuredLoad(model) === model
      ? agreementIn(model, analysis.result)
      : agreementOf(model, allowance.part(SHARES.agreement))
  const plan = planOf(model, now.goals, { ...allowance.part(SHARES.plan), baseline: evaluationOf(now) })
  return {
    ...options,
    simulated: evidence.simulated,
    model,
    network,
    analysis,
    allowance,
    agreement,
    plan: { ...plan, sweeps: plan.sweeps.map((series) => withPresentPoint(series, now)) },
  }
}

/** What the goals were judged by. */
export const evidenceIn = ({ analysis, simulated, simulate }: Contents): Evidence => ({
  formula: evidenceOf(analysis).formula,
  simulated,
  isForced: simulate,
})
