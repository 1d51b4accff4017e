// Work that is too long for the interface's thread. A task may report its progress as it goes.
import type { ReportFormat } from '../../src-shared/host.js'
import { messageOf } from '../../src-shared/model/problems.js'
import type { Model } from '../../src-shared/model/schema.js'
import { headroom, headroomInWords } from '../../src-shared/planning/headroom.js'
import { compareWithCurves } from '../../src-shared/planning/scenarios.js'
import { seek } from '../../src-shared/planning/seek.js'
import { cheapestServers } from '../../src-shared/planning/sizing.js'
import { sweepSeries } from '../../src-shared/planning/sweep.js'
import type { OnProgress } from '../../src-shared/planning/trial.js'
import { rankUpgrades } from '../../src-shared/planning/upgrades.js'
import { contentsOf, type ReportOptions } from '../../src-shared/report/contents.js'
import { distributionsOf } from '../../src-shared/solver/analysis.js'
import { networkOf } from '../../src-shared/solver/network.js'
import { solveNetwork } from '../../src-shared/solver/solve.js'
import { workingOf } from '../../src-shared/working/working.js'
import type { IntervalChoices, TableSource } from '../planning/measured.js'
import { simulateInWorkers } from '../simulation/crew.js'

const TASKS = {
  distributions: (model: Model, id: string) => distributionsOf(networkOf(model), id),
  working: (model: Model) => {
    const network = networkOf(model)
    return workingOf(network, solveNetwork(network))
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
  ) => (await import('../../src-shared/formats/export.js')).CONVERTERS[format](model, classId),
  report: async (
    model: Model,
    { format, ...options }: ReportOptions & { format: ReportFormat },
    onProgress: OnProgress,
  ) => {
    const { exportText } = await import('../../src-shared/report/export.js')
    return exportText(format, contentsOf(model, options, onProgress))
  },
  measurements: async (source: TableSource) =>
    (await import('../planning/measured.js')).measurementsIn(source),
  fit: async (source: TableSource, choices: IntervalChoices, onProgress: OnProgress) =>
    (await import('../planning/measured.js')).fitTo(source, choices, onProgress),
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
  let lastReport = performance.now()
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
