// Choosing a metric: whose it is, which, and for a tail its percentile or time.
import { useMemo } from 'react'
import { orFault } from '../../src-shared/base/problems.js'
import * as ranges from '../../src-shared/model/ranges.js'
import type { Range } from '../../src-shared/model/ranges.js'
import {
  findMetric,
  metricOwnersOf,
  metricsAt,
  pathOf,
  withArgument,
  type MetricRef,
  type Tail,
} from '../../src-shared/results/metric-refs.js'
import { QuantityField } from '../controls/Fields.js'
import { Select } from '../controls/Select.js'
import { useModel } from '../state/document.js'
import { useWordsFor } from './Pickers.js'

const TAIL_NAMES: Record<Tail['kind'], string> = {
  percentile: 'Percentile',
  waitPercentile: 'Percentile of wait',
  doneWithin: 'Done within',
  startedWithin: 'Started within',
}

const percentile: Range = (share) => (share > 0 && share < 1 ? undefined : 'must lie between 0 and 100%')
const kindOf = ({ tail, field }: MetricRef) => tail?.kind ?? field

export function MetricPicker({ value, onChange }: { value: string; onChange: (metric: MetricRef) => void }) {
  const model = useModel()
  const owners = useMemo(() => metricOwnersOf(model), [model])
  const current = orFault(() => findMetric(model, value)).value
  const [lostOwner, lostField] = useWordsFor(value)
  const path = current ? pathOf(current) : ''
  // Of the percentiles on offer, p95 stands for all.
  const offeredAt = (at: string) =>
    metricsAt(model, at).filter(({ tail, field }) => tail?.kind !== 'percentile' || field === 'p95')
  const choose = (at: string, kind: string | undefined) => {
    const offered = offeredAt(at)
    const same =
      kind === (current && kindOf(current)) &&
      orFault(() => findMetric(model, `${at}.${current?.field}`)).value
    onChange(same || (offered.find((metric) => kindOf(metric) === kind) ?? offered[0]))
  }
  const tail = current?.tail
  const isPercentile = tail?.kind === 'percentile' || tail?.kind === 'waitPercentile'
  return (
    <>
      <span className="picker">
        <Select
          aria-label="Metric: of"
          value={path}
          onChange={(chosen) => choose(chosen, current && kindOf(current))}
        >
          {!current && <option value="">{lostOwner}</option>}
          {owners.map((owner) => (
            <option key={owner.path} value={owner.path}>
              {owner.name}
            </option>
          ))}
        </Select>
        <Select
          aria-label="Metric"
          value={current ? kindOf(current) : ''}
          disabled={!current}
          onChange={(chosen) => choose(path, chosen)}
        >
          {!current && <option value="">{lostField}</option>}
          {offeredAt(path).map((metric) => (
            <option key={metric.name} value={kindOf(metric)}>
              {metric.tail ? TAIL_NAMES[metric.tail.kind] : metric.label}
            </option>
          ))}
        </Select>
      </span>
      {current && tail && (
        <span className="argument">
          <QuantityField
            label={isPercentile ? 'Percentile' : 'Within'}
            isBare
            kind={isPercentile ? 'fraction' : 'time'}
            range={isPercentile ? percentile : ranges.notNegative}
            value={tail.argument}
            onCommit={(argument = 0) =>
              onChange(findMetric(model, withArgument({ ...current, tail }, argument)))
            }
          />
        </span>
      )}
    </>
  )
}
