import { useEffect, useMemo, useState } from 'react'
import { formatQuantity } from '../../src-shared/base/display.js'
import type { Distributions } from '../../src-shared/evaluation/analysis.js'
import { readCurve, type TimeCurve } from '../../src-shared/evaluation/time-curve.js'
import { findClass, findNode, isStation, nameOf } from '../../src-shared/model/lookup.js'
import * as ranges from '../../src-shared/model/ranges.js'
import type { Model } from '../../src-shared/model/schema.js'
import { jobsChart, timeChart, timeCurveOf } from '../../src-shared/report/distribution-charts.js'
import { basisInWords } from '../../src-shared/report/plan-tables.js'
import type { Result } from '../../src-shared/results/result.js'
import { meanAbove, probabilityOfAtLeast, type Occupancy } from '../../src-shared/solver/birth-death.js'
import {
  probabilityWithin,
  type TimeDistribution,
} from '../../src-shared/solver/distributions/time-distribution.js'
import { QuantityField, SelectField } from '../controls/Fields.js'
import { TaskView } from '../controls/TaskView.js'
import { useVerdictSettings } from '../state/simulation.js'
import { followIds } from '../state/renames.js'
import { useTask } from '../state/tasks.js'
import { select, useView } from '../state/view.js'
import { ChartView, usePalette } from './ChartView.js'

function JobsPane({ occupancy }: { occupancy: Occupancy }) {
  const palette = usePalette()
  const chart = useMemo(() => jobsChart(occupancy, palette), [occupancy, palette])
  const [typed, setTyped] = useState<number>()
  const count = typed ?? Math.round(meanAbove(occupancy, 0))
  const isBound = !!occupancy.unlisted && count >= occupancy.head.length
  return (
    <div className="pane">
      <ChartView spec={chart} />
      <div className="calculator">
        <QuantityField
          label="More than n jobs"
          kind="count"
          range={ranges.population}
          value={count}
          onCommit={setTyped}
        />
        <output aria-label="Chance of more jobs">
          {isBound && 'At most '}
          {formatQuantity(probabilityOfAtLeast(occupancy, count + 1), 'fraction')}
        </output>
      </div>
    </div>
  )
}

interface TimePaneProps {
  model: Model
  curve: TimeCurve
  /** The time that the calculator starts with. */
  typical: number
  chanceText: (time: number) => string
  /** How it is known, unless it is exact. */
  basis?: string
}

function TimePane({ model, curve, typical, chanceText, basis }: TimePaneProps) {
  const palette = usePalette()
  const chart = useMemo(() => timeChart(curve, model, palette), [curve, model, palette])
  const [typed, setTyped] = useState<number>()
  const time = typed ?? Number(typical.toPrecision(2))
  return (
    <div className="pane">
      <ChartView spec={chart} />
      <div className="calculator">
        <QuantityField
          label="Done within t"
          kind="time"
          range={ranges.notNegative}
          value={time}
          onCommit={setTyped}
        />
        <output aria-label="Chance of being done">{chanceText(time)}</output>
        <dl className="percentiles">
          {curve.marks.map((mark) => (
            <div key={mark.chance}>
              <dt>p{100 * mark.chance}</dt>
              <dd>{formatQuantity(mark.time, 'time', model)}</dd>
            </div>
          ))}
        </dl>
        {basis && <p className="note">{basis}</p>}
      </div>
    </div>
  )
}

function ExactTimePane({ distribution, model }: { distribution: TimeDistribution; model: Model }) {
  const curve = useMemo(() => timeCurveOf(distribution), [distribution])
  const chanceText = (time: number) => formatQuantity(probabilityWithin(distribution, time), 'fraction')
  return <TimePane model={model} curve={curve} typical={distribution.mean} chanceText={chanceText} />
}

const BOUND_WORDS = { upper: 'Under ', lower: 'Over ' }

function readingOf(curve: TimeCurve, time: number): string {
  const { chance, bound } = readCurve(curve, time)
  return (bound ? BOUND_WORDS[bound] : '≈ ') + formatQuantity(chance, 'fraction', { digits: bound ? 3 : 2 })
}

function TracedTimePane({ model, id }: { model: Model; id: string }) {
  const task = useTask('tracedCurve', model, { id, ...useVerdictSettings() })
  return (
    <TaskView task={task}>
      {(traced) =>
        traced ? (
          <TimePane
            model={model}
            curve={traced.curve}
            typical={traced.curve.marks[0].time}
            chanceText={(time) => readingOf(traced.curve, time)}
            basis={basisInWords(traced.p95)}
          />
        ) : (
          <p className="nothing">No job completes here, so there is no response time.</p>
        )
      }
    </TaskView>
  )
}

function Panes({
  model,
  distributions: { id, distribution, occupancy },
}: {
  model: Model
  distributions: Distributions
}) {
  return (
    <div className="panes">
      {occupancy ? (
        <JobsPane occupancy={occupancy} />
      ) : (
        <p className="nothing">No exact formula gives the chance of n jobs here.</p>
      )}
      {distribution ? (
        <ExactTimePane distribution={distribution} model={model} />
      ) : (
        <TracedTimePane model={model} id={id} />
      )}
    </div>
  )
}

export default function DistributionView({ model, result }: { model: Model; result: Result }) {
  const selection = useView((state) => state.selection)
  const [classId, setClassId] = useState<string>()
  useEffect(() => followIds((idOf) => setClassId((chosen) => chosen && idOf(chosen))), [])
  const stations = model.nodes.filter(isStation)
  const id =
    stations.find((node) => selection.has(node.id))?.id ??
    findClass(model, classId)?.id ??
    stations.find((node) => result.bottlenecks.includes(node.id))?.id ??
    stations[0].id
  const task = useTask('distributions', model, id)
  const choose = (chosen: string) => {
    setClassId(chosen)
    select(...(findNode(model, chosen) ? [chosen] : []))
  }
  const options = [
    ...stations.map((node) => [node.id, nameOf(node)] as const),
    ...model.classes.map(
      (each) => [each.id, model.classes.length > 1 ? `${nameOf(each)}, end to end` : 'End to end'] as const,
    ),
  ]
  if (result.status === 'saturated')
    return <p className="nothing">A saturated model has no steady state, and so no distributions.</p>
  return (
    <div className="distributions">
      <SelectField label="Of" value={id} options={options} onChange={choose} />
      <TaskView task={task}>
        {(distributions) => <Panes key={distributions.id} model={model} distributions={distributions} />}
      </TaskView>
    </div>
  )
}
