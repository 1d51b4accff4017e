// How a network is solved as a Markov chain. Its equations are too many to write out, so their sums are shown.
import { plural } from '../base/display.js'
import type { ChainSolution } from '../solver/markov/chain.js'
import type { Case } from './case.js'
import { equation, frac, num, perSecond, seconds, tex, type Step } from './notation.js'

const SOLVED_BY = {
  elimination: 'by elimination',
  iteration: 'by iteration, whose error is proved to be below one part in a million',
}

function balanceStep(work: Case, { chain }: ChainSolution): Step {
  const cuts = work.stations.filter((k) => chain.cuts[k] < Infinity)
  const cutNote = cuts.length
    ? ' A queue with no limit is cut at L open jobs, beyond which the probability is below 10⁻¹².'
    : ''
  return {
    title: 'Markov chain',
    note: `A state s says where every job is, and which exponential phase each time has reached. The rate from s to t is q(s, t). The balance equations of the ${plural(chain.states, 'state')} are solved ${SOLVED_BY[chain.solvedBy]}.${cutNote}`,
    lines: [
      { tex: tex`P(s) · \sum_{t} q(s, t) = \sum_{t} P(t) · q(t, s),\quad \sum_{s} P(s) = 1` },
      ...cuts.map((k) => work.line(k, undefined, equation(work.symbol('L', k), num(chain.cuts[k])))),
    ],
  }
}

function sumStep(work: Case, { chain, stations }: ChainSolution): Step {
  const lines = work.stations.flatMap((k) =>
    work.visitors(k).flatMap((c) => {
      const [Q, X, T] = ['Q', 'X', 'T'].map((letter) => work.symbol(letter, k, c))
      const [jobs, flow] = [num(work.ofClass(k, c).jobs), chain.flows[c][k]]
      if (flow === 0) return []
      return [
        equation(Q, tex`\sum P(s) · n(s)`, jobs),
        equation(X, tex`\sum P(s) · x(s)`, perSecond(flow)),
        equation(T, frac('Q', 'X'), frac(jobs, num(flow)), seconds(stations[k].responseTimes[c])),
      ].map((formula) => work.line(k, c, formula))
    }),
  )
  return {
    title: 'Sums over the states',
    note: 'In the state s a station holds n(s) jobs, and admits x(s) a second. T is the time of one visit, blocking included.',
    lines,
  }
}

function residenceStep(work: Case, { chain, stations, survivors, throughputs }: ChainSolution): Step {
  const lines = work.eachVisit((k, c) => {
    const { residenceTime, visits } = work.ofClass(k, c)
    const R = work.symbol('R', k, c)
    if (residenceTime === null) return tex`${R}\quad\text{(no jobs)}`
    const sides = chain.isTagged[c]
      ? [frac('Q^{*}', 'X'), frac(num(residenceTime * throughputs[c]), num(throughputs[c]))]
      : ['V · T', `${num(survivors?.[c]?.visits[k] ?? visits)} · ${num(stations[k].responseTimes[c])}`]
    return equation(R, ...sides, seconds(residenceTime))
  })
  const note = chain.isTagged.includes(true)
    ? 'Where jobs are dropped on the way, Q* counts only those that will complete. It comes from a second chain, which follows one tagged job.'
    : undefined
  return { title: 'Residence times', note, lines }
}

export const chainSteps = (work: Case, solution: ChainSolution): Step[] =>
  [balanceStep, sumStep, residenceStep].map((step) => step(work, solution))

export function measuredVisitStep(work: Case): Step {
  const lines = work.eachVisit((k, c) => {
    const { visits } = work.ofClass(k, c)
    const throughput = work.output.solution?.throughputs[c] ?? 0
    const sides = throughput
      ? [frac(work.symbol('X', k, c), 'X'), frac(num(visits * throughput), num(throughput))]
      : []
    return equation(work.symbol('V', k, c), ...sides, num(visits))
  })
  return {
    title: 'Visits',
    note: 'Jobs choose the shortest queue, so their visits follow from the flows in the chain.',
    lines,
  }
}
