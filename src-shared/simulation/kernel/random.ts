// Seeded random numbers (Doty-Humphrey's sfc32), and times of each shape drawn from them.
import { meanOf } from '../../base/sums.js'
import type { Shape } from '../../model/schema.js'
import { branchesOf, isConstant, isExponential, logMomentsOf, scvOf } from '../../network/moments.js'

// Marsaglia and Tsang's ziggurat covers exp(−x) with 256 layers of one area A. The lowest holds the tail past TAIL, and
// each width gives the next by exp(−x′) = exp(−x) + A / x.
const TAIL = 7.69711747013105
const AREA = (TAIL + 1) * Math.exp(-TAIL)
const WIDTHS = new Float64Array(257)
WIDTHS.set([TAIL + 1, TAIL])
for (let layer = 1; layer < 255; layer++)
  WIDTHS[layer + 1] = -Math.log(Math.exp(-WIDTHS[layer]) + AREA / WIDTHS[layer])

const DRAWN_AHEAD = 64
const SCRATCH = new Int32Array(DRAWN_AHEAD)

const uniformFrom = (bits: number) => ((bits >>> 0) + 0.5) / 2 ** 32
/** 8 bits choose a layer of the ziggurat, and 24 a point along it. */
const pointFrom = (bits: number) => (((bits >>> 8) + 0.5) / 2 ** 24) * WIDTHS[bits & 255]

export class Random {
  private readonly state = Int32Array.of(0, 0, 0, 1)
  /** Words of 32 bits are made in blocks, so that the state stays in registers. */
  private readonly words = new Int32Array(DRAWN_AHEAD)
  private used = DRAWN_AHEAD

  /** Each key gives numbers that are independent of any other's. */
  constructor(key: string) {
    for (let at = 0; at < key.length; at++) {
      this.state[at % 3] ^= Math.imul(key.charCodeAt(at), 0x9e3779b9)
      this.generate(this.words, 1)
    }
    this.generate(this.words, 20)
  }

  private generate(words: Int32Array, count: number): void {
    const { state } = this
    let a = state[0]
    let b = state[1]
    let c = state[2]
    const counter = state[3]
    for (let at = 0; at < count; at++) {
      const bits = (a + b + counter + at) | 0
      a = b ^ (b >>> 9)
      b = (c + (c << 3)) | 0
      c = (((c << 21) | (c >>> 11)) + bits) | 0
      words[at] = bits
    }
    state[0] = a
    state[1] = b
    state[2] = c
    state[3] = counter + count
  }

  private bits(): number {
    if (this.used === DRAWN_AHEAD) {
      this.generate(this.words, DRAWN_AHEAD)
      this.used = 0
    }
    return this.words[this.used++]
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    return uniformFrom(this.bits())
  }

  fillUniform(values: Float64Array): void {
    const words = SCRATCH
    this.generate(words, values.length)
    for (let at = 0; at < values.length; at++) values[at] = uniformFrom(words[at])
  }

  /** 98 times in 100 the point is plainly under the density. */
  exponential(): number {
    const bits = this.bits()
    const x = pointFrom(bits)
    return x < WIDTHS[(bits & 255) + 1] ? x : this.pastCorner(bits & 255, x)
  }

  fillExponential(values: Float64Array): void {
    const words = SCRATCH
    this.generate(words, values.length)
    for (let at = 0; at < values.length; at++) {
      const layer = words[at] & 255
      const x = pointFrom(words[at])
      if (x < WIDTHS[layer + 1]) values[at] = x
      else values[at] = this.pastCorner(layer, x)
    }
  }

  private pastCorner(layer: number, x: number): number {
    if (layer === 0) return TAIL - Math.log(this.uniform())
    const [low, high] = [Math.exp(-WIDTHS[layer]), Math.exp(-WIDTHS[layer + 1])]
    return low + this.uniform() * (high - low) < Math.exp(-x) ? x : this.exponential()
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
  if (shape?.values) {
    const mean = meanOf(shape.values)
    const values = shape.values.map((value) => value / mean)
    return (random) => values[Math.floor(random.uniform() * values.length)]
  }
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

const NOT_YET = new Float64Array()

/**
 * The numbers for one purpose, such as one class's service times at one station. Two designs that are run with
 * one seed therefore meet the same arrivals and the same work, which is what makes them comparable.
 */
export class RandomStream {
  private random: Random | undefined
  private values = NOT_YET
  private left = 0

  constructor(
    private readonly key: string,
    private readonly sampler: Sampler,
  ) {}

  next(): number {
    if (this.left === 0) this.refill()
    return this.values[--this.left]
  }

  private refill(): void {
    if (!this.random) {
      this.random = new Random(this.key)
      this.values = new Float64Array(DRAWN_AHEAD)
    }
    const { random, values, sampler } = this
    if (sampler === UNIFORM) random.fillUniform(values)
    else if (sampler === EXPONENTIAL) random.fillExponential(values)
    else for (let at = 0; at < DRAWN_AHEAD; at++) values[at] = sampler(random)
    this.left = DRAWN_AHEAD
  }
}

/** Draws an index, by weights that need not sum to 1. */
export function indexSampler(weights: number[]): Sampler {
  const cumulative = Float64Array.from(weights)
  for (let at = 1; at < cumulative.length; at++) cumulative[at] += cumulative[at - 1]
  return (random) => {
    const drawn = random.uniform() * cumulative[cumulative.length - 1]
    return cumulative.findIndex((sum) => sum >= drawn)
  }
}
