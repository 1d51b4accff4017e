// Small working models to begin from, each with one queue to make one's own.
import type { Model, QueueNode } from '../schema.js'
import { emptyModel } from './edits.js'

export const FIRST_QUEUE = 'queue1'

const queue = (name: string, mean: number, more?: Partial<QueueNode>): QueueNode => ({
  id: FIRST_QUEUE,
  kind: 'queue',
  name,
  service: { mean },
  ...more,
  position: { x: 200, y: 0 },
})

const open = (name: string, rate: number, station: QueueNode): Model => ({
  ...emptyModel(),
  nodes: [
    { id: 'source1', kind: 'source', name, class: 'jobs', rate, position: { x: 0, y: 0 } },
    station,
    { id: 'sink1', kind: 'sink', name: 'Done', position: { x: 400, y: 0 } },
  ],
  routes: [
    { from: 'source1', to: FIRST_QUEUE },
    { from: FIRST_QUEUE, to: 'sink1' },
  ],
})

export const STARTERS = {
  'A service': open('Requests', 10, queue('Server', 0.05)),
  'A call centre': {
    ...open('Calls', 200 / 3600, queue('Agents', 240, { servers: 16, patience: { mean: 180 } })),
    goals: [`${FIRST_QUEUE}.startedWithin(20s)>=80%`],
  },
  'Users in a closed loop': {
    ...emptyModel(),
    classes: [{ id: 'jobs', kind: 'closed', population: 10, reference: 'delay1' }],
    nodes: [
      {
        id: 'delay1',
        kind: 'delay',
        name: 'Users',
        service: { mean: 5 },
        think: true,
        position: { x: 0, y: 0 },
      },
      queue('Server', 0.2),
    ],
    routes: [
      { from: 'delay1', to: FIRST_QUEUE },
      { from: FIRST_QUEUE, to: 'delay1' },
    ],
  },
} satisfies Record<string, Model>
