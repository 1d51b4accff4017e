// How a closed or mixed network's throughputs and residence times come about.
import { isSeparable } from '../network/features.js'
import { isSingleServer } from '../network/station.js'
import { throughputsUpTo } from '../solver/closed/single-class.js'
import { subnetworkOf } from '../solver/closed/subnetwork.js'
import type { Case } from './case.js'
import { added, equation, frac, num, perSecond, seconds, tex, type Line, type Step } from './notation.js'

/** Mean value analysis is written out for this many jobs, and then for the last. */
const FIRST_POPULATIONS = 5

function recursionSteps(work: Case): Step[] {
  const subnetwork = subnetworkOf(work.network)
  const {
    queues,
    delays: [delay],
    populations: [population],
  } = subnetwork
  const throughputs = throughputsUpTo(subnetwork, population)
  const lengths = new Float64Array(queues.length)
  const steps: Step[] = []
  for (let n = 1; n <= population; n++) {
    if (n <= FIRST_POPULATIONS || n === population) {
      const times = queues.map(({ demands }, at) => demands[0] * (1 + lengths[at]))
      const each = (write: (k: number, at: number) => string): Line[] =>
        queues.flatMap(({ k }, at) =>
          work.stations.includes(k) ? [work.line(k, undefined, write(k, at))] : [],
        )
      const lines = [
        ...each((k, at) =>
          equation(
            `${work.symbol('R', k)}(${n})`,
            `D · (1 + Q(${n - 1}))`,
            `${num(queues[at].demands[0])} · (1 + ${num(lengths[at])})`,
            seconds(times[at]),
          ),
        ),
        {
          label: 'System',
          tex: equation(
            `X(${n})`,
            frac('n', tex`Z + \sum R`),
            frac(`${n}`, added([delay, ...times].map(num))),
            perSecond(throughputs[n]),
          ),
        },
        ...each((k, at) =>
          equation(
            `${work.symbol('Q', k)}(${n})`,
            'X · R',
            `${num(throughputs[n])} · ${num(times[at])}`,
            num(throughputs[n] * times[at]),
          ),
        ),
      ]
      const note =
        n === 1
          ? 'A job that arrives at a queue finds there what the network holds with one job fewer.'
          : n > FIRST_POPULATIONS + 1
            ? `After the same steps for each population up to ${n - 1}.`
            : undefined
      steps.push({ title: `Mean value analysis with ${n} ${n === 1 ? 'job' : 'jobs'}`, note, lines })
    }
    for (let at = 0; at < lengths.length; at++)
      lengths[at] = throughputs[n] * queues[at].demands[0] * (1 + lengths[at])
  }
  return steps
}

function residence(work: Case, k: number, c: number): string {
  const station = work.network.stations[k]
  const { demand, residenceTime, visits } = work.ofClass(k, c)
  const [R, time] = [work.symbol('R', k, c), residenceTime ?? 0]
  const stretch = demand && time / demand
  if (residenceTime === null) return tex`${R}\quad\text{(no jobs)}`
  if (station.isDelay && Math.abs(stretch - 1) < 1e-12) return equation(R, 'D', seconds(time))
  if (!isSeparable(work.network) || demand === 0) {
    const service = demand / visits
    // Where jobs are lost, a residence time is that of the jobs that complete, whose visits differ.
    const made = work.output.solution?.survivors?.[c]?.visits[k] ?? visits
    if (station.speedups)
      return `${R} ≈ ${equation('V · T', `${num(made)} · ${num(made && time / made)}`, seconds(time))}`
    const wait = made && Math.max(0, time / made - service)
    return `${R} ≈ ${equation('V · (S + W)', `${num(made)} · (${num(service)} + ${num(wait)})`, seconds(time))}`
  }
  const sides = isSingleServer(station)
    ? ['D · (1 + A)', `${num(demand)} · (1 + ${num(stretch - 1)})`]
    : [
        tex`D · \sum ${frac('(n + 1) · A(n)', station.speedups ? 'α(n + 1)' : tex`\min(n + 1, m)`)}`,
        `${num(demand)} · ${num(stretch)}`,
      ]
  return equation(R, ...sides, seconds(time))
}

export function closedSteps(work: Case): Step[] {
  const { network, output } = work
  const { exact, method } = output.result
  if (exact && network.workloads.length === 1 && subnetworkOf(network).queues.every(isSingleServer))
    return recursionSteps(work)
  const found = exact
    ? `A is the number of jobs that an arrival finds, and A(n) the chance that it finds n. A closed job sees the network without itself, which is solved by ${method.toLowerCase()}.`
    : `How long a visit waits (W) or, with speed-ups, how long it takes (T) is estimated by ${method === 'Linearizer' ? method : `the ${method}`}.`
  const throughputs = work.classes.flatMap((c) => {
    const { isOpen, load, visits } = network.workloads[c]
    if (isOpen || load === 0) return []
    const times = network.stations.flatMap((_, k) =>
      visits[k] > 0 ? [num(work.ofClass(k, c).residenceTime)] : [],
    )
    return [
      work.line(
        undefined,
        c,
        equation(
          work.symbol('X', undefined, c),
          frac('N', tex`\sum R_{k}`),
          frac(num(load), added(times)),
          perSecond(output.solution?.throughputs[c]),
        ),
      ),
    ]
  })
  return [
    { title: 'Residence times', note: found, lines: work.eachVisit((k, c) => residence(work, k, c)) },
    {
      title: 'Throughput',
      note: 'Little’s law over one whole cycle, thinking included.',
      lines: throughputs,
    },
  ]
}
