// Choosing a parameter or a metric: first whose it is, and then which.
import { useMemo } from 'react'
import { parametersOf, type Parameter } from '../../src-shared/model/edits/parameters.js'
import { isStation } from '../../src-shared/model/lookup.js'
import { metricsAt, type MetricRef } from '../../src-shared/results/metric-refs.js'
import { Select } from '../controls/Select.js'
import { useModel } from '../state/document.js'

type Choice = Pick<Parameter, 'name' | 'owner' | 'ownerName' | 'label'> & { field: string }

export function useParameters(): Parameter[] {
  const model = useModel()
  return useMemo(() => parametersOf(model), [model])
}

/** The usual ones of each class and station. */
export function useMetrics(): MetricRef[] {
  const model = useModel()
  return useMemo(
    () => [...model.classes, ...model.nodes.filter(isStation)].flatMap(({ id }) => metricsAt(model, id)),
    [model],
  )
}

interface PickerProps<T> {
  label: string
  choices: T[]
  /** A name. */
  value: string
  onChange: (choice: T) => void
}

export function Picker<T extends Choice>({ label, choices, value, onChange }: PickerProps<T>) {
  const current = choices.find(({ name }) => name === value)
  const owners = useMemo(
    () => [...new Map(choices.map(({ owner, ownerName }) => [owner, ownerName]))],
    [choices],
  )
  const choose = (owner: string | undefined, field: string | undefined) => {
    const own = choices.filter((choice) => choice.owner === owner)
    onChange(own.find((choice) => choice.field === field) ?? own[0])
  }
  return (
    <span className="picker">
      <Select
        aria-label={`${label}: of`}
        value={current?.owner ?? ''}
        onChange={(chosen) => choose(chosen, current?.field)}
      >
        {!current && <option value="">{value || 'Choose…'}</option>}
        {owners.map(([owner, name]) => (
          <option key={owner} value={owner}>
            {name}
          </option>
        ))}
      </Select>
      <Select
        aria-label={label}
        value={current?.field ?? ''}
        disabled={!current}
        onChange={(chosen) => choose(current?.owner, chosen)}
      >
        {choices
          .filter(({ owner }) => owner === current?.owner)
          .map(({ field, label: text }) => (
            <option key={field} value={field}>
              {text}
            </option>
          ))}
      </Select>
    </span>
  )
}
