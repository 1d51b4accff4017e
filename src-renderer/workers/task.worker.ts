// Work that is too long for the interface's thread. A task may report its progress as it goes.
import { messageOf, ModelError, type Problem } from '../../src-shared/base/problems.js'
import type { OnProgress } from '../../src-shared/base/progress.js'
import { fitQueue, type ServerFacts } from '../../src-shared/estimation/traces/fit-queue.js'
import { analyse, distributionsOf } from '../../src-shared/evaluation/analysis.js'
import type { VerdictOptions } from '../../src-shared/evaluation/evaluator.js'
import { refinementOf } from '../../src-shared/evaluation/refinement.js'
import { answerFor } from '../../src-shared/evaluation/solve.js'
import { tracedCurve } from '../../src-shared/evaluation/time-curve.js'
import { stepConditionsIn } from '../../src-shared/evaluation/timeline/goals.js'
import { solveTimeline } from '../../src-shared/evaluation/timeline/solve.js'
import { staff, type StaffOptions } from '../../src-shared/planning/staffing/staff.js'
import type { TimelineResult } from '../../src-shared/results/timeline.js'
import type { Model } from '../../src-shared/model/schema.js'
import { networkOf } from '../../src-shared/network/network.js'
import { headroom } from '../../src-shared/planning/headroom.js'
import { compareWithCurves } from '../../src-shared/planning/scenarios.js'
import { seek, type SeekOptions } from '../../src-shared/planning/seek.js'
import { cheapestServers } from '../../src-shared/planning/sizing.js'
import { sweepSeries, type SweepEffort } from '../../src-shared/planning/sweep.js'
import { rankUpgrades } from '../../src-shared/planning/upgrades.js'
import { contentsOf, type ReportOptions } from '../../src-shared/report/contents.js'
import type { ReportFormat } from '../../src-shared/report/formats.js'
import { conditionsIn } from '../../src-shared/results/conditions.js'
import type { SimulateOptions } from '../../src-shared/simulation/simulate.js'
import type { SimulatedResult } from '../../src-shared/simulation/steady-state.js'
import { workingOf } from '../../src-shared/working/working.js'
import type { Reading } from './files.js'
import type * as Measured from './measured.js'
import { simulateInWorkers } from './simulation-pool.js'

/** In simulated events: enough to draw a timeline by, while a longer run goes on. */
const FIRST_LOOK = 4e5

const TASKS = {
  analyse,
  distributions: (model: Model, id: string) => distributionsOf(networkOf(model), id),
  tracedCurve: (model: Model, { id, ...options }: VerdictOptions & { id: string }) =>
    tracedCurve(model, id, options) ?? null,
  working: (model: Model) => {
    const network = networkOf(model)
    return workingOf(network, answerFor(network))
  },
  headroom: (
    model: Model,
    { goals, ...options }: VerdictOptions & { goals: string[] },
    onProgress: OnProgress,
  ) => ({ model, goals, found: headroom(model, goals, { ...options, onProgress }) }),
  sweep: (model: Model, { sweep, ...effort }: SweepEffort & { sweep: unknown }, onProgress: OnProgress) =>
    sweepSeries(model, sweep, { ...effort, onProgress }),
  seek: (model: Model, options: SeekOptions, onProgress: OnProgress) =>
    seek(model, { ...options, onProgress }),
  simulate: (model: Model, options: SimulateOptions, onProgress: (soFar: SimulatedResult) => void) =>
    simulateInWorkers(
      model,
      { ...options, metrics: conditionsIn(model, model.goals).map(({ metric }) => metric) },
      onProgress,
    ),
  refine: refinementOf,
  traces: async (files: File[], _: null, onProgress: OnProgress) =>
    (await import('./traces.js')).previewOf(files, onProgress),
  fitQueue: (model: Model, { id, ...facts }: ServerFacts & { id: string }) => fitQueue(model, id, facts),
  timeline: (model: Model, options: VerdictOptions, onProgress: (first: TimelineResult) => void) => {
    const request = { ...options, conditions: stepConditionsIn(model) }
    const first = solveTimeline(model, { ...request, maxVisits: FIRST_LOOK })
    if (first.seed === undefined) return first
    if (first.status === 'solved') onProgress(first)
    return solveTimeline(model, request)
  },
  staff: (model: Model, options: StaffOptions, onProgress: OnProgress) => ({
    model,
    staffing: staff(model, { ...options, onProgress }),
  }),
  compare: (
    model: Model,
    { classId, ...options }: VerdictOptions & { classId?: string },
    onProgress: OnProgress,
  ) => ({
    model,
    ...compareWithCurves(model, classId, { ...options, onProgress }),
  }),
  upgrades: (model: Model, options: VerdictOptions, onProgress: OnProgress) =>
    rankUpgrades(model, { ...options, onProgress }),
  sizing: (model: Model, options: VerdictOptions, onProgress: OnProgress) =>
    cheapestServers(model, model.goals, { ...options, onProgress }),
  convert: async (
    model: Model,
    { format, classId }: { format: 'jmva' | 'jsimg' | 'svg'; classId?: string },
  ) => (await import('../../src-shared/report/convert.js')).CONVERTERS[format](model, classId),
  report: async (
    model: Model,
    { format, ...options }: ReportOptions & { format: ReportFormat },
    onProgress: OnProgress,
  ) => {
    const { exportText } = await import('../../src-shared/report/export.js')
    return exportText(format, contentsOf(model, options, onProgress))
  },
  identities: async (files: File[], _: null, onProgress: OnProgress) =>
    (await import('./files.js')).identitiesOf(files, onProgress),
  contents: async (files: File[], readings: (Reading | null)[], onProgress: OnProgress) =>
    (await import('./files.js')).contentsFor(files, readings, onProgress),
  fit: async (...[tables, choices]: Parameters<typeof Measured.fitTo>) =>
    (await import('./measured.js')).fitTo(tables, choices),
  scalability: async (...[source, choices]: Parameters<typeof Measured.scalabilityOf>) =>
    (await import('./measured.js')).scalabilityOf(source, choices),
}

export type Tasks = typeof TASKS
export type TaskName = keyof Tasks

export interface TaskRequest {
  name: TaskName
  subject: unknown
  input: unknown
}

export type TaskReply = { progress: unknown } | { value: unknown } | { error: string; problems?: Problem[] }

/** More often than this, progress would only keep the interface busy. */
const REPORT_EVERY = 60

const reply = (message: TaskReply) => self.postMessage(message)

self.onmessage = async ({ data: { name, subject, input } }: MessageEvent<TaskRequest>) => {
  let lastReport = -Infinity
  const onProgress = (progress: unknown) => {
    if (performance.now() - lastReport < REPORT_EVERY) return
    lastReport = performance.now()
    reply({ progress })
  }
  try {
    const task = TASKS[name] as (subject: unknown, input: unknown, report: typeof onProgress) => unknown
    reply({ value: await task(subject, input, onProgress) })
  } catch (error) {
    reply({ error: messageOf(error), problems: error instanceof ModelError ? error.problems : undefined })
  }
}
