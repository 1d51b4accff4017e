// How often an arrival finds every server busy, when arrivals are not Poisson.
// Hayward's approximation: a load a with the peakedness z meets m servers as a Poisson load a/z meets m/z.
import type { Station } from '../../network/station.js'

/** As z falls to 0, m/z would grow without limit. */
const MIN_PEAKEDNESS = 1e-3
const MAX_ODDS = 1e200
/** The scales of the two corrections in `peakednessOf`. */
const BURST_LOAD = 0.1
const SMALL_ROOM = 3
/** Beyond this c², a room counts for as much less as the bursts are longer. */
const LONG_BURSTS = 20

/**
 * The variance over the mean of the busy servers, were there no limit to them. Under a large load it is
 * z = 1 + (ca² − 1)·η, where η = ∫P(S > t)²dt / E[S] ≈ 1/(1 + cs), which is exact for constant and exponential times.
 * Two corrections are fitted to simulations of single queues. Under a small load, even the jobs of one burst seldom
 * overlap, so z falls back to 1. And a queue at a few servers carries a burst's effect forward, so z is raised to the
 * power 1 + ρ/m, or less of it where there is little room to queue.
 */
export function peakednessOf(
  { servers, capacity }: Station,
  busy: number,
  arrivalScv: number,
  serviceScv: number,
): number {
  const load = busy * servers
  const overlap = arrivalScv > 1 ? load / (load + BURST_LOAD * (1 + arrivalScv)) : 1
  const peakedness = 1 + (overlap * (arrivalScv - 1)) / (1 + Math.sqrt(serviceScv))
  const room = (capacity - servers) / Math.max(1, arrivalScv / LONG_BURSTS)
  const queuing = 1 - SMALL_ROOM / (room + SMALL_ROOM)
  return Math.max(MIN_PEAKEDNESS, peakedness ** (1 + (queuing * busy) / servers))
}

/**
 * P(fewer than m jobs)/P(m jobs), which is 1/B − 1 for Erlang's B formula. `busy` is the load on each server.
 * With x = m/z and a = busy·x: 1/B(x) = 1 + (x/a)/B(x − 1), down to a fraction f, where 1/B(f) ≈ (1 + 1/a)^f.
 */
export function oddsOfFreeServer(servers: number, busy: number, peakedness: number): number {
  const load = (busy * servers) / peakedness
  let [odds, term, left] = [0, 1, servers / peakedness]
  for (; left >= 1 && odds < MAX_ODDS && term > Number.EPSILON * odds; left--) {
    term *= left / load
    odds += term
  }
  if (left > 0 && left < 1) odds += term * Math.expm1(left * Math.log1p(1 / load))
  return Math.min(MAX_ODDS, odds)
}

/** Erlang's C formula, for a load of up to 1 on each server. */
export const erlangC = (servers: number, busy: number, peakedness = 1) =>
  1 / (1 + (1 - busy) * oddsOfFreeServer(servers, busy, peakedness))
