// One row of a preview: what a file was taken for and why, and how it is read.
import type { ReactNode } from 'react'
import { shortList } from '../../src-shared/base/suggestions.js'
import { KINDS } from '../../src-shared/formats/door/kinds.js'
import { nameOf } from '../../src-shared/model/lookup.js'
import type { Model } from '../../src-shared/model/schema.js'
import { schedulable } from '../commands/schedules.js'
import { CheckField, SelectField } from '../controls/Fields.js'
import { WarningList } from '../results/Problems.js'
import type { Entry } from './entries.js'
import type { Choices, Outcome } from './outcomes.js'
import { StationColumns } from './StationColumns.js'

const MAX_NAMED = 12

function reasonOf({ candidates, fault, guess }: Entry, as: Choices['as']): string {
  const likeliest = candidates.at(0)
  if (as)
    return (
      candidates.find(({ kind }) => kind === as)?.reason ??
      (as === guess ? 'Its headings do not say what it is.' : '')
    )
  if (likeliest && !guess)
    return `It is ${KINDS[likeliest.kind].noun} too, and the window holds one at a time.`
  return likeliest ? '' : (fault ?? 'Its headings do not say what it is.')
}

interface EntryProps {
  entry: Entry
  choices: Choices
  outcome: Outcome
  /** The one that a schedule would be for. */
  model: Model
  onChange: (patch: Choices) => void
  children?: ReactNode
}

export function EntryView({ entry, choices, outcome, model, onChange, children }: EntryProps) {
  const { title, kinds, isTable } = entry
  const { as, decimal, fillGaps = false } = choices
  const { fault, summary, columns, warnings = [], stations, schedule, hasGap } = outcome
  return (
    <section className="entry" aria-label={title}>
      <h3 title={title}>
        {title}
        {!as && <span className="badge">Left out</span>}
      </h3>
      <p className="note">{reasonOf(entry, as)}</p>
      {kinds.length > 0 && (
        <div className="stacked-fields">
          <SelectField
            label="Read as"
            value={as ?? ''}
            options={[...kinds.map((kind) => [kind, KINDS[kind].label] as const), ['', 'Leave it out']]}
            onChange={(kind) => onChange({ as: kind || undefined })}
          />
          {as && isTable && (
            <SelectField
              label="Decimal mark"
              value={decimal ?? ''}
              options={[
                ['', 'Automatic'],
                ['.', 'Point: 1,234.5'],
                [',', 'Comma: 1.234,5'],
              ]}
              onChange={(mark) => onChange({ decimal: mark || undefined })}
            />
          )}
          {schedule && (
            <SelectField
              label="For"
              value={schedule.id}
              options={schedulable(model).map((node) => [
                node.id,
                `${node.kind === 'source' ? 'Arrivals' : 'Servers'}: ${nameOf(node)}`,
              ])}
              onChange={(scheduled) => onChange({ scheduled })}
            />
          )}
        </div>
      )}
      {stations && <StationColumns {...stations} onChange={(chosen) => onChange({ stations: chosen })} />}
      {children}
      {columns && columns.used.length > 0 && (
        <p className="columns">
          <b>Used:</b> {shortList(columns.used, MAX_NAMED)}.{' '}
          {columns.unused.length > 0 && (
            <>
              <b>Not used:</b> {shortList(columns.unused, MAX_NAMED)}.
            </>
          )}
        </p>
      )}
      {(fault ?? summary) && (
        <p className={fault ? 'field-error' : 'understood'} role={fault ? 'alert' : 'status'}>
          {fault ?? summary}
        </p>
      )}
      {schedule && (hasGap ?? fillGaps) && (
        <CheckField
          label="Take 0 for gaps"
          value={fillGaps}
          onChange={(chosen) => onChange({ fillGaps: chosen })}
        />
      )}
      <WarningList warnings={warnings} />
    </section>
  )
}
