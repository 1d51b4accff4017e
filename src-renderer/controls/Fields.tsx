import { useId, type KeyboardEvent, type ReactNode } from 'react'
import { formatForEditing, plural } from '../../src-shared/base/display.js'
import { ModelError } from '../../src-shared/base/problems.js'
import type { Dimension, TimeUnit } from '../../src-shared/base/units.js'
import type { Range } from '../../src-shared/model/ranges.js'
import { useDocument } from '../state/document.js'
import { Hint } from './Hint.js'
import { readQuantity } from './quantity.js'
import { Select } from './Select.js'
import { fieldText, rememberUnit, withUnitOf } from './units.js'
import { useDraft, type DraftOptions } from './useDraft.js'

interface Labelled {
  label: string
  hint?: string
  /** Its place says what it is, so the label is only for those who cannot see that. */
  isBare?: boolean
}

function Row({
  label,
  hint,
  isBare,
  error,
  children,
}: Labelled & { error?: string; children: (props: object) => ReactNode }) {
  const id = useId()
  const name = (
    <label htmlFor={id} className={isBare ? 'unseen' : undefined}>
      {label}
    </label>
  )
  return (
    <div className="field">
      {hint ? (
        <Hint text={hint} side="left">
          {name}
        </Hint>
      ) : (
        name
      )}
      {children({ id, 'aria-description': error ?? hint })}
      {error && (
        <p className="field-error" role="alert">
          {error}
        </p>
      )}
    </div>
  )
}

interface TextFieldProps extends Labelled, Pick<DraftOptions, 'keepAs'> {
  value: string
  placeholder?: string
  isMultiline?: boolean
  onCommit: (text: string) => void
  onStep?: (direction: 1 | -1) => void
}

export function TextField({
  value,
  placeholder,
  isMultiline,
  onCommit,
  onStep,
  keepAs,
  ...labelled
}: TextFieldProps) {
  const { input, error, isDrafting } = useDraft(value, onCommit, { label: labelled.label, keepAs })
  const onKeyDown = (event: KeyboardEvent<HTMLInputElement>) => {
    if (!onStep || isDrafting || !['ArrowUp', 'ArrowDown'].includes(event.key)) return input.onKeyDown(event)
    event.preventDefault()
    onStep(event.key === 'ArrowUp' ? 1 : -1)
  }
  return (
    <Row {...labelled} error={error}>
      {(props) =>
        isMultiline ? (
          <textarea {...props} {...input} rows={4} placeholder={placeholder} />
        ) : (
          <input
            {...props}
            {...input}
            type="text"
            placeholder={placeholder}
            onKeyDown={onKeyDown}
            onFocus={({ target }) => target.select()}
          />
        )
      }
    </Row>
  )
}

interface QuantityFieldProps extends Labelled {
  value: number | undefined
  kind: Dimension | 'count'
  range: Range
  /** What an empty field means. Without it, the field may not be emptied. */
  placeholder?: string
  /** In place of the model's. */
  timeUnit?: TimeUnit
  onCommit: (value: number | undefined) => void
}

export function QuantityField({
  value,
  kind,
  range,
  onCommit,
  timeUnit: ownUnit,
  ...rest
}: QuantityFieldProps) {
  const timeUnit = useDocument((state) => ownUnit ?? state.model.timeUnit)
  const dimension = kind === 'count' ? 'number' : kind
  const text = value === undefined ? '' : fieldText(value, dimension, timeUnit)
  const step = (direction: 1 | -1) => {
    if (value === undefined) return
    // One in the second digit, as it is shown.
    const shown = parseFloat(text)
    const size =
      kind === 'count'
        ? 1
        : (value / shown) * 10 ** (Math.floor(Math.log10(shown * (1 + direction * 1e-9))) - 1)
    const next = Number((value + direction * size).toPrecision(15))
    rememberUnit(text, next, dimension)
    if (!range(next)) onCommit(next)
  }
  const commit = (typed: string) => {
    if (!typed.trim() && rest.placeholder !== undefined) return onCommit(undefined)
    const whole = withUnitOf(
      text || (timeUnit ? formatForEditing(1, dimension, timeUnit) : ''),
      typed,
      dimension,
    )
    const read = readQuantity(whole, kind, range)
    rememberUnit(whole, read, dimension)
    onCommit(read)
  }
  return <TextField {...rest} value={text} onCommit={commit} onStep={step} />
}

interface ListFieldProps extends Labelled {
  value: number[]
  kind: Dimension
  range: Range
  length: [least: number, most: number]
  placeholder?: string
  onCommit: (values: number[]) => void
}

export function ListField({ value, kind, range, length: [least, most], onCommit, ...rest }: ListFieldProps) {
  const commit = (typed: string) => {
    const values = typed
      .split(/[\s,;]+/)
      .filter(Boolean)
      .map((item) => readQuantity(item, kind, range))
    if (values.length < least || values.length > most)
      throw new ModelError(
        `This takes ${least === most ? '' : `${least} to `}${plural(most, 'number')}, set apart by commas.`,
      )
    onCommit(values)
  }
  return (
    <TextField
      {...rest}
      value={value.map((item) => formatForEditing(item, kind)).join(', ')}
      onCommit={commit}
    />
  )
}

interface ChoiceProps<T extends string> extends Labelled {
  value: T
  options: (readonly [value: T, label: string])[]
  onChange: (value: T) => void
}

export function SelectField<T extends string>({ value, options, onChange, ...labelled }: ChoiceProps<T>) {
  return (
    <Row {...labelled}>
      {(props) => (
        <Select {...props} value={value} onChange={(chosen) => onChange(chosen as T)}>
          {!options.some(([each]) => each === value) && <option value={value}>Choose…</option>}
          {options.map(([each, label]) => (
            <option key={each} value={each}>
              {label}
            </option>
          ))}
        </Select>
      )}
    </Row>
  )
}

export function Segments<T extends string>({ label, value, options, onChange }: ChoiceProps<T>) {
  const name = useId()
  return (
    <div className="segments" role="radiogroup" aria-label={label}>
      {options.map(([each, text]) => (
        <label key={each}>
          <input type="radio" name={name} checked={each === value} onChange={() => onChange(each)} />
          <span>{text}</span>
        </label>
      ))}
    </div>
  )
}

export function CheckField({
  value,
  onChange,
  ...labelled
}: Labelled & { value: boolean; onChange: (value: boolean) => void }) {
  return (
    <Row {...labelled}>
      {(props) => (
        <input
          {...props}
          type="checkbox"
          checked={value}
          onChange={({ target }) => onChange(target.checked)}
        />
      )}
    </Row>
  )
}
