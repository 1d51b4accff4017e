import { setService, setServiceByClass } from '../../src-shared/model/edits/classes.js'
import { updateClass } from '../../src-shared/model/edits/edits.js'
import { LIMITS } from '../../src-shared/model/limits.js'
import { nameOf, own, serviceOf } from '../../src-shared/model/lookup.js'
import * as ranges from '../../src-shared/model/ranges.js'
import type { Discipline, QueueNode, Service, StationNode } from '../../src-shared/model/schema.js'
import { STATION_METRICS } from '../../src-shared/results/metrics.js'
import { CheckField, ListField, QuantityField, SelectField } from '../controls/Fields.js'
import { edit, useModel } from '../state/document.js'
import { showClass, useShownClass } from '../state/view.js'
import { setter } from './parts.js'
import { ScheduleField } from './ScheduleField.js'
import { ShapeFields } from './ShapeFields.js'
import { PatienceFields, PrioritiesField, RoomFields } from './WaitingFields.js'
import { PopulationField } from './WorkloadSection.js'

/** The service time of the class that is shown. */
function useService(node: StationNode): [Service | undefined, (service: Service) => void] {
  const classId = useShownClass()?.id
  return [
    serviceOf(node, classId ?? ''),
    (service) => edit((model) => setService(model, node, classId, service)),
  ]
}

function ClassChoice({ node }: { node: StationNode }) {
  const { classes } = useModel()
  const classId = useShownClass()?.id ?? ''
  if (classes.length < 2) return null
  return (
    <>
      <CheckField
        label="Time by class"
        hint="Gives each class a service time of its own here."
        value={!!node.serviceByClass}
        onChange={(isByClass) => edit((model) => setServiceByClass(model, node, isByClass, classId))}
      />
      {node.serviceByClass && (
        <SelectField
          label="For class"
          value={classId}
          options={classes.map((each) => [each.id, nameOf(each)])}
          onChange={showClass}
        />
      )}
    </>
  )
}

export function StationFields({ node }: { node: StationNode }) {
  const { timeline } = useModel()
  const jobClass = useShownClass()
  const [service, setOwnService] = useService(node)
  return (
    <>
      <ClassChoice node={node} />
      <QuantityField
        label="Service time"
        hint="Mean time to serve one visit, such as 80 ms."
        kind="time"
        range={ranges.notNegative}
        value={service?.mean}
        onCommit={(mean) => setOwnService({ ...service, mean })}
      />
      {node.kind === 'queue' && node.staffing && timeline ? (
        <ScheduleField label="Servers" node={node} />
      ) : node.kind === 'queue' ? (
        <QuantityField
          {...STATION_METRICS.servers}
          kind="count"
          range={ranges.serverCount}
          value={node.servers ?? 1}
          onCommit={(servers) => setter(node)({ servers: servers === 1 ? undefined : servers })}
        />
      ) : (
        <CheckField
          label="Think time"
          hint="Leaves this delay out of the response time."
          value={node.think ?? false}
          onChange={(think) => setter(node)({ think: think || undefined })}
        />
      )}
      {jobClass?.visits && (
        <QuantityField
          {...STATION_METRICS.visits}
          kind="number"
          range={ranges.notNegative}
          value={own(jobClass.visits, node.id) ?? 0}
          onCommit={(visits = 0) =>
            edit((model) =>
              updateClass(model, jobClass, { visits: { ...jobClass.visits, [node.id]: visits } }),
            )
          }
        />
      )}
      {jobClass?.kind === 'closed' && jobClass.reference === node.id && (
        <PopulationField jobClass={jobClass} />
      )}
    </>
  )
}

const ORDERS: [Discipline, string][] = [
  ['fcfs', 'FCFS'],
  ['lcfs', 'LCFS'],
  ['random', 'Random'],
  ['ps', 'Shared (PS)'],
]

function RareQueueFields({ node }: { node: QueueNode }) {
  const set = setter(node)
  return (
    <>
      <SelectField
        label="Order"
        hint="First come, last come or any job is served next. Under processor sharing, all are served at once and more slowly."
        value={node.discipline ?? 'fcfs'}
        options={ORDERS}
        onChange={(discipline) => set({ discipline: discipline === 'fcfs' ? undefined : discipline })}
      />
      <PrioritiesField node={node} />
      <RoomFields node={node} />
      {(node.discipline !== 'ps' || (node.patience ?? node.patienceByClass)) && (
        <PatienceFields node={node} />
      )}
      <ListField
        label="Speed-ups"
        hint="The rate with 1, 2, … jobs present, as multiples of the usual: 1, 1.4, 1.7. The last one lasts."
        kind="number"
        range={ranges.positive}
        length={[0, LIMITS.servers]}
        value={node.speedups ?? []}
        placeholder="None"
        onCommit={(speedups) => set({ speedups: speedups.length ? speedups : undefined })}
      />
      <QuantityField
        label="Server cost"
        hint="The cost of one server, in any currency, for finding the cheapest that meet the goals."
        kind="number"
        range={ranges.positive}
        value={node.cost}
        placeholder="None"
        onCommit={(cost) => set({ cost })}
      />
    </>
  )
}

export function RareStationFields({ node }: { node: StationNode }) {
  const [service, setOwnService] = useService(node)
  return (
    <>
      <ShapeFields label="Shape" shape={service} onChange={setOwnService} />
      {node.kind === 'queue' && <RareQueueFields node={node} />}
      <QuantityField
        label="Speed"
        hint="Divides the service time: 2 is twice as fast."
        kind="number"
        range={ranges.positive}
        value={node.speed ?? 1}
        onCommit={(speed) => setter(node)({ speed: speed === 1 ? undefined : speed })}
      />
    </>
  )
}
