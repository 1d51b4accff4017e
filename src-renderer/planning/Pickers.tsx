// Choosing a parameter or a metric: first whose it is, and then which.
import { useMemo } from 'react'
import { deletedIn, lastNameOf } from '../../src-shared/model/edits/leftovers.js'
import { idsInName } from '../../src-shared/model/edits/mentions.js'
import { parametersOf, type Parameter } from '../../src-shared/model/edits/parameters.js'
import { isStation, own } from '../../src-shared/model/lookup.js'
import { COMPARISONS, type Comparison } from '../../src-shared/results/conditions.js'
import { metricsAt, type MetricRef } from '../../src-shared/results/metric-refs.js'
import { STATION_METRICS, type Metric } from '../../src-shared/results/metrics.js'
import { Select } from '../controls/Select.js'
import { useDocument, useModel } from '../state/document.js'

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

/** For a name or a condition that the model has no place for: whose it was, and what. */
export function useWordsFor(text: string): [owner: string, field: string] {
  const { model, past } = useDocument()
  const ids = idsInName(model, text)
  if (!ids.length) return [text || 'Choose…', '']
  const names = ids.map((id) => lastNameOf(model, id, past)).join(text.includes('->') ? ' → ' : ' · ')
  const [, key = '', rest = ''] = /\.([A-Za-z]+)([^A-Za-z.].*)?$/.exec(text) ?? []
  const field =
    own<Metric>(STATION_METRICS, key)?.label ?? key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
  const limit = rest
    .replace(/\((.*)\)/, ' $1')
    .replace(/ *([<>]=?) */, (_, sign: Comparison) => ` ${COMPARISONS[sign]} `)
  return [
    deletedIn(model, text).length ? `${names} (deleted)` : names,
    (key.length > 1 ? field.replace(/^./, (letter) => letter.toUpperCase()) : field) + limit,
  ]
}

interface PickerProps<T> {
  label: string
  choices: T[]
  /** A name. */
  value: string
  /** The names that other rows have, which cannot be chosen. */
  taken?: string[]
  onChange: (choice: T) => void
}

export function Picker<T extends Choice>({ label, choices, value, taken = [], onChange }: PickerProps<T>) {
  const [lostOwner, lostField] = useWordsFor(value)
  const free = choices.filter(({ name }) => name === value || !taken.includes(name))
  const freeOwners = new Set(free.map(({ owner }) => owner))
  const current = choices.find(({ name }) => name === value)
  const owners = useMemo(
    () => [...new Map(choices.map(({ owner, ownerName }) => [owner, ownerName]))],
    [choices],
  )
  const choose = (owner: string | undefined, field: string | undefined) => {
    const offered = free.filter((choice) => choice.owner === owner)
    onChange(offered.find((choice) => choice.field === field) ?? offered[0])
  }
  return (
    <span className="picker">
      <Select
        aria-label={`${label}: of`}
        value={current?.owner ?? ''}
        onChange={(chosen) => choose(chosen, current?.field)}
      >
        {!current && <option value="">{lostOwner}</option>}
        {owners.map(([owner, name]) => (
          <option key={owner} value={owner} disabled={!freeOwners.has(owner)}>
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
        {!current && <option value="">{lostField}</option>}
        {choices
          .filter(({ owner }) => owner === current?.owner)
          .map(({ name, field, label: text }) => (
            <option key={field} value={field} disabled={name !== value && taken.includes(name)}>
              {text}
            </option>
          ))}
      </Select>
    </span>
  )
}
