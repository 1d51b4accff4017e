// Gunther's Universal Scalability Law, fitted to the throughputs of a load test:
//
//   X(N) = λN / (1 + σ(N − 1) + κN(N − 1))     λ: one user's throughput, σ: contention, κ: coherency
//
// N/X = a + bN + cN(N − 1) is linear, with λ = 1/(a + b), σ = bλ and κ = cλ, and a, b, c ≥ 0 keep σ within 0 to 1.
// That gives the start. Gauss-Newton steps then minimise the squared errors of X itself.
import { formatNumber, formatQuantity, plural } from '../base/display.js'
import { ModelError, type Problem } from '../base/problems.js'
import { dot, sumOf } from '../base/sums.js'
import { emptyModel } from '../model/edits/edits.js'
import { LIMITS, pastLimit } from '../model/limits.js'
import type { Model } from '../model/schema.js'
import { nonNegativeLeastSquares } from './least-squares.js'
import { POOR_FIT, UNUSABLE_FIT } from './regression.js'

export interface LoadPoint {
  users: number
  /** A second. */
  throughput: number
  /** How much it counts in the fit, such as the seconds that it was measured for. 1 if absent. */
  weight?: number
}

export interface Scalability {
  contention: number
  coherency: number
  singleUserThroughput: number
  /** Null without coherency, when throughput never falls. */
  peakUsers: number | null
  peakThroughput: number | null
  /** What throughput tends to if it has no peak. Null if it has one, or grows without limit. */
  limitThroughput: number | null
  /** Null if the throughput never changed. */
  rSquared: number | null
  /** False if the fit is too poor to use. */
  usable: boolean
}

export interface ScalabilityFit {
  scalability: Scalability
  /** By rising users. */
  points: LoadPoint[]
  warnings: Problem[]
}

type Law = Pick<Scalability, 'contention' | 'coherency' | 'singleUserThroughput'>

const speedupAt = ({ contention, coherency }: Law, users: number) =>
  users / (1 + contention * (users - 1) + coherency * users * (users - 1))

export const throughputAt = (law: Law, users: number) => law.singleUserThroughput * speedupAt(law, users)

const MAX_STEPS = 200
/** A term that changes no throughput by this share is the rounding of the table. */
const NEGLIGIBLE = 1e-4
/** Points this near the curve fit well, even if they are too level for R² to show it. */
const CLOSE = 0.05
/** The model follows the curve to this many times the users that were tested. */
const MODEL_REACH = 4

const termsAt = (users: number) => [1, users, users * (users - 1)]

/** a, b and c, of which only the `free` ones may be above 0. */
function coefficientsOf(points: LoadPoint[], free: boolean[]): number[] {
  const curveOf = (coefficients: number[]) =>
    points.map(({ users }) => users / dot(coefficients, termsAt(users)))
  const errorOf = (coefficients: number[]) =>
    sumOf(curveOf(coefficients).map((x, i) => (points[i].weight ?? 1) * (x - points[i].throughput) ** 2))
  // Near a curve x, X ≈ 2x − (x²/N)·(a + bN + cN(N − 1)).
  const linearisedAt = (curve: number[]) => {
    const rowsOf = (cell: (point: LoadPoint, x: number) => number) =>
      Float64Array.from(points, (point, i) => Math.sqrt(point.weight ?? 1) * cell(point, curve[i]))
    return nonNegativeLeastSquares(
      free.map((isFree, j) => rowsOf(({ users }, x) => (isFree ? ((x * x) / users) * termsAt(users)[j] : 0))),
      rowsOf(({ throughput }, x) => 2 * x - throughput),
    )
  }
  let best = linearisedAt(points.map(({ throughput }) => throughput))
  let least = errorOf(best)
  for (let step = 0; step < MAX_STEPS && Number.isFinite(least); step++) {
    const [from, to] = [best, linearisedAt(curveOf(best))]
    const partWay = (share: number) => from.map((value, j) => value + share * (to[j] - value))
    let share = 1
    while (share > 1e-6 && !(errorOf(partWay(share)) < least)) share /= 2
    const error = errorOf(partWay(share))
    if (!(error < least * (1 - 1e-14))) break
    best = partWay(share)
    least = error
  }
  return best
}

function lawOf(points: LoadPoint[]): Law {
  const first = coefficientsOf(points, [true, true, true])
  const terms = termsAt(points[points.length - 1].users)
  const free = first.map((value, j) => !j || value * terms[j] > NEGLIGIBLE * dot(first, terms))
  const [a, b, c] = free.every(Boolean) ? first : coefficientsOf(points, free)
  if (!(a + b > 0))
    throw new ModelError(
      'Throughput only falls, and too steeply for the Universal Scalability Law. Measure with fewer users too.',
    )
  return { contention: b / (a + b), coherency: c / (a + b), singleUserThroughput: 1 / (a + b) }
}

