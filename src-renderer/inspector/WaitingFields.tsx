// Who may wait at a queue, for how long, and who goes first.
import { capacityOf, nameOf, patienceOf } from '../../src-shared/model/lookup.js'
import * as ranges from '../../src-shared/model/ranges.js'
import type { PriorityRule, QueueNode, Service } from '../../src-shared/model/schema.js'
import { CheckField, QuantityField, SelectField } from '../controls/Fields.js'
import { useModel } from '../state/document.js'
import { useShownClass } from '../state/view.js'
import { setter } from './parts.js'
import { ShapeFields } from './ShapeFields.js'

export function RoomFields({ node }: { node: QueueNode }) {
  const set = setter(node)
  const setRoom = (room: Pick<QueueNode, 'capacity' | 'waitingRoom'>) =>
    set({
      capacity: undefined,
      waitingRoom: undefined,
      ...room,
      ...((room.capacity ?? room.waitingRoom) === undefined && { whenFull: undefined }),
    })
  const [capacity, servers] = [capacityOf(node), node.servers ?? 1]
  return (
    <>
      <QuantityField
        label="Capacity"
        hint="The most jobs that it holds, counting those in service."
        kind="count"
        range={ranges.capacity}
        value={node.capacity}
        placeholder={capacity === undefined ? 'No limit' : String(capacity)}
        onCommit={(typed) => setRoom({ capacity: typed })}
      />
      <QuantityField
        label="Waiting room"
        hint="In place of a capacity: how many can wait, however many servers there are."
        kind="count"
        range={ranges.waitingRoom}
        value={node.waitingRoom}
        placeholder={capacity === undefined ? 'No limit' : String(Math.max(0, capacity - servers))}
        onCommit={(waitingRoom) => setRoom({ waitingRoom })}
      />
      {capacity !== undefined && (
        <SelectField
          label="When full"
          hint="A blocked job keeps its last server until there is room. Jobs from a source are always dropped, and closed jobs never."
          value={node.whenFull ?? 'drop'}
          options={[
            ['drop', 'Drop the job'],
            ['block', 'Block the sender'],
          ]}
          onChange={(way) => set({ whenFull: way === 'drop' ? undefined : way })}
        />
      )}
    </>
  )
}

export function PatienceFields({ node }: { node: QueueNode }) {
  const { classes } = useModel()
  const jobClass = useShownClass()
  const set = setter(node)
  const classId = jobClass?.id ?? ''
  const patience = patienceOf(node, classId)
  const byClass = (own: Service | undefined) =>
    Object.fromEntries(
      classes.flatMap(({ id }) => {
        const each = id === classId ? own : patienceOf(node, id)
        return each ? [[id, each]] : []
      }),
    )
  const setOwn = (own: Service | undefined) =>
    set(node.patienceByClass ? { patience: undefined, patienceByClass: byClass(own) } : { patience: own })
  return (
    <>
      <QuantityField
        label={node.patienceByClass && jobClass ? `Patience of ${nameOf(jobClass)}` : 'Patience'}
        hint="How long a job waits on average before it gives up, such as 3 min."
        kind="time"
        range={ranges.positive}
        value={patience?.mean}
        placeholder="Endless"
        onCommit={(mean) => setOwn(mean === undefined ? undefined : { ...patience, mean })}
      />
      {classes.length > 1 && (patience ?? node.patienceByClass) && (
        <CheckField
          label="Own patience"
          hint="Gives each class a patience of its own. Choose the class above the drawing."
          value={!!node.patienceByClass}
          onChange={(isByClass) =>
            set(
              isByClass
                ? { patience: undefined, patienceByClass: byClass(patience) }
                : { patience, patienceByClass: undefined },
            )
          }
        />
      )}
      {patience && <ShapeFields label="Its shape" shape={patience} onChange={setOwn} />}
    </>
  )
}

const PRIORITY_CHOICES: [PriorityRule | '', string][] = [
  ['', 'Ignored'],
  ['non-preemptive', 'Go first'],
  ['preemptive', 'Interrupt others'],
]

export function PrioritiesField({ node }: { node: QueueNode }) {
  if (useModel().classes.length < 2 && !node.priorities) return null
  return (
    <SelectField
      label="Priorities"
      hint="Whether a class of higher priority goes to the front, or even takes a server. An interrupted job resumes later."
      value={node.priorities ?? ''}
      options={PRIORITY_CHOICES}
      onChange={(rule) => setter(node)({ priorities: rule || undefined })}
    />
  )
}
