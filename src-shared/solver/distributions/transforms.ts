// The Laplace transform of each kind of distribution.
import { logMomentsOf, type Branch } from '../../network/moments.js'
import {
  affine,
  complex,
  damped,
  exp,
  expExcess,
  log1p,
  logExcess,
  over,
  plus,
  shrunk,
  sqrt,
  times,
  type Complex,
} from './complex.js'
import type { Transform } from './inversion.js'
import { leastOf, type OfKind, type TimeDistribution } from './kinds.js'
import { quickeningTransform } from './quickening.js'
import { reducedTransform } from './reduction.js'
import { sharedSpectrum } from './shared-times.js'

const ONE = complex(1)

function weighted(parts: { chance: number; transform: Transform }[]): Transform {
  return (s) => {
    let re = 0
    let im = 0
    for (const { chance, transform } of parts) {
      const value = transform(s)
      re += chance * value.re
      im += chance * value.im
    }
    return complex(re, im)
  }
}

/**
 * E[g(sX)] for a lognormal X, by the trapezoidal rule. The path of integration is turned against the angle of s,
 * so that e^(−sX) decays where it would oscillate.
 */
function overLognormal({ mean, scv }: OfKind<'lognormal'>, g: Transform, reach: number): Transform {
  const { centre, spread } = logMomentsOf(mean, scv)
  const step = Math.min(0.3, 0.25 / spread)
  const nodes = Array.from({ length: Math.ceil((17 + reach * spread) / step) }, (_, at) => {
    const z = at * step - 8.5
    return {
      time: Math.exp(centre + spread * z),
      weight: (step * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI),
    }
  })
  return (s) => {
    const turn = Math.min(2, Math.atan2(s.im, s.re) / spread)
    const turned = times(s, exp(-turn * spread, complex(0, 1)))
    const advance = exp(turn * step, complex(0, 1))
    // The density at z − iδ is that at z times e^(δ²/2 + iδz).
    let [sum, phase] = [complex(0), exp(turn, complex(turn / 2, -8.5))]
    for (const { time, weight } of nodes) {
      sum = plus(sum, weight, times(phase, g(affine(0, time, turned))))
      phase = times(phase, advance)
    }
    return sum
  }
}

function phasesTransform({ means, goOn }: Branch, s: Complex): Complex {
  let rest = ONE
  for (let i = means.length - 1; i >= 0; i--) {
    const next = goOn.at(i) ?? 0
    rest = shrunk(times(damped(means[i], s), affine(1 - next, next, rest)))
  }
  return rest
}

function phasesExcess({ means, goOn }: Branch, s: Complex): Complex {
  let [rest, mean] = [complex(0), 0]
  for (let i = means.length - 1; i >= 0; i--) {
    const next = goOn.at(i) ?? 0
    mean = means[i] + next * mean
    rest = times(damped(means[i], s), affine(means[i] * mean, next, rest))
  }
  return times(times(s, s), rest)
}

const overBranches = (branches: Branch[], of: (branch: Branch, s: Complex) => Complex) =>
  weighted(branches.map((branch) => ({ chance: branch.chance, transform: (s) => of(branch, s) })))

/** E[e^(−sX) − 1 + sX] of a service time, worked out so that nothing cancels as s nears 0. */
function excessOf(time: TimeDistribution): Transform {
  const { mean } = time
  switch (time.kind) {
    case 'constant':
      return (s) => expExcess(affine(0, mean, s))
    case 'exponential':
      return (s) => times(affine(0, mean * mean, times(s, s)), damped(mean, s))
    case 'gamma':
      return (s) => {
        const phase = affine(0, mean * time.scv, s)
        return plus(expExcess(affine(0, 1 / time.scv, log1p(phase))), 1 / time.scv, logExcess(phase))
      }
    case 'lognormal':
      return overLognormal(time, expExcess, 2)
    case 'phases':
      return overBranches(time.branches, phasesExcess)
    case 'mixture':
      return weighted(time.choices.map((each) => ({ chance: each.chance, transform: excessOf(each.time) })))
    default:
      throw new Error(`"${time.kind}" is not a service time.`)
  }
}

/** 1 − f(s) = (1 − z)·Σ P(more than j steps)·zʲ, where z is the transform of one step. */
function stepsTransform({ rate, beyond, ratio }: OfKind<'steps'>, s: Complex): Complex {
  const z = damped(1 / rate, s)
  const notZ = times(affine(0, 1 / rate, s), z)
  let { re, im } = over(complex(beyond[beyond.length - 1]), affine(1 - ratio, ratio, notZ))
  for (let j = beyond.length - 2; j >= 0; j--) {
    const real = beyond[j] + re * z.re - im * z.im
    im = re * z.im + im * z.re
    re = real
  }
  return affine(1, -1, times(notZ, complex(re, im)))
}

