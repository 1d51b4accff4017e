import { Trash2 } from 'lucide-react'
import { ModelError } from '../../src-shared/base/problems.js'
import { KIND_NAMES, renameNode } from '../../src-shared/model/edits/edits.js'
import { idFault, renameId } from '../../src-shared/model/edits/ids.js'
import { findNode, isStation, nameOf } from '../../src-shared/model/lookup.js'
import * as ranges from '../../src-shared/model/ranges.js'
import type { ModelNode, SourceNode } from '../../src-shared/model/schema.js'
import { kendallName } from '../../src-shared/network/kendall.js'
import { stationClassRow, stationRow, tableOf, type Row } from '../../src-shared/report/tables.js'
import { STATION_METRICS, type StationMetric } from '../../src-shared/results/metrics.js'
import { CommandButton } from '../controls/Buttons.js'
import { QuantityField, SelectField, TextField } from '../controls/Fields.js'
import { ProblemList } from '../results/Problems.js'
import { currentModel, useModel } from '../state/document.js'
import { useSolution } from '../state/solution.js'
import { editAndSelect, useShownClass } from '../state/view.js'
import { Figures, More, PanelHeader, Section } from './parts.js'
import { RoutesOut } from './RoutePanel.js'
import { ShapeFields } from './ShapeFields.js'
import { RareStationFields, setter, StationFields } from './StationFields.js'

const INPUTS: StationMetric[] = ['type', 'servers', 'service']

function hasRareSettings(node: ModelNode): boolean {
  if (!isStation(node)) return node.kind === 'source' && !!node.interarrival
  const isShaped = [node.service, ...Object.values(node.serviceByClass ?? {})].some(
    (service) => service?.distribution,
  )
  return isShaped || ['speed', 'capacity', 'discipline', 'speedups', 'cost'].some((key) => key in node)
}

function changeId(node: ModelNode, id: string): void {
  const fault = idFault(currentModel(), id)
  if (fault) throw new ModelError(fault)
  editAndSelect([renameId(currentModel(), node.id, id), id])
}

function SourceFields({ node }: { node: SourceNode }) {
  const { classes } = useModel()
  const set = setter(node)
  return (
    <>
      <QuantityField
        label="Arrival rate"
        hint="How often jobs arrive, such as 2/s or 30/min."
        kind="rate"
        range={ranges.notNegative}
        value={node.rate}
        onCommit={(rate) => set({ rate })}
      />
      {(classes.length > 1 || classes[0]?.id !== node.class) && (
        <SelectField
          label="Class"
          value={node.class ?? ''}
          options={classes.map((each) => [each.id, nameOf(each)])}
          onChange={(id) => set({ class: id })}
        />
      )}
    </>
  )
}

function StationResults({ id }: { id: string }) {
  const solution = useSolution((state) => state.solution)
  const jobClass = useShownClass()
  const result = solution?.analysis.result
  const node = solution && findNode(solution.model, id)
  if (!result || !node || !isStation(node)) return null
  const keys = (Object.keys(STATION_METRICS) as StationMetric[]).filter((key) => !INPUTS.includes(key))
  const figures = (title: string, row: Row<StationMetric>) => (
    <Section title={title}>
      <Figures table={tableOf('Station', STATION_METRICS, [row], keys)} display={solution.model} />
    </Section>
  )
  return (
    <>
      {figures('Results', stationRow(solution.model, node, result))}
      {jobClass &&
        solution.model.classes.length > 1 &&
        figures(`For ${nameOf(jobClass)}`, stationClassRow(node, jobClass, result))}
    </>
  )
}

export function NodePanel({ node }: { node: ModelNode }) {
  const model = useModel()
  return (
    <>
      <PanelHeader
        title={KIND_NAMES[node.kind]}
        note={isStation(node) ? kendallName(model, node) : undefined}
      >
        <CommandButton id="delete" icon={Trash2} />
      </PanelHeader>
      <Section>
        <TextField
          label="Name"
          value={node.name ?? ''}
          placeholder={node.id}
          onCommit={(name) => editAndSelect(renameNode(currentModel(), node, name))}
        />
        {node.kind === 'source' && <SourceFields node={node} />}
        {isStation(node) && <StationFields node={node} />}
        <More isInUse={hasRareSettings(node)}>
          {isStation(node) && <RareStationFields node={node} />}
          {node.kind === 'source' && (
            <ShapeFields
              label="Gaps"
              shape={node.interarrival}
              onChange={(shape) =>
                setter(node)({ interarrival: Object.keys(shape).length ? shape : undefined })
              }
            />
          )}
          <TextField
            label="Id"
            hint="Its name in the file and on the command line."
            value={node.id}
            onCommit={(id) => changeId(node, id.trim())}
          />
        </More>
      </Section>
      {node.kind !== 'sink' && <RoutesOut node={node} />}
      <ProblemList node={node.id} />
      <StationResults id={node.id} />
    </>
  )
}
