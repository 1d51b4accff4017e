// One period of measurements, typed or from a table.
import { formatQuantity } from '../../src-shared/base/display.js'
import { orFault } from '../../src-shared/base/problems.js'
import {
  estimate,
  modelFromEstimate,
  type Observation,
  type ObservedStation,
} from '../../src-shared/estimation/observation.js'
import { ROLES } from '../../src-shared/formats/table/roles.js'
import * as ranges from '../../src-shared/model/ranges.js'
import { estimateTable } from '../../src-shared/report/estimate-tables.js'
import { useMeasurements } from '../commands/measurements.js'
import { AddButton } from '../controls/Buttons.js'
import { QuantityField, TextField } from '../controls/Fields.js'
import { DataTable } from '../results/DataTable.js'
import { MakeModel } from './MakeModel.js'
import { FormRow } from './parts.js'

const USUAL = ['busyTime', 'utilization', 'completions', 'servers'] as const
const RARE = ['serviceTime', 'visits', 'arrivals'] as const

export function ObservationForm() {
  const { observation, warnings, readings } = useMeasurements()
  const { period, completions, stations } = observation
  const set = (patch: Partial<Observation>) =>
    useMeasurements.setState({ observation: { ...observation, ...patch } })
  const keys = [...USUAL, ...RARE.filter((key) => stations.some((station) => station[key] !== undefined))]
  const { value: found, fault } = orFault(() =>
    period && completions ? estimate({ ...observation, period, completions }) : undefined,
  )
  const row = (station: ObservedStation, at: number) => {
    const change = (patch: Partial<ObservedStation>) =>
      set({ stations: stations.with(at, { ...station, ...patch }) })
    return (
      <FormRow key={at} removes={station.name} onRemove={() => set({ stations: stations.toSpliced(at, 1) })}>
        <TextField
          label="Station"
          isBare={at > 0}
          value={station.name}
          onCommit={(name) => change({ name: name.trim() || station.name })}
        />
        {keys.map((key) => (
          <QuantityField
            key={key}
            label={ROLES[key].label}
            isBare={at > 0}
            kind={key === 'servers' || key === 'completions' ? 'count' : ROLES[key].dimension}
            range={key === 'servers' ? ranges.serverCount : ranges.notNegative}
            value={station[key]}
            placeholder={key === 'servers' ? '1' : ''}
            onCommit={(value) => change({ [key]: value })}
          />
        ))}
      </FormRow>
    )
  }
  return (
    <>
      <div className="stacked-fields">
        <QuantityField
          label="Period T"
          hint="How long the system was observed."
          kind="time"
          range={ranges.positive}
          value={period}
          onCommit={(value) => set({ period: value })}
        />
        <QuantityField
          label="Jobs completed C₀"
          kind="count"
          range={ranges.positive}
          value={completions}
          onCommit={(value) => set({ completions: value })}
        />
        <QuantityField
          label="Jobs arrived"
          hint="To check that flow balances."
          kind="count"
          range={ranges.notNegative}
          value={observation.arrivals}
          placeholder="Optional"
          onCommit={(arrivals) => set({ arrivals })}
        />
      </div>
      <div className="observed">{stations.map(row)}</div>
      <AddButton onClick={() => set({ stations: [...stations, { name: `Station ${stations.length + 1}` }] })}>
        Add a station
      </AddButton>
      {readings.length > 0 && (
        <p className="note">
          From the table: {readings.map(({ heading, meaning }) => `“${heading}” (${meaning})`).join(', ')}.
        </p>
      )}
      {!found && (
        <p className="note">
          {fault ?? 'Give the jobs completed and, for each station, a busy time or a utilisation.'}
        </p>
      )}
      {found && (
        <>
          <h3>System throughput X₀ = C₀/T = {formatQuantity(found.throughput, 'rate')}</h3>
          <DataTable table={estimateTable(found)} display={{}} />
          <MakeModel warnings={[...warnings, ...found.warnings]} make={() => modelFromEstimate(found)} />
        </>
      )}
    </>
  )
}
