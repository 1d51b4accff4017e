// The textbook formulas for patience, priorities, batches, forks, regions and class switching.
import { quoted } from '../model/lookup.js'
import { uses } from '../network/features.js'
import { NO_JOIN } from '../network/journeys/tracer.js'
import { isMemoryless, mixAt } from '../network/mix.js'
import { batchTerms } from '../solver/open/batches.js'
import { equalBranchesAt } from '../solver/open/forks.js'
import { residualWork, trafficAround } from '../solver/open/priorities.js'
import { batchesInto, commonPatience, hasAt } from '../solver/open/special-queues.js'
import type { Case } from './case.js'
import { equation, frac, num, perSecond, seconds, symbol, tex, type Line, type Step } from './notation.js'

function patienceStep(work: Case): Step {
  const { network } = work
  const lines = work.stations
    .filter((k) => hasAt(network, k, 'patience'))
    .flatMap((k) => {
      const { rate } = mixAt(network, k, (c) => network.workloads[c].load * network.workloads[c].visits[k])
      const theta = 1 / (commonPatience(network, k) ?? NaN)
      const { waitingJobs, abandonProbability, waitingTime } = work.figures(k)
      return [
        equation('P(n)', tex`P(n - 1) · ${frac('λ', tex`\min(n, m)/S + \max(0, n - m) · θ`)}`),
        equation(symbol('Q', 'waiting'), tex`\sum \max(0, n - m) · P(n)`, num(waitingJobs)),
        equation(
          'A',
          frac(`θ · ${symbol('Q', 'waiting')}`, 'λ'),
          frac(`${num(theta)} · ${num(waitingJobs)}`, num(rate)),
          num(abandonProbability),
        ),
        equation(work.symbol('W', k), seconds(waitingTime)),
      ].map((formula) => work.line(k, undefined, formula))
    })
  const note =
    'θ is one over the mean patience, and A the probability of abandoning. W is the wait of the jobs that are served.'
  return { title: 'Erlang A', note, lines }
}

function priorityLine(work: Case, k: number, c: number): Line {
  const { network, output } = work
  const station = network.stations[k]
  const { all, above, withOwn } = trafficAround(network, k, c)
  const [higher, own] = [above, withOwn].map(({ load }) => num(load / station.servers))
  const isPreemptive = station.node.kind === 'queue' && station.node.priorities === 'preemptive'
  const law = frac('W_{0}', '(1 - σ) · (1 - τ)')
  const numbers = frac(
    num(residualWork(station, isPreemptive ? withOwn : all)),
    `(1 - ${higher}) · (1 - ${own})`,
  )
  const sides = !isPreemptive
    ? [law, numbers]
    : station.servers > 1 && !isMemoryless(all)
      ? [`${law} + ${frac('C · S · σ', 'm · τ · (1 - σ)')}`]
      : station.servers > 1
        ? [frac(`${symbol('Q', 'waiting')}(τ) - ${symbol('Q', 'waiting')}(σ)`, 'λ')]
        : [
            `${law} + ${frac('S · σ', '1 - σ')}`,
            `${numbers} + ${frac(`${num(network.workloads[c].service[k])} · ${higher}`, `1 - ${higher}`)}`,
          ]
  const wait = output.solution?.stations[k].byClass?.[c]?.waitingTime
  return work.line(k, c, equation(work.symbol('W', k, c), ...sides, seconds(wait)))
}

const priorityStep = (work: Case): Step => ({
  title: 'Priorities',
  note: 'σ is the utilisation by the higher priorities, and τ that with the job’s own. W₀ is the mean time until a server is free. Under pre-emption, the lower priorities do not count in it. C is the probability that all servers are busy.',
  lines: work.stations
    .filter((k) => hasAt(work.network, k, 'priorities'))
    .flatMap((k) => work.visitors(k).map((c) => priorityLine(work, k, c))),
})

function batchStep(work: Case): Step {
  const { network } = work
  const lines = work.stations.flatMap((k) => {
    const batches = batchesInto(network, k)
    if (!batches.length) return []
    const { ahead, work: found } = batchTerms(network, k, batches)
    const law = frac(tex`\sum λ · (E[S^{2}]/2 + B · S^{2})`, '1 - U')
    const waits = work.visitors(k).map((c) => {
      const service = network.workloads[c].service[k]
      const numbers = `${num(found)} + ${num(ahead[c])} · ${num(service)}`
      return work.line(
        k,
        c,
        equation(work.symbol('W', k, c), 'W_{0} + B · S', numbers, seconds(found + ahead[c] * service)),
      )
    })
    return [work.line(k, undefined, equation('W_{0}', law, seconds(found))), ...waits]
  })
  const note =
    'W₀ is the work that a batch finds. In batches of X jobs, B = E[X(X − 1)]/2E[X] of a job’s own batch are ahead of it.'
  return { title: 'Batches', note, lines }
}

