import { updateClass, updateNode } from '../../src-shared/model/edits.js'
import { isStation, own } from '../../src-shared/model/lookup.js'
import * as ranges from '../../src-shared/model/ranges.js'
import type { ModelNode, StationNode } from '../../src-shared/model/schema.js'
import { STATION_METRICS } from '../../src-shared/report/metrics.js'
import { CheckField, QuantityField } from '../controls/Fields.js'
import { edit } from '../state/document.js'
import { useShownClass } from '../state/view.js'
import { PopulationField } from './WorkloadSection.js'

const setter =
  <T extends ModelNode>(node: T) =>
  (patch: Partial<T>) =>
    edit((model) => updateNode(model, node, patch))

export function StationFields({ node }: { node: StationNode }) {
  const jobClass = useShownClass()
  const classService = own(node.serviceByClass, jobClass?.id ?? '')
  const setMean = (mean: number | undefined) =>
    setter(node)(
      classService && jobClass
        ? { serviceByClass: { ...node.serviceByClass, [jobClass.id]: { ...classService, mean } } }
        : { service: { ...node.service, mean } },
    )
  return (
    <>
      <QuantityField
        label="Service time"
        hint="Mean time to serve one visit, such as 80 ms."
        kind="time"
        range={ranges.notNegative}
        value={(classService ?? node.service)?.mean}
        onCommit={setMean}
      />
      {node.kind === 'queue' ? (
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

export function hasRareSettings(node: ModelNode): boolean {
  return isStation(node) && node.speed !== undefined
}

export function RareStationFields({ node }: { node: StationNode }) {
  return (
    <QuantityField
      label="Speed"
      hint="Divides the service time: 2 is twice as fast."
      kind="number"
      range={ranges.positive}
      value={node.speed ?? 1}
      onCommit={(speed) => setter(node)({ speed: speed === 1 ? undefined : speed })}
    />
  )
}
