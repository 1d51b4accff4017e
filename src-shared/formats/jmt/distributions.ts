// JSIM's distributions as Sojourn's shapes, and back.
import { formatNumber } from '../../base/display.js'
import { solveLinear } from '../../base/linear.js'
import { el, type Child } from '../../base/markup.js'
import type { Service, Shape } from '../../model/schema.js'
import { branchesOf, isConstant, isExponential, logMomentsOf, scvOf } from '../../network/moments.js'
import type { XmlNode } from '../xml.js'
import { numberNamed, partNamed, partsOf, typeOf, valueOf } from './parameters.js'

/** `isLossy` if only the mean and the variability are kept; `remark` if they are not those that the file states. */
type Reading = Service & { mean: number; isLossy?: boolean; remark?: string }

const twoMoments = (mean: number, variance: number): Reading => ({
  mean,
  distribution: 'general',
  scv: variance / mean ** 2,
  isLossy: true,
})

function coxian(phaseMeans: number[], goOn: number[]): Reading {
  const mean = phaseMeans.reduceRight((rest, phase, at) => phase + (goOn[at] ?? 0) * rest, 0)
  return { mean, distribution: 'coxian', phaseMeans, continue: goOn }
}

/** Stirling's series, after stepping up to where it is good to 1e-13. */
function gamma(x: number): number {
  if (x < 20) return gamma(x + 1) / x
  return (
    Math.sqrt((2 * Math.PI) / x) *
    (x / Math.E) ** x *
    Math.exp(1 / (12 * x) - 1 / (360 * x ** 3) + 1 / (1260 * x ** 5))
  )
}

/**
 * JMT draws again when a value is negative. With z = μ/σ and h = φ(z)/Φ(z), what is left has the mean μ + σh
 * and the variance σ²(1 − zh − h²). Φ(z)/φ(z) = 1/(2φ(z)) + z + z³/3 + z⁵/(3·5) + …
 */
function truncatedNormal(mu: number, sigma: number): Reading | undefined {
  const z = mu / sigma
  // Above 9 the cut is below rounding; below −4 the series cancels, and hardly a draw is positive.
  if (sigma === 0 || z > 9) return twoMoments(mu, sigma ** 2)
  if (sigma < 0 || z < -4) return undefined
  let ratio = Math.sqrt(Math.PI / 2) * Math.exp(z ** 2 / 2)
  for (let term = z, n = 3; Math.abs(term) > 1e-17; n += 2) {
    ratio += term
    term *= z ** 2 / n
  }
  const h = 1 / ratio
  const reading = twoMoments(mu + sigma * h, sigma ** 2 * (1 - z * h - h ** 2))
  const [stated, drawn] = [mu, reading.mean].map((value) => formatNumber(value))
  return stated === drawn
    ? reading
    : { ...reading, remark: `JMT redraws negative values, so the mean is ${drawn} s, not ${stated} s.` }
}

/** Any two exponential branches are a Coxian that starts with the faster. */
function hyperexponential(p: number, first: number, second: number): Reading {
  const mean = p / first + (1 - p) / second
  if (Math.abs(p / first - mean / 2) < 1e-12 * mean) return { mean, distribution: 'hyperexponential', p }
  const [fast, slow, slowChance] = first > second ? [first, second, 1 - p] : [second, first, p]
  return coxian([1 / fast, 1 / slow], [slowChance * (1 - slow / fast)])
}

const MAX_PHASES = 100

function phaseType(parameters: XmlNode): Reading | undefined {
  const vectors = (name: string) =>
    partsOf(partNamed(parameters, name)).map((row) =>
      partsOf(row).map((entry) => entry.number(valueOf(entry) ?? '')),
    )
  const [[start = []], rates] = [vectors('alpha'), vectors('T')]
  if (
    !start.length ||
    start.length > MAX_PHASES ||
    [rates, ...rates].some(({ length }) => length !== start.length)
  )
    return undefined
  if (start[0] === 1 && rates.every((row, i) => row.every((rate, j) => !rate || j === i || j === i + 1)))
    return coxian(
      rates.map((row, i) => -1 / row[i]),
      rates.slice(0, -1).map((row, i) => -row[i + 1] / row[i]),
    )
  const remaining = (costs: Float64Array) =>
    solveLinear(
      rates.map((row) => Float64Array.from(row, (rate) => -rate)),
      costs,
    )
  const means = remaining(new Float64Array(start.length).fill(1))
  const [mean, halfSquare] = [means, remaining(means.slice())].map((values) =>
    start.reduce((sum, chance, i) => sum + chance * values[i], 0),
  )
  return twoMoments(mean, 2 * halfSquare - mean ** 2)
}

const READERS: Record<string, (get: (name: string) => number, parameters: XmlNode) => Reading | undefined> = {
  Exponential: (get) => ({ mean: 1 / get('lambda') }),
  Deterministic: (get) => ({ mean: get('t'), distribution: 'deterministic' }),
  Erlang: (get) => ({ mean: get('r') / get('alpha'), distribution: 'erlang', phases: get('r') }),
  HyperExp: (get) => hyperexponential(get('p'), get('lambda1'), get('lambda2')),
  Coxian: (get) => coxian([1 / get('lambda0'), 1 / get('lambda1')], [1 - get('phi0')]),
  Lognormal: (get) => ({
    mean: Math.exp(get('mu') + get('sigma') ** 2 / 2),
    distribution: 'lognormal',
    scv: Math.expm1(get('sigma') ** 2),
  }),
  Gamma: (get) => twoMoments(get('alpha') * get('beta'), get('alpha') * get('beta') ** 2),
  Uniform: (get) => twoMoments((get('min') + get('max')) / 2, (get('max') - get('min')) ** 2 / 12),
  Normal: (get) => truncatedNormal(get('mean'), get('standardDeviation')),
  Pareto(get) {
    const [alpha, k] = [get('alpha'), get('k')]
    return alpha > 2
      ? twoMoments((alpha * k) / (alpha - 1), (alpha * k * k) / ((alpha - 1) ** 2 * (alpha - 2)))
      : undefined
  },
  Weibull(get) {
    if (!(get('r') > 0)) return undefined
    const [first, second] = [1, 2].map((order) => get('alpha') ** order * gamma(1 + order / get('r')))
    return twoMoments(first, Math.max(0, second - first ** 2))
  },
  PhaseType: (_, parameters) => phaseType(parameters),
}

