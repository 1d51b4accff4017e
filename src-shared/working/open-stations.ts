// Each station of an open network, by its own formula.
import { nameOf } from '../model/lookup.js'
import { kendallName } from '../network/kendall.js'
import { isMarkovian, mixAt, serviceScv, type Mix } from '../network/mix.js'
import { isShared, isSingleServer } from '../network/station.js'
import type { StationEstimate } from '../solver/open/decomposition.js'
import { exactStations, formulaFor, type StationFormula } from '../solver/open/exactness.js'
import { RENEWAL_FORMULA } from '../solver/methods.js'
import type { Case } from './case.js'
import { equation, frac, num, perSecond, seconds, tex, type Step } from './notation.js'
import { renewalFormulas } from './renewal-station.js'

interface Formulas {
  note: string
  lines: string[]
}

const offered = ({ rate, service, load }: Mix) =>
  equation('a', 'λ · S', `${num(rate)} · ${num(service)}`, num(load))

function finiteQueue(work: Case, k: number, mix: Mix): Formulas {
  const station = work.network.stations[k]
  const { idleProbability, lossProbability = 0, throughput, jobs, waitingJobs, waitingTime } = work.figures(k)
  const [a, K] = [num(mix.load), station.capacity]
  const weight = station.speedups ? tex`\prod a/α(i)` : tex`\prod a/\min(i, m)`
  const empty = !isSingleServer(station)
    ? [frac('1', tex`\sum_{n ≤ K} ${weight}`)]
    : mix.load === 1
      ? [frac('1', 'K + 1'), frac('1', `${K} + 1`)]
      : [frac('1 - a', '1 - a^{K+1}'), frac(`1 - ${a}`, `1 - (${a})^{${K + 1}}`)]
  return {
    note: 'A birth-death process. Each product runs over i from 1 to the number of jobs. An arrival that finds K jobs is lost.',
    lines: [
      offered(mix),
      equation('P(0)', ...empty, num(idleProbability)),
      equation('P(K)', isSingleServer(station) ? 'P(0) · a^{K}' : `P(0) · ${weight}`, num(lossProbability)),
      equation(
        'X',
        'λ · (1 - P(K))',
        `${num(mix.rate)} · (1 - ${num(lossProbability)})`,
        perSecond(throughput),
      ),
      equation('Q', tex`\sum n · P(n)`, num(jobs)),
      equation(
        'W',
        frac(tex`\sum_{n > m} (n - m) · P(n)`, 'X'),
        frac(num(waitingJobs), num(throughput)),
        seconds(waitingTime),
      ),
    ],
  }
}

function loadDependent(work: Case, k: number, mix: Mix): Formulas {
  const { idleProbability, jobs } = work.figures(k)
  return {
    note: 'A birth-death process, in which α(i) is the speed-up with i jobs present.',
    lines: [
      offered(mix),
      equation('P(0)', frac('1', tex`\sum_{n} \prod_{i ≤ n} a/α(i)`), num(idleProbability)),
      equation('Q', tex`\sum n · P(n)`, num(jobs)),
    ],
  }
}

function pool(work: Case, k: number, mix: Mix): Formulas {
  const { servers } = work.network.stations[k]
  const { idleProbability, waitProbability, waitingTime } = work.figures(k)
  const queued = frac('a^{m}', 'm! · (1 - U)')
  return {
    note: 'Erlang’s C formula gives the chance of finding every server busy.',
    lines: [
      offered(mix),
      equation(
        'P(0)',
        tex`\left(\sum_{n < m} ${frac('a^{n}', 'n!')} + ${queued}\right)^{-1}`,
        num(idleProbability),
      ),
      equation('C', `P(0) · ${queued}`, num(waitProbability)),
      equation(
        'W',
        frac('C · S', 'm - a'),
        frac(`${num(waitProbability)} · ${num(mix.service)}`, `${servers} - ${num(mix.load)}`),
        seconds(waitingTime),
      ),
    ],
  }
}

function generalQueue(work: Case, k: number, mix: Mix): Formulas {
  const { utilization, waitingTime, waitingTimeVariance } = work.figures(k)
  const [U, scv] = [num(utilization), num(serviceScv(mix))]
  const square = tex`2 · W^{2} + ${frac('λ · E[S^{3}]', '3 · (1 - U)')}`
  const { discipline } = work.network.stations[k]
  const ordered =
    discipline === 'fcfs'
      ? square
      : tex`\left(${square}\right) / (1 - U${discipline === 'random' ? '/2' : ''})`
  return {
    note: 'The Pollaczek-Khinchine formula, in which c² is the squared coefficient of variation of the service time.',
    lines: [
      equation(
        'W',
        frac('U · S · (1 + c^{2})', '2 · (1 - U)'),
        frac(`${U} · ${num(mix.service)} · (1 + ${scv})`, `2 · (1 - ${U})`),
        seconds(waitingTime),
      ),
      ...(waitingTimeVariance === undefined
        ? []
        : [
            equation(tex`\text{Var}(W)`, `${ordered} - W^{2}`, tex`${num(waitingTimeVariance)}\text{ s}^{2}`),
          ]),
    ],
  }
}

