import './planning.css'
import { openTable } from '../commands/files.js'
import { useMeasurements } from '../commands/measurements.js'
import { Segments } from '../controls/Fields.js'
import { preview } from '../state/messages.js'
import { LoadTestForm } from './LoadTestForm.js'
import { MonitoringForm } from './MonitoringForm.js'
import { ObservationForm } from './ObservationForm.js'
import { FormRow } from './parts.js'

const FORMS = { observation: ObservationForm, intervals: MonitoringForm, loadTest: LoadTestForm }
const WANTED = { observation: 'observation', intervals: 'monitoring', loadTest: 'load-test' } as const

export default function MeasurementsView() {
  const kind = useMeasurements((state) => state.kind)
  const hasTables = useMeasurements((state) => !!state.intervals)
  const source = useMeasurements((state) => state.sources[kind])
  const Form = FORMS[kind]
  const button = (text: string, action: () => unknown) => (
    <button type="button" className="button" onClick={action}>
      {text}
    </button>
  )
  return (
    <div className="plan-page measurements">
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
        {button('Load a table…', () => openTable({ wanted: WANTED[kind] }))}
        {kind === 'intervals' &&
          hasTables &&
          button('Add a table…', () => openTable({ wanted: 'monitoring', isAdded: true }))}
        {source && (kind !== 'intervals' || hasTables) && button('Decimal mark…', () => preview(source))}
      </FormRow>
      <Form />
    </div>
  )
}
