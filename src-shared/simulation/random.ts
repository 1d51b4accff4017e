// Seeded random numbers (Doty-Humphrey's sfc32), and times of each shape drawn from them.
import { branchesOf, isConstant, isExponential, logMomentsOf, scvOf } from '../model/moments.js'
import type { Shape } from '../model/schema.js'

export class Random {
  private readonly state: Int32Array

  /** Each stream of a seed is independent of the others. */
  constructor(seed: number, stream: number) {
    this.state = Int32Array.of(
      seed % 2 ** 32,
      Math.floor(seed / 2 ** 32),
      Math.imul(stream + 1, 0x9e3779b9),
      1,
    )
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

/** Draws times with a mean of 1. Undefined stands for the exponential, which is common enough to be drawn in line. */
export type Sampler = ((random: Random) => number) | undefined

export function samplerOf(shape: Shape | undefined): Sampler {
  if (isExponential(shape)) return undefined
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
