// A solved network, with the symbols in which its working is written.
import { nameOf } from '../model/lookup.js'
import type { Network } from '../network/network.js'
import type { StationClassResult, StationResult } from '../results/result.js'
import type { SolverOutput } from '../solver/solve.js'
import { symbol, type Line } from './notation.js'

/** Past these, only the busiest stations and the first classes are worked through. */
export const MAX_SHOWN = { stations: 25, classes: 6 }

export class Case {
  /** Indices of the stations and the classes that are shown. */
  readonly stations: number[]
  readonly classes: number[]

  constructor(
    readonly network: Network,
    readonly output: SolverOutput,
  ) {
    const { stations, workloads } = network
    const load = (k: number) => (stations[k].isDelay ? 0 : this.figures(k).utilization)
    this.stations = [...stations.keys()]
      .filter((k) => workloads.some(({ visits }) => visits[k] > 0))
      .sort((a, b) => load(b) - load(a))
      .slice(0, MAX_SHOWN.stations)
      .sort((a, b) => a - b)
    this.classes = [...workloads.keys()].slice(0, MAX_SHOWN.classes)
  }

  figures(k: number): StationResult {
    return this.output.result.stations[this.network.stations[k].id]
  }

  ofClass(k: number, c: number): StationClassResult {
    return this.figures(k).classes[this.network.workloads[c].id]
  }

  visitors(k: number, among = this.classes): number[] {
    return among.filter((c) => this.network.workloads[c].visits[k] > 0)
  }

  /** A letter for a station, a class or both. With one class, the class goes without saying. */
  symbol(letter: string, k?: number, c?: number): string {
    const { stations, workloads } = this.network
    return symbol(
      letter,
      k === undefined ? undefined : stations[k].id,
      c === undefined || workloads.length < 2 ? undefined : workloads[c].id,
    )
  }

  line(k: number | undefined, c: number | undefined, tex: string): Line {
    const { stations, workloads } = this.network
    const names = [
      k !== undefined && nameOf(stations[k].node),
      c !== undefined && workloads.length > 1 && nameOf(workloads[c].jobClass),
    ]
    return { label: names.filter(Boolean).join(', ') || undefined, tex }
  }

  /** One line for each class at each station. */
  eachVisit(write: (k: number, c: number) => string): Line[] {
    return this.stations.flatMap((k) => this.visitors(k).map((c) => this.line(k, c, write(k, c))))
  }
}
