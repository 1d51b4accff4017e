import { useMemo } from 'react'
import { updateNode } from '../../../src-shared/model/edits/edits.js'
import { nameOf } from '../../../src-shared/model/lookup.js'
import * as ranges from '../../../src-shared/model/ranges.js'
import type { Model, QueueNode } from '../../../src-shared/model/schema.js'
import { stepCountOf } from '../../../src-shared/model/timeline.js'
import {
  rostered,
  shrinkageRange,
  withStaffing,
  type Staffing,
} from '../../../src-shared/planning/staffing/staff.js'
import { staffingChart } from '../../../src-shared/report/timeline-charts.js'
import { staffingInWords } from '../../../src-shared/report/timeline-summary.js'
import { queuesByInterest, staffingTable } from '../../../src-shared/report/timeline-tables.js'
import { QuantityField, SelectField } from '../../controls/Fields.js'
import { TaskView } from '../../controls/TaskView.js'
import { ChartView, usePalette } from '../../results/ChartView.js'
import { DataTable } from '../../results/DataTable.js'
import { WarningList } from '../../results/Problems.js'
import { edit, useModel } from '../../state/document.js'
import { notify } from '../../state/messages.js'
import { useVerdictSettings } from '../../state/simulation.js'
import { useTask } from '../../state/tasks.js'
import { useTimeline } from '../../state/timeline.js'
import { ConditionList } from '../ConditionList.js'
import { setList, useEssence } from '../parts.js'

/** Neither the queue's present servers nor their cost changes what it needs, so Apply starts no new search. */
function unstaffed(model: Model, node: QueueNode): Model {
  return updateNode(model, node, {
    staffing: Array<number>(stepCountOf(model)).fill(1),
    servers: undefined,
    cost: undefined,
  })
}

function Answer({ found, node, isCurrent }: { found: Staffing; node: QueueNode; isCurrent: boolean }) {
  const [model, palette] = [useModel(), usePalette()]
  const shrinkage = useTimeline((state) => state.shrinkage) ?? 0
  const staffing = useMemo(() => rostered(found, shrinkage, node.cost), [found, shrinkage, node.cost])
  const chart = useMemo(() => staffingChart(model, staffing, palette), [model, staffing, palette])
  if (staffing.reason) return <p className="answer">{staffing.reason}</p>
  const isApplied = staffing.steps.every(({ servers }, step) => servers === node.staffing?.[step])
  const apply = () => {
    edit((current) => withStaffing(current, staffing))
    notify(`${nameOf(node)} has its new staffing`)
  }
  return (
    <>
      <div className="staffing-answer">
        <p className="answer">{staffingInWords(model, staffing)}</p>
        <button type="button" className="button primary" disabled={isApplied || !isCurrent} onClick={apply}>
          {isApplied ? 'Applied' : 'Apply'}
        </button>
      </div>
      <WarningList warnings={staffing.warnings} />
      <div className="fit">
        <div>
          <DataTable table={staffingTable(model, staffing)} display={{ ...model, digits: 3 }} />
        </div>
        <ChartView spec={chart} />
      </div>
    </>
  )
}

export function StaffingView() {
  const model = useModel()
  const { station, shrinkage, solved } = useTimeline()
  const queues = model.nodes.filter((node) => node.kind === 'queue').filter(({ speedups }) => !speedups)
  const wanted = [station, ...(solved ? queuesByInterest(solved.model, solved.result) : [])]
  const node = wanted.map((id) => queues.find((queue) => queue.id === id)).find(Boolean) ?? queues.at(0)
  const goals = model.goals ?? []
  const subject = useEssence(node && goals.length ? unstaffed(model, node) : undefined, 'sweeps', 'scenarios')
  const task = useTask('staff', subject, { station: node?.id ?? '', ...useVerdictSettings() })
  if (!node) return <p className="nothing">There is no queue to staff.</p>
  const fits = ({ staffing, model: of }: NonNullable<typeof task.value>) =>
    staffing.station === node.id && stepCountOf(of) === stepCountOf(model)
  return (
    <div className="plan-page">
      <div className="staffing-inputs">
        <div>
          <ConditionList noun="goal" conditions={goals} onChange={(list) => setList('goals', list)} />
          {!goals.length && (
            <p className="note">
              Add what must hold in every step, such as a service level. A cap on occupancy is a goal on
              utilisation.
            </p>
          )}
        </div>
        <div className="form-row observed">
          {queues.length > 1 && (
            <SelectField
              label="Queue"
              value={node.id}
              options={queues.map((each) => [each.id, nameOf(each)])}
              onChange={(id) => useTimeline.setState({ station: id })}
            />
          )}
          <QuantityField
            label="Shrinkage"
            hint="The share of rostered time that goes on breaks, training and absence."
            kind="fraction"
            range={shrinkageRange}
            value={shrinkage}
            placeholder="None"
            onCommit={(share) => useTimeline.setState({ shrinkage: share, station: node.id })}
          />
          <QuantityField
            label="Cost an hour"
            hint="Of one server, in any currency."
            kind="number"
            range={ranges.positive}
            value={node.cost}
            placeholder="None"
            onCommit={(cost) => edit((current) => updateNode(current, node, { cost }))}
          />
        </div>
      </div>
      <TaskView task={task} isCutShort={({ staffing }) => !staffing.decided}>
        {(value) => fits(value) && <Answer found={value.staffing} node={node} isCurrent={!task.isRunning} />}
      </TaskView>
    </div>
  )
}
