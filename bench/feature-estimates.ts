// The error of the estimates for patience, priorities and forks, against simulation.
import type { JobClass, Model, ModelNode } from '../src-shared/index.js'
import { pick, SHAPES, within } from './families.js'
import { library, printTable } from './measure.js'
import { between, listOf, modelOf, seededRandom, type Random } from './models.js'
import { errorCell, isComparable, MODELS, referenceOf, type Comparison } from './references.js'

const SINK: ModelNode = { id: 'out', kind: 'sink' }
const OTHER_SHAPES = SHAPES.filter(({ distribution }) => distribution)

function oneQueue(classes: JobClass[], queue: ModelNode): Model {
  const sources = classes.map(({ id }): ModelNode => ({ id: `in-${id}`, kind: 'source', class: id, rate: 1 }))
  const routes = [...sources.map(({ id }) => ({ from: id, to: 'a' })), { from: 'a', to: 'out' }]
  return modelOf(classes, [...sources, queue, SINK], routes)
}

function callCentre(random: Random): Model {
  const servers = pick(random, [2, 5, 20, 100])
  const mean = within(random, 0.85, 1.2) * servers
  const [service, patience] = [
    { mean, ...pick(random, OTHER_SHAPES) },
    { mean: mean * 4 ** within(random, -1, 1) },
  ]
  return oneQueue([{ id: 'jobs', kind: 'open' }], { id: 'a', kind: 'queue', servers, service, patience })
}

const lanes = (priorities: 'preemptive' | 'non-preemptive') => (random: Random) => {
  const servers = pick(random, [2, 4, 8])
  const [work, share] = [within(random, 0.5, 0.9) * servers, within(random, 0.15, 0.85)]
  const serviceByClass = {
    high: { mean: work * share, ...pick(random, SHAPES) },
    low: { mean: work * (1 - share), ...pick(random, SHAPES) },
  }
  const classes: JobClass[] = [
    { id: 'high', kind: 'open', priority: 1 },
    { id: 'low', kind: 'open' },
  ]
  return oneQueue(classes, { id: 'a', kind: 'queue', servers, priorities, serviceByClass })
}

function fanOut(random: Random): Model {
  const service = { mean: within(random, 0.2, 0.8) }
  const branches = listOf(between(random, 3, 32), (k): ModelNode => ({ id: `s${k}`, kind: 'queue', service }))
  return modelOf(
    [{ id: 'jobs', kind: 'open' }],
    [
      { id: 'in', kind: 'source', class: 'jobs', rate: 1 },
      { id: 'fork', kind: 'fork' },
      ...branches,
      { id: 'join', kind: 'join' },
      SINK,
    ],
    [
      { from: 'in', to: 'fork' },
      ...branches.flatMap(({ id }) => [
        { from: 'fork', to: id },
        { from: id, to: 'join' },
      ]),
      { from: 'join', to: 'out' },
    ],
  )
}

const FAMILIES = {
  'Patience, other service shapes': callCentre,
  'Priorities in M/G/m': lanes('non-preemptive'),
  'Pre-emption in M/G/m': lanes('preemptive'),
  'A fork into 3 to 32 M/M/1 queues': fanOut,
}

const errorsOf =
  (field: 'responseTime' | 'lossProbability') =>
  ({ solved, simulated }: Comparison) =>
    Object.entries(solved.classes).flatMap(([id, figures]) => {
      const [estimate, truth] = [figures[field], simulated.classes[id][field]]
      return estimate && truth ? estimate / truth - 1 : []
    })

export function measureFeatureEstimates(): void {
  const rows = Object.entries(FAMILIES).map(([name, draw], at) => {
    const random = seededRandom(200 + at)
    const comparable = listOf(MODELS, () => draw(random))
      .map((model) => ({
        model,
        solved: library.solve(model, { method: 'approximate' }),
        simulated: referenceOf(model),
      }))
      .filter(isComparable)
    const cells = [errorsOf('responseTime'), errorsOf('lossProbability')].map((errors) =>
      errorCell(comparable.flatMap(errors)),
    )
    return [name, String(comparable.length), ...cells]
  })
  printTable('Estimates for patience, priorities and forks: mean error (worst)', [
    ['Family', 'Models', 'Response time', 'Lost'],
    ...rows,
  ])
}
