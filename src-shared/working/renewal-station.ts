// One queue with exponential service and arrivals that are not Poisson.
import { renewalStationOf } from '../solver/open/renewal-station.js'
import { renewalQueue } from '../solver/open/renewal.js'
import type { Case } from './case.js'
import { equation, frac, num, perSecond, seconds, tex } from './notation.js'

const TRANSFORM = 'A(s) is the Laplace transform of the gaps between arrivals'

export function renewalFormulas(work: Case): { note: string; lines: string[] } | undefined {
  const found = renewalStationOf(work.network)
  if (!found) return undefined
  const { k, station, mix, exponent } = found
  const { lossProbability, throughput, waitProbability, waitingTime } = work.figures(k)
  if (station.capacity < Infinity) {
    const terms = tex`\sum_{j ≤ m} \prod_{i ≤ j} ${frac('(m - i + 1) · (1 - A(i/S))', 'i · A(i/S)')}`
    return {
      note: `Takács’s loss formula. ${TRANSFORM}, and B the probability of finding every server busy.`,
      lines: [
        equation('B', tex`\left(${terms}\right)^{-1}`, num(lossProbability)),
        equation(
          'X',
          'λ · (1 - B)',
          `${num(mix.rate)} · (1 - ${num(lossProbability)})`,
          perSecond(throughput),
        ),
      ],
    }
  }
  const { root, decay } = renewalQueue(exponent, station.servers, mix.load)
  return {
    note: `${TRANSFORM}. The queue that an arrival finds is geometric, with the ratio σ. Takács’s formula gives C, the probability of waiting, which for one server is σ.`,
    lines: [
      equation('σ', 'A(m · (1 - σ)/S)', num(root)),
      equation('C', num(waitProbability)),
      equation(
        'W',
        frac('C · S', 'm · (1 - σ)'),
        frac(`${num(waitProbability)} · ${num(mix.service)}`, num(decay)),
        seconds(waitingTime),
      ),
    ],
  }
}
