// Shows what traces hold, and how well the model made of them agrees, before it is opened.
import { measuredRateOf } from '../../src-shared/estimation/traces/measured-load.js'
import * as ranges from '../../src-shared/model/ranges.js'
import { agreementTable, serviceTable } from '../../src-shared/report/trace-tables.js'
import { QuantityField } from '../controls/Fields.js'
import { DataTable } from '../results/DataTable.js'
import type { ValueOf } from '../workers/pool.js'

/** The rows are not parts of the model that is open. */
const ignore = () => undefined

export function TraceFindings({
  found: { model, services, agreement, rateNote, warnings },
  rate,
  onRate,
}: {
  found: ValueOf<'traces'>
  rate: number | undefined
  onRate: (rate: number | undefined) => void
}) {
  return (
    <>
      <div className="findings">
        <div className="cells">
          <DataTable table={agreementTable(agreement)} display={{ digits: 3 }} onPick={ignore} />
        </div>
        <div className="traced-rate">
          <QuantityField
            label="Requests"
            kind="rate"
            range={ranges.positive}
            value={rate ?? Number(measuredRateOf(model).toPrecision(3))}
            onCommit={onRate}
          />
          <p className="note">{rateNote}</p>
        </div>
        <ul className="note">
          {warnings.map(({ message }) => (
            <li key={message}>{message}</li>
          ))}
        </ul>
        <div className="cells">
          <DataTable table={serviceTable(services)} display={{ digits: 3 }} onPick={ignore} />
        </div>
      </div>
      <p className="understood">
        Only the names of services and operations, and their times, are kept. Each service comes in as a delay
        with its measured time, which cannot yet predict saturation. Give a service its servers, and it
        becomes a queue.
      </p>
    </>
  )
}
