// A class's priority, and its time-out and retries.
import { patched, updateClass } from '../../src-shared/model/edits/edits.js'
import { timeoutOf } from '../../src-shared/model/lookup.js'
import * as ranges from '../../src-shared/model/ranges.js'
import type { JobClass, OpenClass, Timeout } from '../../src-shared/model/schema.js'
import { CheckField, QuantityField } from '../controls/Fields.js'
import { edit, useModel } from '../state/document.js'
import { More } from './parts.js'
import { ShapeFields } from './ShapeFields.js'

function TimeoutFields({ jobClass }: { jobClass: OpenClass }) {
  const { timeout } = jobClass
  const replace = (next: Timeout | undefined) =>
    edit((model) => updateClass(model, jobClass, { timeout: next }))
  const set = (patch: Timeout) => replace(patched({ ...timeout }, patch))
  return (
    <>
      <QuantityField
        label="Time-out"
        hint="An attempt fails if it is not done within this time."
        kind="time"
        range={ranges.positive}
        value={timeout?.after}
        placeholder="None"
        onCommit={(after) => (after === undefined ? replace(undefined) : set({ after }))}
      />
      {timeout && (
        <>
          <CheckField
            label="Cancels work"
            hint="Removes an attempt when it times out. Otherwise it goes on using the stations."
            value={timeout.cancels ?? false}
            onChange={(cancels) => set({ cancels: cancels || undefined })}
          />
          <QuantityField
            label="Retries"
            hint="How often a job is sent again after an attempt that was late or lost."
            kind="count"
            range={ranges.retries}
            value={timeout.retries ?? 0}
            onCommit={(retries) => set({ retries: retries || undefined })}
          />
        </>
      )}
      {!!(timeout?.retries ?? timeout?.backoff) && (
        <QuantityField
          label="Backoff"
          hint="The mean pause before a retry."
          kind="time"
          range={ranges.notNegative}
          value={timeout?.backoff?.mean}
          placeholder="None"
          onCommit={(mean) => set({ backoff: mean ? { ...timeout?.backoff, mean } : undefined })}
        />
      )}
      {timeout?.backoff && (
        <ShapeFields label="Its shape" shape={timeout.backoff} onChange={(backoff) => set({ backoff })} />
      )}
    </>
  )
}

export function ClassRules({ jobClass }: { jobClass: JobClass }) {
  const hasRivals = useModel().classes.length > 1 || jobClass.priority !== undefined
  return (
    <>
      {hasRivals && (
        <QuantityField
          label="Priority"
          hint="Larger goes first, at regions and at the queues that are set to heed it."
          kind="number"
          range={ranges.priority}
          value={jobClass.priority ?? 0}
          onCommit={(priority) =>
            edit((model) => updateClass(model, jobClass, { priority: priority || undefined }))
          }
        />
      )}
      {jobClass.kind === 'open' && (
        <More key={jobClass.id} isInUse={!!timeoutOf(jobClass)}>
          <TimeoutFields jobClass={jobClass} />
        </More>
      )}
    </>
  )
}
