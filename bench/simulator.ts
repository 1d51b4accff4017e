// The simulator's speed on one core, beside SimPy and C, and by the size of the network.
import { readFileSync } from 'node:fs'
import type { Model } from '../src-shared/index.js'
import { canRun, figure, library, median, printTable, runOn, verdict } from './measure.js'
import { feedbackModel, listOf, seededRandom } from './models.js'

const fileAt = (path: string) => readFileSync(new URL(path, import.meta.url), 'utf8')
const reference = (name: string) => library.readModel(fileAt(`../tests/fixtures/reference/${name}.sojourn`))

function visitsASecond(model: Model): number {
  const start = performance.now()
  return (
    library.simulate(model, { precision: 1e-9, timeLimit: 2 }).completions /
    ((performance.now() - start) / 1000)
  )
}

function raceSimPy(): void {
  // Debian's packages are for its own Python, which may not be the first on the path.
  const python = ['python3', '/usr/bin/python3'].find((command) => canRun(command, ['-c', 'import simpy']))
  if (!python) return console.log('\nSkipped the comparison with SimPy: install python3-simpy3.')
  const [theirs, time] = runOn({ 'model.py': fileAt('simpy_model.py') }, python, ['model.py'])
    .split(' ')
    .map(Number)
  if (Math.abs(time / 4.25 - 1) > 0.15) throw new Error(`SimPy's model gives ${time} s, not 4.25 s.`)
  const ours = median(listOf(3, () => visitsASecond(reference('open-cpu-two-disks'))))
  printTable('Beside SimPy, in station visits a second', [
    ['Model', 'SimPy', 'Sojourn', 'Faster by', 'Target'],
    [
      'CPU and two disks',
      figure(theirs),
      figure(ours),
      `${figure(ours / theirs)}×`,
      `20× ${verdict(ours / theirs >= 20)}`,
    ],
  ])
}

/** The floor is the same model hard-wired in C. It prints its visits a second and its mean response time. */
function raceFloor(): void {
  const source = process.env.SOJOURN_SIMULATION_FLOOR
  if (!source || !canRun('cc', ['--version']))
    return console.log(
      '\nSkipped the comparison with C: it needs cc, and a program in SOJOURN_SIMULATION_FLOOR.',
    )
  const files = { 'floor.c': readFileSync(source, 'utf8') }
  const pairs = listOf(5, () => {
    const [theirs, time] = runOn(files, 'sh', ['-c', 'cc -O2 floor.c -lm && ./a.out']).split(' ').map(Number)
    if (Math.abs(time / 4.25 - 1) > 0.05) throw new Error(`The C program gives ${time} s, not 4.25 s.`)
    return { theirs, ours: visitsASecond(reference('open-cpu-two-disks')) }
  })
  const share = median(pairs.map(({ theirs, ours }) => ours / theirs))
  printTable('Beside C, in station visits a second', [
    ['Model', 'C', 'Sojourn', 'Share', 'Target'],
    [
      'CPU and two disks',
      figure(median(pairs.map(({ theirs }) => theirs))),
      figure(median(pairs.map(({ ours }) => ours))),
      figure(share),
      `0.25 ${verdict(share >= 0.25)}`,
    ],
  ])
}

export function measureSimulator(): void {
  raceSimPy()
  raceFloor()
  const rows = [10, 100, 1000].map((stations) => {
    const model = feedbackModel(seededRandom(1), stations)
    const { stations: solved } = library.solve(model)
    // Every station is 70% busy, so that the calendar of events grows with the network.
    const times = Object.entries(solved).map(
      ([id, { throughput }]) => [`${id}.service`, 0.7 / (throughput ?? 1)] as const,
    )
    return [
      figure(stations),
      `${figure(1e9 / visitsASecond(library.setParameters(model, Object.fromEntries(times))))} ns`,
    ]
  })
  printTable('Cost of a visit', [['Stations', 'Time'], ...rows])
}
