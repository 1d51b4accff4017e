// Work that is too long for the interface's thread. A task may report its progress as it goes.
import { messageOf } from '../../src-shared/base/problems.js'
import type { OnProgress } from '../../src-shared/base/progress.js'
import { analyse, distributionsOf } from '../../src-shared/evaluation/analysis.js'
import { answerFor } from '../../src-shared/evaluation/solve.js'
import type { Model } from '../../src-shared/model/schema.js'
import { networkOf } from '../../src-shared/network/network.js'
import { headroom, headroomInWords } from '../../src-shared/planning/headroom.js'
import { compareWithCurves } from '../../src-shared/planning/scenarios.js'
import { seek } from '../../src-shared/planning/seek.js'
import { cheapestServers } from '../../src-shared/planning/sizing.js'
import { sweepSeries } from '../../src-shared/planning/sweep.js'
import { rankUpgrades } from '../../src-shared/planning/upgrades.js'
import { contentsOf, type ReportOptions } from '../../src-shared/report/contents.js'
import type { ReportFormat } from '../../src-shared/report/formats.js'
import { workingOf } from '../../src-shared/working/working.js'
import type { IntervalChoices, TableSource } from './measured.js'
import { simulateInWorkers } from './simulation-pool.js'

const TASKS = {
  analyse,
  distributions: (model: Model, id: string) => distributionsOf(networkOf(model), id),
  working: (model: Model) => {
    const network = networkOf(model)
    return workingOf(network, answerFor(network))
  },
  headroom: (model: Model, goals: string[]) => headroomInWords(model, headroom(model, goals), goals),
  sweep: sweepSeries,
  seek,
  simulate: simulateInWorkers,
  compare: (model: Model, classId: string, onProgress: OnProgress) => ({
    model,
    ...compareWithCurves(model, classId, onProgress),
  }),
  upgrades: (model: Model, _: undefined, onProgress: OnProgress) => rankUpgrades(model, onProgress),
  sizing: (model: Model, _: undefined, onProgress: OnProgress) =>
    cheapestServers(model, model.goals, onProgress),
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
  measurements: async (source: TableSource) => (await import('./measured.js')).measurementsIn(source),
  fit: async (source: TableSource, choices: IntervalChoices, onProgress: OnProgress) =>
    (await import('./measured.js')).fitTo(source, choices, onProgress),
}

export type Tasks = typeof TASKS
export type TaskName = keyof Tasks

export interface TaskRequest {
  name: TaskName
  subject: unknown
  input: unknown
}

export type TaskReply = { progress: unknown } | { value: unknown } | { error: string }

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
    reply({ error: messageOf(error) })
  }
}
