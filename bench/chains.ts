// Time and memory of Markov chains, up to the largest that each method takes on and past it.
import type { Model, ModelNode, SolveOptions } from '../src-shared/index.js'
import { solveCold } from './cold-solve.js'
import { figure, printTable, verdict } from './measure.js'
import { listOf, modelOf } from './models.js'

const MAX_MEMORY = 1000

/** Equal queues in a line, each of which blocks the one before it. */
function blockingLine(queues: number, capacity: number): Model {
  const nodes: ModelNode[] = [
    { id: 'in', kind: 'source', class: 'jobs', rate: 0.8 },
    ...listOf(queues, (k): ModelNode => ({
      id: `s${k}`,
      kind: 'queue',
      service: { mean: 1 },
      capacity,
      whenFull: 'block',
    })),
    { id: 'out', kind: 'sink' },
  ]
  const routes = nodes.slice(1).map(({ id }, at) => ({ from: nodes[at].id, to: id }))
  return modelOf([{ id: 'jobs', kind: 'open' }], nodes, routes)
}

const CASES: [queues: number, capacity: number, method: SolveOptions['method']][] = [
  [3, 8, 'auto'],
  [4, 12, 'auto'],
  [5, 16, 'auto'],
  [5, 10, 'exact'],
  [5, 16, 'exact'],
]

export function measureChains(): void {
  const rows = CASES.map(([queues, capacity, asked]) => {
    const { method, processorTime, memory } = solveCold(blockingLine(queues, capacity), { method: asked })
    return [
      `${queues} queues of ${capacity}`,
      `\`${asked}\``,
      method,
      `${figure(processorTime)} ms`,
      `${Math.round(memory)} MB`,
      asked === 'exact' ? `1 GB ${verdict(memory <= MAX_MEMORY)}` : '',
    ]
  })
  printTable('Markov chains', [['Model', 'Asked for', 'Method', 'Time', 'Memory', 'Target'], ...rows])
}
