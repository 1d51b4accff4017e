import type { TimeUnit } from '../../src-shared/base/units.js'
import { patched } from '../../src-shared/model/edits/edits.js'
import type { Model } from '../../src-shared/model/schema.js'
import { classTable } from '../../src-shared/report/tables.js'
import { SelectField, TextField } from '../controls/Fields.js'
import { edit, useModel } from '../state/document.js'
import { useSolution } from '../state/solution.js'
import { useShownClass } from '../state/view.js'
import { Figures, PanelHeader, Section } from './parts.js'
import { TracedServices } from './TracedServices.js'
import { WorkloadSection } from './WorkloadSection.js'

const TIME_UNITS: [TimeUnit | '', string][] = [
  ['', 'Automatic'],
  ['us', 'Microseconds'],
  ['ms', 'Milliseconds'],
  ['s', 'Seconds'],
  ['min', 'Minutes'],
  ['h', 'Hours'],
  ['d', 'Days'],
]

function SystemResults({ classId }: { classId: string }) {
  const solution = useSolution((state) => state.solution)
  if (!solution?.analysis.result) return null
  const table = classTable(
    { ...solution.model, classes: solution.model.classes.filter(({ id }) => id === classId) },
    solution.analysis.result,
  )
  if (!table.rows.length) return null
  return (
    <Section title="Results">
      <Figures table={table} display={solution.model} />
    </Section>
  )
}

const withNotes = (model: Model, notes: string) => patched(model, { notes: notes || undefined })

export function ModelPanel() {
  const model = useModel()
  const jobClass = useShownClass()
  const set = (patch: Partial<Model>) => edit((current) => patched(current, patch))
  return (
    <>
      <PanelHeader title="Model" />
      <Section>
        <TextField
          label="Name"
          value={model.name ?? ''}
          placeholder="Untitled"
          onCommit={(name) => set({ name: name.trim() || undefined })}
        />
        <SelectField
          label="Time unit"
          hint="How times are shown."
          value={model.timeUnit ?? ''}
          options={TIME_UNITS}
          onChange={(unit) => set({ timeUnit: unit || undefined })}
        />
      </Section>
      <TracedServices />
      <WorkloadSection />
      {jobClass && <SystemResults classId={jobClass.id} />}
      <Section>
        <TextField
          label="Notes"
          isMultiline
          keepAs={withNotes}
          value={model.notes ?? ''}
          placeholder="Shown in the report"
          onCommit={(notes) => edit((current) => withNotes(current, notes))}
        />
      </Section>
    </>
  )
}
