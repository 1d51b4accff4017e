// Runs in a task's worker, and starts workers of its own. Ending the one ends them all.
import type { Model } from '../../src-shared/model/schema.js'
import type { RoundReport } from '../../src-shared/simulation/replication.js'
import {
  poolSize,
  simulateOn,
  type PoolWorker,
  type SimulationRequest,
} from '../../src-shared/simulation/simulate.js'
import type { SimulatedResult } from '../../src-shared/simulation/steady-state.js'

export async function simulateInWorkers(
  model: Model,
  options: SimulationRequest,
  onProgress?: (soFar: SimulatedResult) => void,
): Promise<SimulatedResult> {
  const workers = Array.from(
    { length: poolSize(navigator.hardwareConcurrency) },
    () => new Worker(new URL('./replication.worker.ts', import.meta.url), { type: 'module' }),
  )
  const pool = workers.map(
    (worker): PoolWorker =>
      (order) =>
        new Promise((resolve, reject) => {
          worker.onmessage = ({ data }: MessageEvent<RoundReport[]>) => resolve(data)
          worker.onerror = () => reject(new Error('The simulation stopped unexpectedly.'))
          worker.postMessage(order)
        }),
  )
  try {
    return await simulateOn(pool, model, options, onProgress)
  } finally {
    for (const worker of workers) worker.terminate()
  }
}
