// The steps that hold in every network: traffic equations, the operational laws and the bounds.
import { nameOf } from '../model/lookup.js'
import { lastingRate } from '../network/station.js'
import { demandTotals } from '../results/bounds.js'
import { carried, flowAt } from '../solver/summary.js'
import { MAX_SHOWN, type Case } from './case.js'
import {
  added,
  equation,
  frac,
  num,
  perSecond,
  seconds,
  symbol,
  tex,
  type Line,
  type Step,
} from './notation.js'

function trafficLines(work: Case, c: number): Line[] {
  const { model, workloads } = work.network
  const { path, visits, id, jobClass } = workloads[c]
  if (!path)
    return work.stations
      .filter((k) => visits[k] > 0)
      .map((k) => work.line(k, c, tex`${work.symbol('V', k, c)} = ${num(visits[k])}\quad\text{(given)}`))
  const { from, to, share, reached } = path.routing
  const ratio = (n: number) => symbol('V', model.nodes[n].id, workloads.length > 1 ? id : undefined)
  const inner = [...model.nodes.keys()].filter(
    (n) => reached[n] && !['source', 'sink'].includes(model.nodes[n].kind),
  )
  return inner.slice(0, 2 * MAX_SHOWN.stations).map((n) => {
    const label = [nameOf(model.nodes[n]), workloads.length > 1 && nameOf(jobClass)]
      .filter(Boolean)
      .join(', ')
    if (path.starts[n] > 0) return { label, tex: tex`${ratio(n)} = 1\quad\text{(the reference)}` }
    const ways = [...share.keys()].filter((r) => to[r] === n && share[r] > 0 && reached[from[r]])
    const terms = (write: (feeder: number) => string) =>
      added(
        ways.map((r) =>
          model.nodes[from[r]].kind === 'source'
            ? num(share[r] * path.starts[from[r]])
            : `${share[r] === 1 ? '' : `${num(share[r])} · `}${write(from[r])}`,
        ),
      )
    return {
      label,
      tex: equation(
        ratio(n),
        terms(ratio),
        terms((feeder) => num(path.visits[feeder])),
        num(path.visits[n]),
      ),
    }
  })
}

export function visitStep(work: Case): Step {
  return {
    title: 'Traffic equations',
    note: 'For one job, the visits to a node are the sum of what flows into it. The equations are solved together.',
    lines: work.classes.flatMap((c) => trafficLines(work, c)),
  }
}

export function demandStep(work: Case): Step {
  const lines = work.eachVisit((k, c) => {
    const { visits, service, demand } = work.network.workloads[c]
    const speed = work.network.stations[k].node.speed ?? 1
    const time = speed === 1 ? num(service[k]) : frac(num(service[k] * speed), num(speed))
    return equation(work.symbol('D', k, c), 'V · S', `${num(visits[k])} · ${time}`, seconds(demand[k]))
  })
  return {
    title: 'Demands',
    note: 'The service that one job needs from a station over all its visits.',
    lines,
  }
}

function boundLines(work: Case, c: number): string[] {
  const { solution, result } = work.output
  const network = solution ? carried(work.network, solution) : work.network
  const workload = network.workloads[c]
  const { bounds } = result.classes[workload.id]
  const [X, R] = ['X', 'R'].map((letter) => work.symbol(letter, undefined, c))
  const { queues, delays, think, largest } = demandTotals(network, workload)
  const [most, Z, N] = [symbol('D', 'max'), delays + think, num(workload.load)]
  const totals = tex`D = ${seconds(queues)},\quad ${most} = ${seconds(largest)}${Z ? tex`,\quad Z = ${seconds(Z)}` : ''}`
  const [less, lessNumber] = think === Z ? ['Z', num(Z)] : [symbol('Z', 'think'), num(think)]
  const alone = delays > 0 ? `D + Z${think ? ` - ${less}` : ''}` : 'D'
  if (workload.isOpen) {
    return [
      totals,
      `${X} ≤ ${equation(frac('1', most), frac('1', num(largest)), perSecond(bounds.throughputMax))}`,
      `${R} ≥ ${alone} = ${seconds(bounds.responseTimeMin)}`,
    ]
  }
  const cycle = `${num(queues)} + ${num(Z)}`
  return [
    totals,
    tex`${X} ≤ \min\left(${frac('N', 'D + Z')}, ${frac('1', most)}\right) = \min\left(${frac(N, cycle)}, ${frac('1', num(largest))}\right) = ${perSecond(bounds.throughputMax)}`,
    tex`${R} ≥ \max(${alone}, N · ${most} - ${less}) = \max(${num(queues + delays)}, ${N} · ${num(largest)} - ${lessNumber}) = ${seconds(bounds.responseTimeMin)}`,
    ...(bounds.throughputMin === undefined ||
    work.network.workloads.length > 1 ||
    work.network.stations.some(({ speedups }) => speedups)
      ? []
      : [
          `${X} ≥ ${equation(frac('N', 'N · D + Z'), frac(N, `${N} · ${cycle}`), perSecond(bounds.throughputMin))}`,
        ]),
    equation('N^{*}', frac('D + Z', most), frac(cycle, num(largest)), num(bounds.kneePopulation)),
  ]
}

