// The wait in an M/D/1 queue served in order of arrival.
import { findRootFrom } from '../../base/roots.js'

/** Erlang's alternating sum is good to 1e-10 up to this many service times, and the exponential tail from there. */
const SUM_REACH = 10

/** (e^x − 1 − x)/x, without cancellation. */
function expExcess(x: number): number {
  return x < 1e-3 ? (x / 2) * (1 + (x / 3) * (1 + (x / 4) * (1 + x / 5))) : Math.expm1(x) / x - 1
}

/** The chance of waiting for more than `wait` service times. */
export function constantQueueTail(load: number, wait: number): number {
  if (wait > SUM_REACH) {
    const decay = findRootFrom((x) => (x && expExcess(x)) - (1 - load) / load, 1 - load)
    return ((1 - load) / (decay - (1 - load))) * Math.exp(-decay * wait)
  }
  // Over all j, Erlang's terms sum to 1/(1 − ρ). Those past w are positive, so they keep the digits of a small tail.
  if (load < 0.2) {
    let [rest, j] = [0, Math.floor(wait) + 1]
    let logFactorial = 0
    for (let i = 2; i <= j; i++) logFactorial += Math.log(i)
    for (; j < 150; j++, logFactorial += Math.log(j))
      rest += Math.exp(j * Math.log(load * (j - wait)) - logFactorial + load * (wait - j))
    return (1 - load) * rest
  }
  // Erlang: P(W ≤ w) = (1 − ρ)·Σ (ρ(j − w))ʲ/j!·e^(ρ(w − j)) over j ≤ w, in service times.
  let sum = 0
  for (let j = 0, factorial = 1; j <= wait; factorial *= ++j) {
    sum += ((load * (j - wait)) ** j / factorial) * Math.exp(load * (wait - j))
  }
  return 1 - (1 - load) * sum
}