function goodnessOf(law: Law, points: LoadPoint[]): { rSquared: number | null; isClose: boolean } {
  const weights = points.map(({ weight = 1 }) => weight)
  const average = (of: (point: LoadPoint) => number) => dot(weights, points.map(of)) / sumOf(weights)
  const mean = average(({ throughput }) => throughput)
  const spread = average(({ throughput }) => (throughput - mean) ** 2)
  const error = average(({ users, throughput }) => (throughput - throughputAt(law, users)) ** 2)
  return {
    rSquared: spread > 1e-24 * mean ** 2 ? Math.max(0, 1 - error / spread) : null,
    isClose: Math.sqrt(error) < CLOSE * mean,
  }
}

function doubtsAbout({ contention, peakUsers, limitThroughput }: Scalability, levels: number[]): string[] {
  const [fewest, most] = [levels[0], levels[levels.length - 1]]
  const tested = `the ${formatNumber(most)} users that were tested`
  const doubts: string[] = []
  if (levels.length < 5)
    doubts.push(
      `${levels.length} numbers of users are few for a law with three parameters. Measure at six or more.`,
    )
  if (peakUsers !== null && peakUsers > most)
    doubts.push(
      `The peak lies beyond ${tested}, so it is an extrapolation. Test with more users to confirm it.`,
    )
  if (peakUsers !== null ? peakUsers < fewest : contention * fewest > 4 * (1 - contention))
    doubts.push(
      'The system was already saturated with the fewest users, so the curve below them is a guess. Measure with fewer users too.',
    )
  if (peakUsers === null)
    doubts.push(
      limitThroughput === null
        ? `Throughput grows in step with ${tested}, so the test shows no limit. Test with more users.`
        : `Throughput does not turn down within ${tested}, so there is no peak. The curve levels off towards ${formatQuantity(limitThroughput, 'rate')}.`,
    )
  return doubts
}

/** @throws {ModelError} unless there is a throughput at three or more numbers of users. */
export function fitScalability(measured: LoadPoint[]): ScalabilityFit {
  const faulty = measured.findIndex(
    ({ users, throughput, weight = 1 }) =>
      !(users >= 1 && throughput >= 0 && weight > 0 && Number.isFinite(users + throughput + weight)),
  )
  if (faulty >= 0)
    throw new ModelError(
      `Point ${faulty + 1} needs at least 1 user, a throughput of 0 or more, and a weight above 0.`,
    )
  const points = measured.toSorted((a, b) => a.users - b.users)
  const levels = [...new Set(points.filter(({ throughput }) => throughput > 0).map(({ users }) => users))]
  if (levels.length < 3)
    throw new ModelError(
      `The test has a throughput at ${plural(levels.length, 'number')} of users${levels.length ? ` (${levels.map((level) => formatNumber(level)).join(' and ')})` : ''}, and the law needs at least 3. Run it with the users rising in steps.`,
    )
  const law = lawOf(points)
  const { contention, coherency, singleUserThroughput } = law
  const peakUsers = coherency > 0 ? Math.max(1, Math.sqrt((1 - contention) / coherency)) : null
  const { rSquared, isClose } = goodnessOf(law, points)
  const explained = isClose ? 1 : (rSquared ?? 0)
  const scalability: Scalability = {
    ...law,
    peakUsers,
    peakThroughput: peakUsers && throughputAt(law, peakUsers),
    limitThroughput: !peakUsers && contention > 0 ? singleUserThroughput / contention : null,
    rSquared,
    usable: explained >= UNUSABLE_FIT,
  }
  const verdict = `The fit is ${scalability.usable ? 'rough' : 'too poor to use'}: the law explains only ${Math.round(100 * explained)}% of the changes in throughput. Hold each number of users for longer, and keep all else the same.`
  const messages = [...(explained < POOR_FIT ? [verdict] : []), ...doubtsAbout(scalability, levels)]
  return { scalability, points, warnings: messages.map((message) => ({ message })) }
}

/** A closed model of one station whose rate with N jobs present is X(N), so that its throughput is the fitted curve. */
export function modelFromScalability({ scalability, points }: ScalabilityFit): Model {
  const most = Math.ceil(points[points.length - 1].users)
  if (most > LIMITS.servers)
    throw new ModelError(pastLimit('Too many users for a model', most, LIMITS.servers))
  const reach = Math.min(LIMITS.servers, MODEL_REACH * most)
  const { contention, coherency, singleUserThroughput, peakUsers } = scalability
  const speedups = Array.from({ length: reach }, (_, at) =>
    Number(speedupAt(scalability, at + 1).toPrecision(10)),
  )
  return {
    ...emptyModel(),
    name: 'Load-tested system',
    notes: [
      `The Universal Scalability Law, with a contention of ${formatNumber(contention)} and a coherency of ${formatNumber(coherency)}, fitted to a test of up to ${plural(most, 'user')}.`,
      `The model follows it up to ${plural(reach, 'user')}, and stays level from there.`,
      'The response time is a user’s whole cycle, with any think time that the test had. Its percentiles were not measured.',
    ].join(' '),
    classes: [
      {
        id: 'users',
        name: 'Users',
        kind: 'closed',
        population: Math.min(most, Math.round(peakUsers ?? most)),
        visits: { tested: 1 },
      },
    ],
    nodes: [
      {
        id: 'tested',
        kind: 'queue',
        name: 'System under test',
        discipline: 'ps',
        service: { mean: 1 / singleUserThroughput },
        speedups,
      },
    ],
  }
}
