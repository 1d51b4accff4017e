// What every run through a timeline shares: the network, the schedules and the layout of the tallies.
import { ModelError } from '../../base/problems.js'
import { meanOf, sumOf } from '../../base/sums.js'
import type { Model } from '../../model/schema.js'
import { flattened, stepCountOf } from '../../model/timeline.js'
import { exposuresOf } from '../../network/collapse.js'
import { networkOf, type Network } from '../../network/network.js'
import type { MetricRef } from '../../results/metric-refs.js'
import { eventRate } from '../event-rate.js'
import { checkSimulable } from '../simulate.js'
import { TallyLayout, type LayoutOptions } from '../tally.js'

/** Counters and histogram cells over all steps, at 8 bytes each. */
const MAX_CELLS = 2.5e7
/** Each counter is also kept for every group of runs, by time and by arrival. */
const COPIES = 24

/** With the mean rates, so that every route that is ever taken exists, and the fewest servers, so that every limit does. */
export const networkOverTime = (model: Model): Network =>
  networkOf(
    flattened(
      model,
      ({ rates = [] }) => meanOf(rates),
      ({ staffing = [] }) => Math.max(1, Math.min(...staffing)),
    ),
  )

/** Roughly, for one run from the first step to the last. */
export const eventsPerRun = (model: Model, network: Network) =>
  (eventRate(network) * (model.timeline?.step ?? 0) + 4 * network.stations.length) * stepCountOf(model)

export class TimelinePlan {
  readonly layout: TallyLayout
  readonly steps: number
  readonly stepLength: number
  readonly repeats: boolean
  /** Whether a retry storm could take over a run. */
  readonly canCollapse: boolean
  /** By station. */
  readonly staffings: (number[] | undefined)[]
  /** The tally of what belongs to no step. */
  readonly discarded: Float64Array

  /** @throws {ModelError} if it cannot be simulated. */
  constructor(
    readonly model: Model,
    readonly network: Network,
    metrics: MetricRef[],
    hasPercentiles: boolean,
  ) {
    checkSimulable(network)
    this.steps = stepCountOf(model)
    this.stepLength = model.timeline?.step ?? 0
    this.repeats = !!model.timeline?.repeats
    this.canCollapse = exposuresOf(network).length > 0
    this.staffings = network.stations.map(({ nodeIndex }) => {
      const node = model.nodes[nodeIndex]
      return node.kind === 'queue' ? node.staffing : undefined
    })
    const choices: LayoutOptions['histograms'][] = hasPercentiles ? ['all', 'classes', 'none'] : ['none']
    let layout: TallyLayout | undefined
    for (const histograms of choices) {
      const candidate = new TallyLayout(network, metrics, { histograms, hasControls: false })
      if ((2 * candidate.size + COPIES * candidate.counterCount) * this.steps > MAX_CELLS) continue
      layout = candidate
      break
    }
    if (!layout)
      throw new ModelError(
        'The model has too many stations, classes and steps together to be simulated. Use fewer, longer steps.',
      )
    this.layout = layout
    this.discarded = new Float64Array(layout.size)
  }

  /** The mean over some steps. */
  serversAt(k: number, from: number, to: number): number {
    const staffing = this.staffings[k]
    return staffing ? sumOf(staffing.slice(from, to)) / (to - from) : this.network.stations[k].servers
  }
}
