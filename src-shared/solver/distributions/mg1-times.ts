// The response-time distribution of an M/G/1 queue served in order of arrival.
import { findRootFrom } from '../../base/roots.js'
import type { Branch } from '../../network/moments.js'
import { affine, complex, invert, over, times, type Complex } from './inversion.js'

/**
 * The Pollaczek-Khinchine transform B(s)·(1−ρ)/(1−ρ + λ·s·U(s)), where U = (mean − (1−B)/s)/s.
 * U has a recursion of its own over the phases, so nothing cancels as the load nears 1.
 */
export function phaseQueueCdf(branches: Branch[], arrivalRate: number, load: number, t: number): number {
  const transform = (s: Complex) => {
    const [service, excess] = [complex(0), complex(0)]
    for (const { chance, means, goOn } of branches) {
      // Written out in parts, since this runs once for each phase, term and trial time.
      let [bRe, bIm, uRe, uIm, mean] = [0, 0, 0, 0, 0]
      for (let i = means.length - 1; i >= 0; i--) {
        const next = i < goOn.length ? goOn[i] : 0
        const size = (1 + means[i] * s.re) ** 2 + (means[i] * s.im) ** 2
        const re = (1 + means[i] * s.re) / size
        const im = (-means[i] * s.im) / size
        mean = means[i] + next * mean
        const b = Math.abs(bRe) + Math.abs(bIm) < 1e-100 ? 1 - next : 1 - next + next * bRe
        bRe = b * re - next * bIm * im
        bIm = b === 0 ? 0 : b * im + next * bIm * re
        const u = means[i] * mean + next * uRe
        uRe = u * re - next * uIm * im
        uIm = u * im + next * uIm * re
      }
      service.re += chance * bRe
      service.im += chance * bIm
      excess.re += chance * uRe
      excess.im += chance * uIm
    }
    return over(service, affine(1, arrivalRate / (1 - load), times(s, excess)))
  }
  return invert(transform, t, Math.max(...branches.map(({ means }) => means.length)))
}

/** Erlang's alternating sum is good to 1e-10 up to this many service times, and the exponential tail from there. */
const SUM_REACH = 10

/** (e^x − 1 − x)/x, without cancellation. */
function expExcess(x: number): number {
  return x < 1e-3 ? (x / 2) * (1 + (x / 3) * (1 + (x / 4) * (1 + x / 5))) : Math.expm1(x) / x - 1
}

export function constantQueueCdf(service: number, load: number, t: number): number {
  if (t < service) return 0
  if (load === 0) return 1
  const wait = t / service - 1
  if (wait > SUM_REACH) {
    const decay = findRootFrom((x) => (x && expExcess(x)) - (1 - load) / load, 1 - load)
    return 1 - ((1 - load) / (decay - (1 - load))) * Math.exp(-decay * wait)
  }
  // Erlang: P(W ≤ w) = (1 − ρ)·Σ (ρ(j − w))ʲ/j!·e^(ρ(w − j)) over j ≤ w, in service times.
  let sum = 0
  for (let j = 0, factorial = 1; j <= wait; factorial *= ++j) {
    sum += ((load * (j - wait)) ** j / factorial) * Math.exp(load * (wait - j))
  }
  return (1 - load) * sum
}
