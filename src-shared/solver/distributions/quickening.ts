// The wait of a served job in a queue from which others abandon. With i jobs still ahead it moves up at the rate
// mμ + iθ, and given that it outlasts its own patience, each step is quicker by θ more.
import { complex, damped, plus, times, type Complex } from './complex.js'
import type { OfKind } from './kinds.js'

/** In any order, the steps are a linear birth process, so the number done by t is negative binomial. */
export function quickeningTail({ rate, gain, beyond }: OfKind<'quickening'>, t: number): number {
  // P(T > t) = Σ beyond[i]·e^(−rate·t)·Π[j < i] (rate/gain + j)·(1 − e^(−gain·t))/(j + 1)
  const growth = -Math.expm1(-gain * t)
  let [tail, logTerm] = [0, -rate * t]
  for (let i = 0; i < beyond.length; i++) {
    if (logTerm > -700) tail += beyond[i] * Math.exp(logTerm)
    logTerm += Math.log(((rate / gain + i) * growth) / (i + 1))
  }
  return tail
}

export function quickeningTransform({ rate, gain, beyond }: OfKind<'quickening'>, s: Complex): Complex {
  let [sum, passed] = [complex(1 - beyond[0]), complex(1)]
  for (let i = 0; i < beyond.length && Math.abs(passed.re) + Math.abs(passed.im) > 1e-100; i++) {
    passed = times(passed, damped(1 / (rate + i * gain), s))
    sum = plus(sum, beyond[i] - (beyond[i + 1] ?? 0), passed)
  }
  return sum
}
