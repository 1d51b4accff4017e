// Seeded random numbers (Doty-Humphrey's sfc32), and times of each shape drawn from them.
import type { Shape } from '../../model/schema.js'
import { branchesOf, isConstant, isExponential, logMomentsOf, scvOf } from '../../network/moments.js'

export class Random {
  private readonly state: Int32Array

  /** Each key gives numbers that are independent of any other's. */
  constructor(key: string) {
    this.state = Int32Array.of(0, 0, 0, 1)
    for (let at = 0; at < key.length; at++) {
      this.state[at % 3] ^= Math.imul(key.charCodeAt(at), 0x9e3779b9)
      this.uniform()
    }
    for (let round = 0; round < 20; round++) this.uniform()
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    const { state } = this
    const bits = (state[0] + state[1] + state[3]++) | 0
    state[0] = state[1] ^ (state[1] >>> 9)
    state[1] = state[2] + (state[2] << 3)
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + bits
    return ((bits >>> 0) + 0.5) / 2 ** 32
  }

  exponential(): number {
    return -Math.log(this.uniform())
  }

  normal(): number {
    return Math.sqrt(2 * this.exponential()) * Math.cos(2 * Math.PI * this.uniform())
  }

  /** Marsaglia and Tsang's method. Its mean is `order`. */
  gamma(order: number): number {
    if (order < 1) return this.gamma(order + 1) * this.uniform() ** (1 / order)
    const d = order - 1 / 3
    for (;;) {
      const z = this.normal()
      const v = (1 + z / Math.sqrt(9 * d)) ** 3
      if (v > 0 && -this.exponential() < (z * z) / 2 + d * (1 - v + Math.log(v))) return d * v
    }
  }
}

export type Sampler = (random: Random) => number

export const UNIFORM: Sampler = (random) => random.uniform()
const EXPONENTIAL: Sampler = (random) => random.exponential()

/** Draws times with a mean of 1. */
export function samplerOf(shape: Shape | undefined): Sampler {
  if (isExponential(shape)) return EXPONENTIAL
  if (isConstant(shape)) return () => 1
  const scv = scvOf(shape)
  if (shape?.distribution === 'lognormal') {
    const { centre, spread } = logMomentsOf(1, scv)
    return (random) => Math.exp(centre + spread * random.normal())
  }
  const branches = shape?.distribution === 'erlang' ? undefined : branchesOf(shape, 1)
  if (!branches) return (random) => scv * random.gamma(1 / scv)
  return (random) => {
    const { means, goOn } = branches[branches.length > 1 && random.uniform() > branches[0].chance ? 1 : 0]
    let time = means[0] * random.exponential()
    for (let i = 0; i < goOn.length && random.uniform() < goOn[i]; i++)
      time += means[i + 1] * random.exponential()
    return time
  }
}

const DRAWN_AHEAD = 64
const NOT_YET = new Float64Array()

/**
 * The numbers for one purpose, such as one class's service times at one station. Two designs that are run with
 * one seed therefore meet the same arrivals and the same work, which is what makes them comparable.
 */
export class RandomStream {
  private random: Random | undefined
  private values = NOT_YET
  private used = DRAWN_AHEAD

  constructor(
    private readonly key: string,
    private readonly sampler: Sampler,
  ) {}

  next(): number {
    if (this.used === DRAWN_AHEAD) this.refill()
    return this.values[this.used++]
  }

  private refill(): void {
    if (!this.random) {
      this.random = new Random(this.key)
      this.values = new Float64Array(DRAWN_AHEAD)
    }
    const { random, values, sampler } = this
    // The common samplers are called by name, so that they are compiled in line.
    if (sampler === UNIFORM) for (let at = 0; at < DRAWN_AHEAD; at++) values[at] = random.uniform()
    else if (sampler === EXPONENTIAL)
      for (let at = 0; at < DRAWN_AHEAD; at++) values[at] = random.exponential()
    else for (let at = 0; at < DRAWN_AHEAD; at++) values[at] = sampler(random)
    this.used = 0
  }
}
