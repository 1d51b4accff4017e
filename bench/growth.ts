// Time and memory of one cold solve, each in a process of its own, at a usual size and at ten times that.
import type { Model } from '../src-shared/index.js'
import { solveCold } from './cold-solve.js'
import { figure, printTable, verdict } from './measure.js'
import { feedbackModel, randomClosedModel, seededRandom, type ClosedSize } from './models.js'

const closed = (size: ClosedSize) => randomClosedModel(seededRandom(3), { thinks: true, ...size })

const CASES: [name: string, make: () => Model, limits?: { time: number; memory?: number }][] = [
  ['Open, 500 stations', () => feedbackModel(seededRandom(1), 500)],
  [
    'Open, 5,000 nodes, routes anywhere',
    () => feedbackModel(seededRandom(1), 4998),
    { time: 1000, memory: 300 },
  ],
  [
    'Open, 5,000 nodes, routes nearby',
    () => feedbackModel(seededRandom(1), 4998, 10),
    { time: 1000, memory: 300 },
  ],
  ['100 stations, 10,000 jobs', () => closed({ classes: 1, population: 1e4, stations: 100 })],
  ['100 stations, 100,000 jobs', () => closed({ classes: 1, population: 1e5, stations: 100 })],
  ['1,000 stations, 10,000 jobs', () => closed({ classes: 1, population: 1e4, stations: 1000 })],
  [
    '10 pools of up to 64, 100,000 jobs',
    () => closed({ classes: 1, population: 1e5, stations: 10, servers: 64 }),
  ],
  [
    '10 pools of up to 64, a million jobs',
    () => closed({ classes: 1, population: 1e6, stations: 10, servers: 64 }),
    { time: 5000 },
  ],
  ['3 classes of 30, 10 stations', () => closed({ classes: 3, population: 30, stations: 10 })],
  ['3 classes of 30, 100 stations', () => closed({ classes: 3, population: 30, stations: 100 })],
  ['3 classes of 300, 10 stations', () => closed({ classes: 3, population: 300, stations: 10 })],
  [
    '20 classes of 500, 100 stations',
    () => closed({ classes: 20, population: 500, stations: 100 }),
    { time: 1000 },
  ],
  ['20 classes of 5,000, 100 stations', () => closed({ classes: 20, population: 5000, stations: 100 })],
  ['20 classes of 500, 1,000 stations', () => closed({ classes: 20, population: 500, stations: 1000 })],
]

export function measureGrowth(): void {
  const rows = CASES.map(([name, make, limits]) => {
    const { method, time, memory } = solveCold(make())
    const wanted = limits && `${limits.time / 1000} s${limits.memory ? `, ${limits.memory} MB` : ''}`
    const target = limits
      ? `${wanted} ${verdict(time <= limits.time && memory <= (limits.memory ?? Infinity))}`
      : ''
    return [name, method, `${figure(time)} ms`, `${Math.round(memory)} MB`, target]
  })
  printTable('Growth', [['Model', 'Method', 'Time', 'Memory', 'Target'], ...rows])
}
