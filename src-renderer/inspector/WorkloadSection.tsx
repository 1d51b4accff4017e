import { updateClass } from '../../src-shared/model/edits/edits.js'
import { withArrivalRate } from '../../src-shared/model/edits/parameters.js'
import { switchedBack, type WorkloadSwitch } from '../../src-shared/model/edits/switch-back.js'
import { setVisits, switchWorkload } from '../../src-shared/model/edits/workload.js'
import { arrivalRateOf, isStation, nameOf, sourcesOf } from '../../src-shared/model/lookup.js'
import * as ranges from '../../src-shared/model/ranges.js'
import type { ClosedClass, JobClass, Model } from '../../src-shared/model/schema.js'
import { QuantityField, Segments, SelectField } from '../controls/Fields.js'
import { currentModel, edit, useDocument, useModel } from '../state/document.js'
import { useSolution } from '../state/solution.js'
import { useShownClass } from '../state/view.js'
import { AddClassButton, ClassList } from './ClassList.js'
import { ClassRules } from './ClassRules.js'
import { Section } from './parts.js'
import { ScheduleField } from './ScheduleField.js'

export function PopulationField({ jobClass }: { jobClass: ClosedClass }) {
  return (
    <QuantityField
      label="Population"
      hint="How many jobs, or users, circulate."
      kind="count"
      range={ranges.population}
      value={jobClass.population}
      onCommit={(population) => edit((model) => updateClass(model, jobClass, { population }))}
    />
  )
}

/** Starts from the visit ratios that the routes give, so that the numbers do not jump. */
function withDirectVisits(model: Model, jobClass: JobClass): Model {
  const solved = useSolution.getState().solution?.analysis.nodeVisits?.[jobClass.id] ?? {}
  const stations = model.nodes.filter(isStation)
  return setVisits(
    model,
    jobClass,
    Object.fromEntries(
      stations.map(({ id }) => [id, Object.hasOwn(solved, id) ? Number(solved[id].toPrecision(12)) : 1]),
    ),
  )
}

/** By the class's place in the list, since its id can change. A file holds one form of a workload, so the other is remembered here while the model is open. */
const lastSwitches = new Map<number, WorkloadSwitch>()
useDocument.subscribe(({ opening }, before) => opening !== before.opening && lastSwitches.clear())

function switchKind(jobClass: JobClass): void {
  const before = currentModel()
  const place = before.classes.findIndex(({ id }) => id === jobClass.id)
  const last = lastSwitches.get(place)
  const after = (last && switchedBack(before, last)) ?? switchWorkload(before, jobClass)
  lastSwitches.set(place, { classId: jobClass.id, before, after })
  edit(() => after)
}

function ClassFields({ jobClass }: { jobClass: JobClass }) {
  const model = useModel()
  const scheduled = model.timeline && sourcesOf(model, jobClass.id).find(({ rates }) => rates)
  const references = model.nodes.filter(({ kind }) => kind !== 'source' && kind !== 'sink')
  return (
    <>
      <Segments
        label="Workload"
        value={jobClass.kind}
        options={[
          ['open', 'Open'],
          ['closed', 'Closed'],
        ]}
        onChange={() => switchKind(jobClass)}
      />
      <p className="note">
        {jobClass.kind === 'open'
          ? 'Jobs arrive from outside and leave.'
          : 'A fixed number of jobs go round.'}
      </p>
      {scheduled && <ScheduleField label="Arrival rate" node={scheduled} />}
      {jobClass.kind === 'open' && !scheduled && sourcesOf(model, jobClass.id).length > 0 && (
        <QuantityField
          label="Arrival rate"
          hint="Over all sources, which keep their proportions. Try 30/min."
          kind="rate"
          range={ranges.notNegative}
          value={arrivalRateOf(model, jobClass.id)}
          onCommit={(rate = 0) => edit((current) => withArrivalRate(current, jobClass.id, rate))}
        />
      )}
      {jobClass.kind === 'closed' && <PopulationField jobClass={jobClass} />}
      {jobClass.kind === 'closed' && !jobClass.visits && (
        <SelectField
          label="Reference"
          hint="The node at which one visit counts as one completion."
          value={jobClass.reference ?? ''}
          options={references.map((node) => [node.id, nameOf(node)])}
          onChange={(reference) => edit((current) => updateClass(current, jobClass, { reference }))}
        />
      )}
      <SelectField
        label="Visits"
        hint="Worked out from the routes, or typed in at each station."
        value={jobClass.visits ? 'direct' : 'routes'}
        options={[
          ['routes', 'From the routes'],
          ['direct', 'Given directly'],
        ]}
        onChange={(way) =>
          edit((current) =>
            way === 'direct' ? withDirectVisits(current, jobClass) : setVisits(current, jobClass, undefined),
          )
        }
      />
      <ClassRules jobClass={jobClass} />
    </>
  )
}

export function WorkloadSection() {
  const jobClass = useShownClass()
  return (
    <Section title="Workload">
      <ClassList />
      {jobClass && <ClassFields jobClass={jobClass} />}
      <AddClassButton />
    </Section>
  )
}
