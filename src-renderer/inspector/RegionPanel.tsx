import { Trash2, X } from 'lucide-react'
import { renameRegion, updateRegion } from '../../src-shared/model/edits/regions.js'
import { nameById, nameOf } from '../../src-shared/model/lookup.js'
import * as ranges from '../../src-shared/model/ranges.js'
import { canBeInRegion } from '../../src-shared/model/regions.js'
import type { Region } from '../../src-shared/model/schema.js'
import { regionTable } from '../../src-shared/report/tables.js'
import { REGION_METRICS } from '../../src-shared/results/metrics.js'
import { CommandButton, IconButton } from '../controls/Buttons.js'
import { QuantityField, SelectField, TextField } from '../controls/Fields.js'
import { Select } from '../controls/Select.js'
import { ProblemList } from '../results/Problems.js'
import { currentModel, edit, useModel } from '../state/document.js'
import { editAndSelect } from '../state/view.js'
import { IdField, More, OwnFigures, PanelHeader, Section } from './parts.js'

function Members({ region, set }: { region: Region; set: (patch: Partial<Region>) => void }) {
  const model = useModel()
  const others = model.nodes.filter((node) => canBeInRegion(node) && !region.nodes.includes(node.id))
  return (
    <Section title="Held across">
      {[...new Set(region.nodes)].map((id) => (
        <div key={id} className="removable member">
          <span>{nameById(model, id)}</span>
          <IconButton
            label={`Take ${nameById(model, id)} out`}
            icon={X}
            disabled={region.nodes.length === 1}
            onClick={() => set({ nodes: region.nodes.filter((each) => each !== id) })}
          />
        </div>
      ))}
      {others.length > 0 && (
        <Select
          className="adder"
          isAction
          aria-label="Add a node to the region"
          value=""
          onChange={(chosen) => set({ nodes: [...region.nodes, chosen] })}
        >
          <option value="">Add a node…</option>
          {others.map((node) => (
            <option key={node.id} value={node.id}>
              {nameOf(node)}
            </option>
          ))}
        </Select>
      )}
    </Section>
  )
}

export function RegionPanel({ region }: { region: Region }) {
  const set = (patch: Partial<Region>) => edit((model) => updateRegion(model, region.id, patch))
  return (
    <>
      <PanelHeader title="Region">
        <CommandButton id="delete" icon={Trash2} />
      </PanelHeader>
      <Section>
        <TextField
          label="Name"
          value={region.name ?? ''}
          placeholder={region.id}
          onCommit={(name) => editAndSelect(renameRegion(currentModel(), region, name))}
        />
        <QuantityField
          {...REGION_METRICS.limit}
          kind="count"
          range={ranges.capacity}
          value={region.limit}
          onCommit={(limit) => set({ limit })}
        />
        <SelectField
          label="When full"
          hint="A job that waits keeps no server. Closed jobs always wait."
          value={region.whenFull ?? 'wait'}
          options={[
            ['wait', 'Wait for a slot'],
            ['drop', 'Drop the job'],
          ]}
          onChange={(way) => set({ whenFull: way === 'wait' ? undefined : way })}
        />
        <More>
          <IdField id={region.id} />
        </More>
      </Section>
      <Members region={region} set={set} />
      <ProblemList node={region.id} />
      <OwnFigures id={region.id} tableOf={regionTable} />
    </>
  )
}