/** Kendall: 2/(1 + ρ + x + √((1 + ρ + x)² − 4ρ)), where x is s × the service time. */
function busyTransform({ mean, load }: OfKind<'busyPeriod'>, s: Complex): Complex {
  const [service, above] = [mean * (1 - load), (1 + Math.sqrt(load)) ** 2]
  const root = times(sqrt(affine((1 - load) ** 2 / above, service, s)), sqrt(affine(above, service, s)))
  return over(complex(2), plus(affine(1 + load, service, s), 1, root))
}

function product(transforms: Transform[]): Transform {
  return (s) => {
    let re = 1
    let im = 0
    for (const transform of transforms) {
      const value = transform(s)
      const real = re * value.re - im * value.im
      im = re * value.im + im * value.re
      re = real
      if (Math.abs(re) + Math.abs(im) < 1e-100) return complex(0)
    }
    return complex(re, im)
  }
}

function delayed(transform: Transform, delay: number): Transform {
  return delay > 0 ? (s) => times(exp(-delay, s), transform(s)) : transform
}

/** Of the time beyond its least value. */
export function transformOf(time: TimeDistribution): Transform {
  const { mean } = time
  switch (time.kind) {
    case 'constant':
      return () => ONE
    case 'exponential':
      return (s) => damped(mean, s)
    case 'gamma':
    case 'fitted':
      return (s) => exp(-1 / time.scv, log1p(affine(0, mean * time.scv, s)))
    case 'lognormal':
      return overLognormal(time, (x) => exp(-1, x), 0)
    case 'phases':
      return overBranches(time.branches, phasesTransform)
    case 'wait':
      return (s) => affine(1 - time.waitProbability, time.waitProbability, damped(time.wait, s))
    case 'pool': {
      const { service, waitProbability, wait } = time
      return (s) => times(damped(service, s), affine(1 - waitProbability, waitProbability, damped(wait, s)))
    }
    case 'steps':
      return (s) => stepsTransform(time, s)
    case 'quickening':
      return (s) => quickeningTransform(time, s)
    case 'mg1Wait': {
      // Pollaczek and Khinchine: (1 − ρ)/(1 − ρ + λ·E[e^(−sX) − 1 + sX]/s).
      const [excess, weight] = [excessOf(time.service), time.load / time.service.mean / (1 - time.load)]
      return (s) => damped(weight, over(excess(s), s))
    }
    case 'busyPeriod':
      return (s) => busyTransform(time, s)
    case 'shared':
      return weighted(
        sharedSpectrum(time.load).map(({ chance, rate }) => ({
          chance,
          transform: (s) => damped(mean / rate, s),
        })),
      )
    case 'sum':
      return product(time.terms.map(transformOf))
    case 'mixture': {
      const least = leastOf(time)
      return weighted(
        time.choices.map((each) => ({
          chance: each.chance,
          transform: delayed(transformOf(each.time), leastOf(each.time) - least),
        })),
      )
    }
    case 'routed': {
      const reduced = reducedTransform(time.reduction, time.visits.map(transformOf))
      const completing = reduced(complex(0)).re
      return (s) => affine(0, 1 / completing, reduced(affine(0, time.scale, s)))
    }
    case 'smoothed':
      return transformOf(time.time)
  }
}

/** Roughly, the complex multiplications in one value of the transform. */
function transformWork(time: TimeDistribution): number {
  switch (time.kind) {
    case 'lognormal':
    case 'shared':
      return 400
    case 'phases':
      return time.branches.reduce((sum, { means }) => sum + means.length, 0)
    case 'steps':
      return 2 + time.beyond.length / 4
    case 'quickening':
      return 2 + 4 * time.beyond.length
    case 'mg1Wait':
      return transformWork(time.service)
    case 'sum':
      return time.terms.reduce((sum, term) => sum + transformWork(term), 0)
    case 'mixture':
      return time.choices.reduce((sum, each) => sum + transformWork(each.time), 0)
    case 'exponential':
      return 1
    default:
      return 3
  }
}

/** Constant service times put corners into a wait, which take many more terms. */
const hasCorners = (time: TimeDistribution) =>
  time.kind === 'mg1Wait' &&
  (time.service.kind === 'constant' ||
    (time.service.kind === 'mixture' && time.service.choices.some((each) => each.time.kind === 'constant')))

/** The same for one term of an inversion. It is 0 where none is needed. */
export function workOf(time: TimeDistribution): number {
  switch (time.kind) {
    case 'mixture':
      return time.choices.reduce((sum, each) => sum + workOf(each.time), 0)
    case 'sum':
      if (time.terms.length === 1) return workOf(time.terms[0])
      return transformWork(time) * (time.terms.some(hasCorners) ? 10 : 1)
    case 'mg1Wait':
      return time.service.kind === 'constant' ? 0 : transformWork(time) * (hasCorners(time) ? 10 : 1)
    case 'shared':
      return 10
    case 'gamma':
    case 'phases':
    case 'busyPeriod':
      return transformWork(time)
    default:
      return 0
  }
}
