import './planning.css'
import { useState, type DragEvent } from 'react'
import { dropMeasurements, loadMeasurements, useMeasurements } from '../commands/measurements.js'
import { Segments } from '../controls/Fields.js'
import { LoadTestForm } from './LoadTestForm.js'
import { MonitoringForm } from './MonitoringForm.js'
import { ObservationForm } from './ObservationForm.js'
import { FormRow } from './parts.js'

const FORMS = { observation: ObservationForm, intervals: MonitoringForm, loadTest: LoadTestForm }

/** A model or traces dropped here are still for the window to open. */
const NOT_A_TABLE = /\.(sojourn|jmva|jsim[gw]?|jsonl?|ndjson|gz)$/i

export default function MeasurementsView() {
  const kind = useMeasurements((state) => state.kind)
  const hasTables = useMeasurements((state) => !!state.intervals)
  const [isDropping, setDropping] = useState(false)
  const Form = FORMS[kind]
  const onDrop = (event: DragEvent) => {
    const files = [...event.dataTransfer.files]
    setDropping(false)
    if (!files.length || files.some(({ name }) => NOT_A_TABLE.test(name))) return
    event.preventDefault()
    event.stopPropagation()
    void dropMeasurements(files)
  }
  return (
    <div
      className={isDropping ? 'plan-page measurements dropping' : 'plan-page measurements'}
      onDragOver={({ dataTransfer }) => setDropping(dataTransfer.types.includes('Files'))}
      onDragLeave={() => setDropping(false)}
      onDrop={onDrop}
    >
      <FormRow>
        <Segments
          label="Measurements"
          value={kind}
          options={[
            ['observation', 'One period'],
            ['intervals', 'Monitoring export'],
            ['loadTest', 'Load test'],
          ]}
          onChange={(chosen) => useMeasurements.setState({ kind: chosen })}
        />
        <button type="button" className="button" onClick={() => void loadMeasurements()}>
          Load a table…
        </button>
        {kind === 'intervals' && hasTables && (
          <button type="button" className="button" onClick={() => void loadMeasurements(true)}>
            Add a table…
          </button>
        )}
      </FormRow>
      <Form />
    </div>
  )
}
