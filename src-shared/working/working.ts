// The steps of a solution, with the model's numbers put in.
import { printable } from '../base/markup.js'
import { unhandled, uses } from '../network/features.js'
import { hasClosedJobs, type Network } from '../network/network.js'
import { isChainSolution } from '../solver/markov/chain.js'
import { TWO_MOMENTS } from '../solver/methods.js'
import type { SolverOutput } from '../solver/solve.js'
import { Case, MAX_SHOWN } from './case.js'
import { closedSteps } from './closed-network.js'
import { chainVisitStep, featureSteps, timeStep } from './features.js'
import { boundStep, demandStep, littleStep, utilizationStep, visitStep } from './laws.js'
import { chainSteps, measuredVisitStep } from './markov-chain.js'
import { plainText, type Step } from './notation.js'
import { openStationSteps } from './open-stations.js'

export interface Working {
  /** The symbols, and what is left out. */
  preface: string
  steps: Step[]
}

const SYMBOLS =
  'V is visits, S the service time of a visit, W its wait, D demand, X throughput, λ an arrival rate, U utilisation, R residence time, Q jobs, N the population and m servers. Times are in seconds.'

function stepsWithFeatures(work: Case): Step[] {
  const { solution, result } = work.output
  const hasChains = work.network.workloads.some(({ chain }) => chain)
  const laws = [hasChains ? chainVisitStep(work) : visitStep(work), demandStep(work)]
  if (result.status === 'saturated') return [...laws, utilizationStep(work)]
  if (!solution) return [...laws, timeStep(work, true)]
  return [...laws, utilizationStep(work), ...featureSteps(work), timeStep(work, false)]
}

function stepsOf(work: Case): Step[] {
  const { network, output } = work
  const { solution } = output
  if (!isChainSolution(solution) && unhandled(network, TWO_MOMENTS).length) return stepsWithFeatures(work)
  const laws = [visitStep(work), demandStep(work), boundStep(work)]
  if (!solution) return [...laws, utilizationStep(work)]
  const totals = [utilizationStep(work), littleStep(work)]
  if (isChainSolution(solution)) {
    const chain = chainSteps(work, solution)
    // Where jobs choose the shortest queue, the visits come out of the chain and not out of the routes.
    if (uses(network, 'shortestQueue'))
      return [...chain, measuredVisitStep(work), demandStep(work), ...totals]
    return [...laws, ...chain, ...totals]
  }
  if (hasClosedJobs(network)) return [...laws, ...closedSteps(work), ...totals]
  return [...laws, utilizationStep(work), ...openStationSteps(work), littleStep(work)]
}

export function workingOf(network: Network, output: SolverOutput): Working {
  const work = new Case(output.network ?? network, output)
  const omissions = [
    network.stations.length > MAX_SHOWN.stations &&
      ` Only the ${MAX_SHOWN.stations} busiest stations are shown.`,
    network.workloads.length > MAX_SHOWN.classes && ` Only the first ${MAX_SHOWN.classes} classes are shown.`,
  ]
  return {
    preface: SYMBOLS + omissions.filter(Boolean).join(''),
    steps: stepsOf(work).filter(({ lines }) => lines.length),
  }
}

export function workingText({ preface, steps }: Working): string {
  const parts = steps.map(({ title, note, lines }, at) =>
    [
      `${at + 1}. ${title}`,
      ...(note ? [`   ${note}`] : []),
      ...lines.map(({ tex }) => `   ${plainText(tex)}`),
    ]
      .map(printable)
      .join('\n'),
  )
  return [preface, ...parts].join('\n\n')
}
