// How often requests came, from the times of those that were recorded.
import { formatQuantity, plural } from '../../base/display.js'
import { meanOf, sumOf } from '../../base/sums.js'
import type { Request } from './calls.js'

/** A gap of a minute or more that is this many times the long ones is a break between recordings. */
const BREAK = { seconds: 60, times: 50 }
const WITHOUT_EVIDENCE = 1

export interface Arrivals {
  /** What each request stands for, in requests a second. */
  rateOf: (request: Request) => number
  /** How the rate was found. */
  note: string
}

export function arrivalsOf(requests: Request[]): Arrivals {
  const starts = Float64Array.from(requests, ({ root }) => root.from / 1e6).sort()
  const gaps = starts
    .slice(1)
    .map((start, at) => start - starts[at])
    .sort()
  const longest = Math.max(BREAK.seconds, BREAK.times * (gaps.at(Math.floor(0.9 * gaps.length)) ?? 0))
  const kept = gaps.filter((gap) => gap <= longest)
  const length = sumOf(kept)
  if (!(length > 0))
    return {
      rateOf: () => WITHOUT_EVIDENCE / requests.length,
      note: `${requests.length > 1 ? 'The requests all begin at one moment, which' : 'One request'} says nothing of the rate, so it is set to ${WITHOUT_EVIDENCE}/s. Correct it.`,
    }
  const weightOf = ({ sampling }: Request) => (typeof sampling === 'number' ? 1 / sampling : 1)
  const recordedRate = kept.length / length
  const weight = meanOf(requests.map(weightOf))
  const breaks = gaps.length - kept.length
  const limited = requests.filter((request) => request.sampling === 'rate-limited').length
  const sampling = limited
    ? `A rate limiter chose ${limited < requests.length ? `${limited} of ` : ''}them, and does not say how many it passed over. They count once each`
    : requests.some((request) => request.sampling !== undefined)
      ? `They say that ${formatQuantity(1 / weight, 'fraction', { digits: 3 })} of requests were recorded`
      : 'They do not say how they were sampled, and are taken to be all'
  const [time, rate] = [
    formatQuantity(length, 'time', { digits: 3 }),
    formatQuantity(recordedRate * weight, 'rate', { digits: 3 }),
  ]
  return {
    rateOf: (request) => (recordedRate * weightOf(request)) / requests.length,
    note: `The traces hold ${plural(requests.length, 'request')} in ${time}${breaks ? `, not counting ${plural(breaks, 'long break')}` : ''}. ${sampling}, which makes ${rate}.${limited ? ' The true rate may be far higher, so correct it.' : ''}`,
  }
}