/** `service` is absent if it has no counterpart. `name` is the distribution's or the strategy's. */
export interface TimeReading {
  name: string
  service?: Service & { mean: number }
  isLossy?: boolean
  remark?: string
}

export function readTime(strategy: XmlNode): TimeReading {
  if (typeOf(strategy) === 'ZeroServiceTimeStrategy') return { name: 'zero', service: { mean: 0 } }
  const [distribution, parameters] = [partsOf(strategy).at(0), partsOf(strategy).at(1)]
  if (!['ServiceTimeStrategy', 'Reneging'].includes(typeOf(strategy)) || !parameters)
    return { name: typeOf(strategy).replace('Strategy', '') }
  return readDistribution(distribution, parameters)
}

export function readDistribution(distribution: XmlNode | undefined, parameters: XmlNode): TimeReading {
  const name = typeOf(distribution).replace(/Distr$/, '')
  const reading = Object.hasOwn(READERS, name)
    ? READERS[name]((key) => numberNamed(parameters, key), parameters)
    : undefined
  if (!reading) return { name }
  const { isLossy, remark, ...service } = reading
  const numbers = Object.values(service)
    .flat()
    .filter((value) => typeof value === 'number')
  if (!numbers.every((value) => Number.isFinite(value) && value >= 0))
    throw parameters.fault(`gives no ${name} distribution with a finite mean.`)
  return { name, service, isLossy, remark }
}

export const part = (classPath: string, name: string, ...content: Child[]) =>
  el('subParameter', { classPath, name }, content)
export const list = (classPath: string, name: string, ...content: Child[]) =>
  el('subParameter', { array: 'true', classPath, name }, content)
export const scalar = (type: string, name: string, value: number | string) =>
  part(`java.lang.${type}`, name, el('value', {}, String(value)))

export const STRATEGIES = 'jmt.engine.NetStrategies'

function distributionOf(
  shape: Shape | undefined,
  mean: number,
): [type: string, name: string, parameters: Child] {
  const doubles = (values: Record<string, number>) =>
    Object.entries(values).map(([name, value]) => scalar('Double', name, value))
  const { distribution, phases = 1, p = 0.5 } = shape ?? {}
  const scv = scvOf(shape)
  if (isExponential(shape)) return ['Exponential', 'Exponential', doubles({ lambda: 1 / mean })]
  if (isConstant(shape)) return ['DeterministicDistr', 'Deterministic', doubles({ t: mean })]
  if (distribution === 'erlang')
    return ['Erlang', 'Erlang', [doubles({ alpha: phases / mean }), scalar('Long', 'r', phases)]]
  if (distribution === 'hyperexponential')
    return [
      'HyperExp',
      'Hyperexponential',
      doubles({ p, lambda1: (2 * p) / mean, lambda2: (2 * (1 - p)) / mean }),
    ]
  const { centre, spread } = logMomentsOf(mean, scv)
  if (distribution === 'lognormal') return ['Lognormal', 'Lognormal', doubles({ mu: centre, sigma: spread })]
  const { means, goOn } = branchesOf(shape, mean)?.[0] ?? {}
  if (!means || !goOn) return ['GammaDistr', 'Gamma', doubles({ alpha: 1 / scv, beta: mean * scv })]
  if (means.length === 2)
    return [
      'CoxianDistr',
      'Coxian',
      doubles({ lambda0: 1 / means[0], lambda1: 1 / means[1], phi0: 1 - goOn[0] }),
    ]
  const vector = (entryAt: (j: number) => number) =>
    list(
      'java.lang.Object',
      'vector',
      means.map((_, j) => scalar('Double', 'entry', entryAt(j))),
    )
  const rows = means.map((own, i) => vector((j) => (j === i ? -1 / own : j === i + 1 ? goOn[i] / own : 0)))
  return [
    'PhaseTypeDistr',
    'Phase-Type',
    [
      list(
        'java.lang.Object',
        'alpha',
        vector((j) => Number(j === 0)),
      ),
      list('java.lang.Object', 'T', rows),
    ],
  ]
}

/** Without a mean, it is the empty strategy of a class that a source does not make. */
export function writeTime(shape: Shape | undefined, mean: number | undefined): Child {
  const strategy = (name: string, ...content: Child[]) =>
    part(`${STRATEGIES}.ServiceStrategies.${name}`, name, content)
  if (mean === undefined) return strategy('ServiceTimeStrategy', el('value', {}, 'null'))
  if (mean === 0) return strategy('ZeroServiceTimeStrategy')
  return strategy('ServiceTimeStrategy', writeDistribution(shape, mean))
}

export function writeDistribution(shape: Shape | undefined, mean: number): Child {
  const [type, name, parameters] = distributionOf(shape, mean)
  const parameterType = `${type === 'DeterministicDistr' || type === 'GammaDistr' ? type : type.replace(/Distr$/, '')}Par`
  return [
    part(`jmt.engine.random.${type}`, name),
    part(`jmt.engine.random.${parameterType}`, 'distrPar', parameters),
  ]
}
