import { Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { KIND_NAMES, renameNode } from '../../src-shared/model/edits/edits.js'
import { isSource } from '../../src-shared/model/kinds.js'
import { findNode, isStation, nameOf } from '../../src-shared/model/lookup.js'
import * as ranges from '../../src-shared/model/ranges.js'
import type { ModelNode, SourceNode } from '../../src-shared/model/schema.js'
import { kendallName } from '../../src-shared/network/kendall.js'
import { joinTable, stationClassRow, stationRow, tableOf, type Row } from '../../src-shared/report/tables.js'
import { STATION_METRICS, type StationMetric } from '../../src-shared/results/metrics.js'
import { CommandButton } from '../controls/Buttons.js'
import { QuantityField, SelectField, TextField } from '../controls/Fields.js'
import { ProblemList } from '../results/Problems.js'
import { currentModel, useModel } from '../state/document.js'
import { useSolution } from '../state/solution.js'
import { useModelInStep } from '../state/timeline.js'
import { editAndSelect, useShownClass } from '../state/view.js'
import { BatchField, QuorumField, SwitchFields } from './FlowFields.js'
import { Figures, IdField, More, OwnFigures, PanelHeader, Section, setter } from './parts.js'
import { RoutesOut } from './RoutePanel.js'
import { ScheduleField } from './ScheduleField.js'
import { ShapeFields } from './ShapeFields.js'
import { RareStationFields, StationFields } from './StationFields.js'
import { TracedService } from './TracedServices.js'

const INPUTS: StationMetric[] = ['type', 'servers', 'service']

const RARE_KEYS = [
  'speed',
  'capacity',
  'waitingRoom',
  'discipline',
  'priorities',
  'patience',
  'patienceByClass',
  'speedups',
  'cost',
]

function hasRareSettings(node: ModelNode): boolean {
  if (!isStation(node)) return isSource(node) && !!(node.interarrival ?? node.batch)
  const isShaped = [node.service, ...Object.values(node.serviceByClass ?? {})].some(
    (service) => service?.distribution && service.distribution !== 'empirical',
  )
  return isShaped || RARE_KEYS.some((key) => key in node)
}

function SourceFields({ node }: { node: SourceNode }) {
  const { classes, timeline } = useModel()
  const set = setter(node)
  return (
    <>
      {timeline && node.rates ? (
        <ScheduleField label="Arrival rate" node={node} />
      ) : (
        <QuantityField
          label="Arrival rate"
          hint="How often jobs arrive, such as 2/s or 30/min."
          kind="rate"
          range={ranges.notNegative}
          value={node.rate}
          onCommit={(rate) => set({ rate })}
        />
      )}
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

/** What a kind of node adds to the panel that all have. */
function partsOf(
  node: ModelNode,
): Partial<Record<'fields' | 'rareFields' | 'section' | 'results', ReactNode>> {
  switch (node.kind) {
    case 'source':
      return {
        fields: <SourceFields node={node} />,
        rareFields: (
          <>
            <BatchField node={node} />
            <ShapeFields
              label="Gaps"
              shape={node.interarrival}
              onChange={(shape) =>
                setter(node)({ interarrival: Object.keys(shape).length ? shape : undefined })
              }
            />
          </>
        ),
      }
    case 'queue':
    case 'delay':
      return {
        fields: <StationFields node={node} />,
        rareFields: <RareStationFields node={node} />,
        section: node.kind === 'delay' && node.measured && <TracedService node={node} />,
        results: <StationResults id={node.id} />,
      }
    case 'router':
      return { section: <SwitchFields node={node} /> }
    case 'join':
      return { fields: <QuorumField node={node} />, results: <OwnFigures id={node.id} tableOf={joinTable} /> }
    case 'fork':
    case 'sink':
      return {}
  }
}

export function NodePanel({ node }: { node: ModelNode }) {
  const model = useModelInStep()
  const inStep = findNode(model, node.id) ?? node
  const { fields, rareFields, section, results } = partsOf(node)
  return (
    <>
      <PanelHeader
        title={KIND_NAMES[node.kind]}
        note={isStation(inStep) ? kendallName(model, inStep) : undefined}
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
        {fields}
        <More isInUse={hasRareSettings(node)}>
          {rareFields}
          <IdField id={node.id} />
        </More>
      </Section>
      {section}
      {node.kind !== 'sink' && <RoutesOut node={node} />}
      <ProblemList node={node.id} />
      {results}
    </>
  )
}