function forkStep(work: Case): Step {
  const { network, output } = work
  const splits = new Map(network.workloads.flatMap(({ forks }) => [...(forks ?? [])]))
  const lines = [...splits].flatMap(([fork, { join }]) => {
    const [k, ...others] = (join !== NO_JOIN && equalBranchesAt(network, fork, join)) || []
    if (!others.length) return []
    const { id } = network.model.nodes[join]
    const { utilization, responseTime } = work.figures(k)
    const numbers = `${frac(`12 - ${num(utilization)}`, '8')} · ${num(responseTime)}`
    const time = seconds(output.result.joins?.[id].responseTime)
    if (others.length > 1) {
      const scaling = `(h + ${frac('4', '11')} · (1 - h) · U) · ${frac('12 - U', '8')} · (S + W)`
      return { tex: `${symbol('R', id)} ≈ ${equation(scaling, time)}` }
    }
    return { tex: equation(symbol('R', id), `${frac('12 - U', '8')} · (S + W)`, numbers, time) }
  })
  return {
    title: 'Fork and join',
    note: 'Nelson and Tantawi’s formula for two equal M/M/1 branches. For n of them it is scaled, with h = (1 + 1/2 + … + 1/n)/1.5.',
    lines,
  }
}

function regionStep({ network, output }: Case): Step {
  const [enclosure] = network.regions
  const figures = output.result.regions?.[enclosure.id]
  if (!figures) return { title: '', lines: [] }
  const { jobs, throughput, responseTime, waitingTime, lossProbability } = figures
  const title = `The region ${quoted(enclosure.region)}`
  if (!enclosure.drops) {
    const service = (responseTime ?? 0) - (waitingTime ?? 0)
    const waitProbability = ((waitingTime ?? 0) * (enclosure.limit - (jobs ?? 0))) / service
    const numbers = frac(`${num(waitProbability)} · ${num(service)}`, `${enclosure.limit} - ${num(jobs)}`)
    const lines = [{ tex: equation('W', frac('C · S', 'm - λ · S'), numbers, seconds(waitingTime)) }]
    return {
      title,
      note: 'Its m slots are the servers of an M/M/m queue. C is Erlang’s probability of waiting.',
      lines,
    }
  }
  return {
    title,
    note: 'The product form holds, cut off at the limit L. G(n) sums its weights over all the ways in which n jobs can be inside, and B is the probability of finding it full.',
    lines: [
      equation('B', frac('G(L)', tex`\sum_{n ≤ L} G(n)`), num(lossProbability)),
      equation('X', 'λ · (1 - B)', perSecond(throughput)),
      equation('R', frac('Q', 'X'), frac(num(jobs), num(throughput)), seconds(responseTime)),
    ].map((formula) => ({ tex: formula })),
  }
}

/** For a model that forks or switches, whose traffic equations have too many terms to write out. */
export const chainVisitStep = (work: Case): Step => ({
  title: 'Visits',
  note: uses(work.network, 'switching')
    ? 'The traffic equations are solved for each node and class together. Visits are counted for one job, whatever classes it passes through.'
    : 'The traffic equations are solved for the job, and for each branch of a fork. Every task counts as a visit.',
  lines: work.eachVisit((k, c) => equation(work.symbol('V', k, c), num(work.network.workloads[c].visits[k]))),
})

export function featureSteps(work: Case): Step[] {
  const regions = work.network.regions.length ? [regionStep(work)] : []
  return [patienceStep(work), priorityStep(work), batchStep(work), forkStep(work), ...regions]
}

/** The times that the steps before it, or a simulation, come to. */
export function timeStep(work: Case, isSimulated: boolean): Step {
  const { network, output } = work
  const sign = output.result.exact ? '=' : '≈'
  const visits = work.stations.map((k) =>
    work.line(
      k,
      undefined,
      `${work.symbol('S', k)} + ${work.symbol('W', k)} ${sign} ${seconds(work.figures(k).responseTime)}`,
    ),
  )
  const totals = work.classes.flatMap((c) => {
    const { responseTime } = output.result.classes[network.workloads[c].id]
    const label = work.line(undefined, c, '').label ?? 'System'
    return responseTime === null
      ? []
      : { label, tex: `${work.symbol('R', undefined, c)} ${sign} ${seconds(responseTime)}` }
  })
  return {
    title: isSimulated ? 'Simulation' : 'Response times',
    note: isSimulated
      ? 'No formula covers this model, so these times are simulated.'
      : 'A job’s time is the sum of its own visits and waits, and counts under the class that it completes as.',
    lines: [...visits, ...totals],
  }
}
