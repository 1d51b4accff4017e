// The steps of a solution, with the model's numbers put in.
import { printable } from '../base/markup.js'
import { hasClosedJobs, type Network } from '../network/network.js'
import type { SolverOutput } from '../solver/solve.js'
import { Case, MAX_SHOWN } from './case.js'
import { closedSteps } from './closed-network.js'
import { boundStep, demandStep, littleStep, utilizationStep, visitStep } from './laws.js'
import { plainText, type Step } from './notation.js'
import { openStationSteps } from './open-stations.js'

export interface Working {
  /** The symbols, and what is left out. */
  preface: string
  steps: Step[]
}

const SYMBOLS =
  'V is visits, S the service time of a visit, W its wait, D demand, X throughput, λ an arrival rate, U utilisation, R residence time, Q jobs, N the population and m servers. Times are in seconds.'

export function workingOf(network: Network, output: SolverOutput): Working {
  const work = new Case(network, output)
  const hasClosed = hasClosedJobs(network)
  const solved = !output.solution
    ? [utilizationStep(work)]
    : [
        ...(hasClosed
          ? [...closedSteps(work), utilizationStep(work)]
          : [utilizationStep(work), ...openStationSteps(work)]),
        littleStep(work),
      ]
  const omissions = [
    network.stations.length > MAX_SHOWN.stations &&
      ` Only the ${MAX_SHOWN.stations} busiest stations are shown.`,
    network.workloads.length > MAX_SHOWN.classes && ` Only the first ${MAX_SHOWN.classes} classes are shown.`,
  ]
  return {
    preface: SYMBOLS + omissions.filter(Boolean).join(''),
    steps: [visitStep(work), demandStep(work), boundStep(work), ...solved].filter(
      ({ lines }) => lines.length,
    ),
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