export function boundStep(work: Case): Step {
  return {
    title: 'Bounds',
    note: 'D is the demand of all queues and Z that of all delays. Dmax is the largest demand per server, counting only what other open classes leave of the servers.',
    lines: work.classes.flatMap((c) =>
      boundLines(work, c).map((formula) => work.line(undefined, c, formula)),
    ),
  }
}

export function utilizationStep(work: Case): Step {
  const { network, output } = work
  const { solution } = output
  const lines = work.stations.flatMap((k) => {
    const station = network.stations[k]
    const [U, { utilization }] = [work.symbol('U', k), work.figures(k)]
    if (station.isDelay) return []
    if (station.speedups && solution)
      return [work.line(k, undefined, equation(U, '1 - P(0)', num(utilization)))]
    if (!solution && !output.result.exact) return [work.line(k, undefined, `${U} ≈ ${num(utilization)}`)]
    const isThinned = !!solution?.survivors?.some(Boolean)
    const terms = work.visitors(k, [...network.workloads.keys()]).map((c) => {
      const { isOpen, load, demand, service } = network.workloads[c]
      if (solution && isThinned) return `${num(flowAt(network, solution, c, k))} · ${num(service[k])}`
      return `${num(solution?.throughputs[c] ?? (isOpen ? load : 0))} · ${num(demand[k])}`
    })
    const law = `${terms.length > 1 ? tex`\sum ` : ''}${isThinned ? `${work.symbol('X', k)} · S` : 'X · D'}`
    const rate = lastingRate(station)
    const sides = rate === 1 ? [law, added(terms)] : [frac(law, 'm'), frac(added(terms), num(rate))]
    return [work.line(k, undefined, equation(U, ...sides, num(utilization)))]
  })
  const note = solution
    ? 'The utilisation law.'
    : 'A queue that is offered 1 or more never catches up, so there is no steady state to solve for.'
  return { title: 'Utilisations', note, lines }
}

export function littleStep(work: Case): Step {
  const { network, output } = work
  const hasLosses = !!output.solution?.survivors?.some(Boolean) && network.stations.length > 1
  const throughputOf = (c: number) => num(output.solution?.throughputs[c])
  const stations = work.eachVisit((k, c) => {
    const { jobs, residenceTime } = work.ofClass(k, c)
    const flow = output.solution && flowAt(network, output.solution, c, k)
    const sides = hasLosses
      ? [
          `${work.symbol('X', k)} · (S + W)`,
          `${num(flow)} · ${num(output.solution?.stations[k].responseTimes[c])}`,
        ]
      : [`X · ${work.symbol('R', k, c)}`, `${throughputOf(c)} · ${num(residenceTime ?? 0)}`]
    return equation(work.symbol('Q', k, c), ...sides, num(jobs))
  })
  const totals = work.classes.flatMap((c) => {
    const { id, visits, demand } = network.workloads[c]
    const { responseTime, jobs } = output.result.classes[id]
    if (responseTime === null) return []
    const stays = network.stations.map(({ isThink }, k) =>
      visits[k] > 0 ? (work.ofClass(k, c).residenceTime ?? 0) - (isThink ? demand[k] : 0) : 0,
    )
    const [R, Q] = ['R', 'Q'].map((letter) => work.symbol(letter, undefined, c))
    return [
      equation(
        R,
        tex`\sum R_{k}`,
        added(stays.filter((time) => time > 1e-12 * responseTime).map(num)),
        seconds(responseTime),
      ),
      hasLosses
        ? equation(Q, tex`\sum Q_{k}`, num(jobs))
        : equation(Q, 'X · R', `${throughputOf(c)} · ${num(responseTime)}`, num(jobs)),
    ].map((formula) => ({ label: work.line(undefined, c, '').label ?? 'System', tex: formula }))
  })
  return {
    title: 'Little’s law',
    note: 'Jobs present are throughput times time. The system’s totals leave out thinking.',
    lines: [...stations, ...totals],
  }
}
