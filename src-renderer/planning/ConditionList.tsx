import type { ReactNode } from 'react'
import { orFault } from '../../src-shared/base/problems.js'
import * as ranges from '../../src-shared/model/ranges.js'
import type { Model } from '../../src-shared/model/schema.js'
import {
  COMPARISONS,
  conditionText,
  parseCondition,
  type Comparison,
  type Condition,
} from '../../src-shared/results/conditions.js'
import type { MetricRef } from '../../src-shared/results/metric-refs.js'
import { AddButton } from '../controls/Buttons.js'
import { QuantityField } from '../controls/Fields.js'
import { Select } from '../controls/Select.js'
import { useModel } from '../state/document.js'
import { suggestedCondition } from '../state/goals.js'
import { useSolution } from '../state/solution.js'
import { MetricPicker } from './MetricPicker.js'
import { FormRow } from './parts.js'
import { useMetrics } from './Pickers.js'

/** Undefined if it does not fit the model, as when its station has been deleted. */
export function conditionOf(model: Model, text: string): Condition | undefined {
  return orFault(() => parseCondition(model, text)).value
}

interface ConditionListProps {
  noun: string
  conditions: string[]
  onChange: (conditions: string[]) => void
  statusOf?: (at: number) => ReactNode
}

export function ConditionList({ noun, conditions, onChange, statusOf }: ConditionListProps) {
  const model = useModel()
  const metrics = useMetrics()
  const row = (text: string, at: number) => {
    const condition = conditionOf(model, text)
    const set = (patch: Partial<Condition>) =>
      condition && onChange(conditions.with(at, conditionText({ ...condition, ...patch })))
    const choose = (metric: MetricRef) =>
      (metric.tail?.kind ?? metric.field) === (condition?.metric.tail?.kind ?? condition?.metric.field)
        ? set({ metric })
        : onChange(conditions.with(at, suggestedCondition(metric)))
    return (
      <FormRow key={at} removes={`the ${noun}`} onRemove={() => onChange(conditions.toSpliced(at, 1))}>
        <MetricPicker value={condition?.metric.name ?? text} onChange={choose} />
        {condition && (
          <>
            <Select
              className="comparison"
              aria-label="Comparison"
              value={condition.comparison}
              onChange={(chosen) => set({ comparison: chosen as Comparison })}
            >
              {Object.entries(COMPARISONS).map(([value, sign]) => (
                <option key={value} value={value}>
                  {sign}
                </option>
              ))}
            </Select>
            <QuantityField
              label="Limit"
              isBare
              kind={condition.metric.dimension}
              range={condition.metric.dimension === 'fraction' ? ranges.probability : ranges.notNegative}
              value={condition.limit}
              onCommit={(limit) => set({ limit })}
            />
          </>
        )}
        {statusOf?.(at)}
      </FormRow>
    )
  }
  const add = () => {
    const bottleneck = useSolution.getState().solution?.analysis.result?.bottlenecks.at(0)
    const metric =
      (conditions.length ? metrics.find(({ owner }) => owner === bottleneck) : undefined) ?? metrics[0]
    onChange([...conditions, suggestedCondition(metric)])
  }
  return (
    <div role="group" aria-label={`The ${noun}s`}>
      {conditions.map(row)}
      <AddButton onClick={add}>Add a {noun}</AddButton>
    </div>
  )
}
