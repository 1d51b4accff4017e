// Runs in a task's worker, and starts workers of its own. Ending the one ends them all.
import type { Model } from '../../src-shared/model/schema.js'
import type { LegReport } from '../../src-shared/simulation/lane.js'
import type { SimulatedResult } from '../../src-shared/simulation/run.js'
import {
  crewSize,
  simulateOn,
  type Carrier,
  type SimulateOptions,
} from '../../src-shared/simulation/simulate.js'

export async function simulateInWorkers(
  model: Model,
  options: SimulateOptions,
  onProgress: (soFar: SimulatedResult) => void,
): Promise<SimulatedResult> {
  const workers = Array.from(
    { length: crewSize(navigator.hardwareConcurrency) },
    () => new Worker(new URL('./lane.worker.ts', import.meta.url), { type: 'module' }),
  )
  const crew = workers.map(
    (worker): Carrier =>
      (order) =>
        new Promise((resolve, reject) => {
          worker.onmessage = ({ data }: MessageEvent<LegReport[]>) => resolve(data)
          worker.onerror = () => reject(new Error('The simulation stopped unexpectedly.'))
          worker.postMessage(order)
        }),
  )
  try {
    return await simulateOn(crew, model, options, onProgress)
  } finally {
    for (const worker of workers) worker.terminate()
  }
}