function decomposed(
  work: Case,
  k: number,
  { mix, arrivals, variability, peakedness, stalled }: StationEstimate,
): Formulas {
  const { lossProbability, waitingTime } = work.figures(k)
  const isFinite = work.network.stations[k].capacity < Infinity
  const queued = (waitingTime ?? 0) - stalled
  return {
    note: [
      'An approximation: the wait of the same queue with exponential times, whose servers are found busy as often as arrivals with the peakedness z would find them.',
      'It is scaled by a factor v, which is the mean of the two c², adjusted for the load, sharing and routing.',
      arrivals.feedback > 0 &&
        'A job comes back near-immediately with the probability p, and such visits count as one service.',
      isFinite && 'The waiting room counts as about v times smaller.',
    ]
      .filter(Boolean)
      .join(' '),
    lines: [
      offered(mix),
      tex`c_{a}^{2} ≈ ${num(arrivals.scv)},\quad c_{s}^{2} = ${num(serviceScv(mix))},\quad z ≈ ${num(peakedness)},\quad v ≈ ${num(variability)}`,
      ...(arrivals.feedback > 0 ? [tex`p ≈ ${num(arrivals.feedback)}`] : []),
      ...(isFinite ? [tex`P(\text{loss}) ≈ ${num(lossProbability)}`] : []),
      tex`W ≈ v · W_{\text{exponential}}${stalled ? tex` + \text{time blocked}` : ''} = ${num(variability)} · ${num(variability && queued / variability)}${stalled ? ` + ${num(stalled)}` : ''} = ${seconds(waitingTime)}`,
    ],
  }
}

function residence(work: Case, k: number, c: number, mix: Mix): string {
  const { service } = work.network.workloads[c]
  const { residenceTime, visits } = work.ofClass(k, c)
  const { waitingTime } = work.figures(k)
  const { survivors, stations = [] } = work.output.solution ?? {}
  const count = survivors?.[c]?.visits[k] ?? visits
  const sides =
    isShared(work.network.stations[k]) && mix.service > 0 && service[k] > 0
      ? [
          `D · ${frac('Q', 'X · S')}`,
          `${num(count * service[k])} · ${num(stations[k].responseTimes[c] / service[k])}`,
        ]
      : [
          'V · (S + W)',
          `${num(count)} · (${num(service[k])} + ${num(service[k] > 0 ? waitingTime : stations[k].responseTimes[c])})`,
        ]
  return equation(work.symbol('R', k, c), ...sides, seconds(residenceTime))
}

const WRITERS: Record<StationFormula, typeof pool> = {
  // A delay gets here only if jobs are blocked at it, and then it is decomposed.
  delay: pool,
  finite: finiteQueue,
  loadDependent,
  pool,
  general: generalQueue,
}

export function openStationSteps(work: Case): Step[] {
  const { network, output } = work
  const isExact = exactStations(network)
  const simple: Step = {
    title: 'Residence times',
    note: 'A single server stretches each demand by 1/(1 − U). Nobody waits at a delay.',
    lines: [],
  }
  const others = work.stations.flatMap((k): Step[] => {
    const station = network.stations[k]
    const state = output.decomposition?.states[k]
    const mix =
      state?.mix ?? mixAt(network, k, (c) => network.workloads[c].load * network.workloads[c].visits[k])
    const isPlain =
      isExact[k] && isSingleServer(station) && station.capacity === Infinity && isMarkovian(station, mix)
    if (isPlain || (station.isDelay && !state?.stalled)) {
      for (const c of work.visitors(k)) {
        const { demand, residenceTime } = work.ofClass(k, c)
        const sides = isPlain
          ? [frac('D', '1 - U'), frac(num(demand), `1 - ${num(work.figures(k).utilization)}`)]
          : ['D']
        simple.lines.push(work.line(k, c, equation(work.symbol('R', k, c), ...sides, seconds(residenceTime))))
      }
      return []
    }
    const write = WRITERS[formulaFor(station, mix) ?? 'general']
    const renewal = output.result.method === RENEWAL_FORMULA ? renewalFormulas(work) : undefined
    const { note, lines } =
      renewal ?? (state && !isExact[k] ? decomposed(work, k, state) : write(work, k, mix))
    const residences = work.visitors(k).map((c) => work.line(undefined, c, residence(work, k, c, mix)))
    return [
      {
        title: `${nameOf(station.node)}: ${kendallName(network.model, station.node)}`,
        note,
        lines: [...lines.map((formula) => ({ tex: formula })), ...residences],
      },
    ]
  })
  return [simple, ...others]
}
