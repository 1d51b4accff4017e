// `solve` beside GNU Octave's queueing package, on the same models. Octave is timed inside itself, after loading its data.
import type { Model, StationResult } from '../src-shared/index.js'
import { canRun, figure, library, printTable, runOn, timeOf, verdict } from './measure.js'
import { feedbackModel, randomClosedModel, seededRandom } from './models.js'

interface Race {
  name: string
  peer: string
  target: number
  model: Model
  /** Octave code that sets up the inputs, and code that solves and leaves the queue lengths in Q. */
  setUp: string
  call: string
}

const vector = (values: number[]) => `[${values.join(' ')}]`
const stationsOf = ({ nodes }: Model) =>
  nodes.filter((node) => node.kind === 'queue' || node.kind === 'delay')

function openRace(): Race {
  const model = feedbackModel(seededRandom(1), 1000)
  const index = new Map(stationsOf(model).map(({ id }, k) => [id, k + 1]))
  const inner = model.routes.filter(({ from, to }) => index.has(from) && index.has(to))
  const [from, to] = (['from', 'to'] as const).map((end) =>
    vector(inner.map((route) => index.get(route[end]) ?? 0)),
  )
  return {
    name: 'Open, 1,000 stations with feedback',
    peer: 'qnosvisits, qnos',
    target: 10,
    model,
    setUp: `P = full(sparse(${from}, ${to}, ${vector(inner.map(({ probability = 0 }) => probability))}, 1000, 1000));
      S = ${vector(stationsOf(model).map(({ service }) => service?.mean ?? 0))}; lambda = [1 zeros(1, 999)];`,
    call: 'V = qnosvisits(P, lambda); [U R Q X] = qnos(1, S, V);',
  }
}

function closedRace(
  name: string,
  peer: string,
  target: number,
  classes: number,
  population: number,
  stations: number,
): Race {
  const model = randomClosedModel(seededRandom(2), { classes, population, stations, thinks: false })
  const rows = model.classes.map(({ id }) =>
    vector(stationsOf(model).map(({ serviceByClass }) => serviceByClass?.[id].mean ?? 0)),
  )
  const setUp = `S = [${rows.join(';')}]; N = ${vector(model.classes.map(() => population))}; V = ones(size(S));`
  return { name, peer, target, model, setUp, call: `[U R Q X] = ${peer}(N, S, V);` }
}

function run({ name, peer, target, model, setUp, call }: Race): string[] {
  const script = `pkg load queueing; ${setUp}
    times = []; while numel(times) < 5 && sum(times) < 8; tic; ${call} times(end + 1) = toc; end
    printf('%.17g ', 1000 * median(times), sum(Q, 1));`
  const [theirs, ...lengths] = runOn({ 'race.m': script }, 'octave-cli', ['-q', 'race.m'])
    .trim()
    .split(' ')
    .map(Number)
  const ours = timeOf(() => library.solve(model))
  const stations: StationResult[] = Object.values(library.solve(model).stations)
  const apart = Math.max(
    ...stations.map(({ jobs }, k) => Math.abs((jobs ?? 0) - lengths[k]) / Math.max(1e-6, lengths[k])),
  )
  if (!(apart < 1e-7)) throw new Error(`${name}: the answers differ by ${apart}.`)
  return [
    name,
    peer,
    `${figure(theirs)} ms`,
    `${figure(ours)} ms`,
    `${figure(theirs / ours)}×`,
    `${target}× ${verdict(theirs / ours >= target)}`,
  ]
}

export function raceOctave(): void {
  if (!canRun('octave-cli', ['-q', '--eval', 'pkg load queueing']))
    return console.log('\nSkipped the comparison with Octave: install octave and octave-queueing.')
  const races = [
    openRace(),
    closedRace('Closed, 100 stations, 10,000 jobs', 'qncsmva', 20, 1, 10_000, 100),
    closedRace('3 classes of 30 jobs, 10 stations', 'qncmmva', 200, 3, 30, 10),
  ]
  printTable('Beside Octave', [
    ['Model', 'Function', 'Octave', 'Sojourn', 'Faster by', 'Target'],
    ...races.map(run),
  ])
}
