// Shows what traces hold, and how well the model made of them agrees, before it is opened.
import './import.css'
import { Dialog } from 'radix-ui'
import { useRef, useState } from 'react'
import { plural } from '../../src-shared/base/display.js'
import { measuredRateOf, withMeasuredRate } from '../../src-shared/estimation/traces/measured-load.js'
import { mayHoldTraces } from '../../src-shared/formats/traces/detect.js'
import * as ranges from '../../src-shared/model/ranges.js'
import { agreementTable, serviceTable } from '../../src-shared/report/trace-tables.js'
import { startFromUnsaved } from '../commands/files.js'
import { previewTraces } from '../commands/traces.js'
import { QuantityField } from '../controls/Fields.js'
import { Progress } from '../controls/TaskView.js'
import { DataTable } from '../results/DataTable.js'
import { useTask } from '../state/tasks.js'
import type { ValueOf } from '../workers/pool.js'

/** The rows are not parts of the model that is open. */
const ignore = () => undefined

function Chooser({ label, isFolder }: { label: string; isFolder?: boolean }) {
  const input = useRef<HTMLInputElement>(null)
  const take = (files: File[]) =>
    previewTraces(isFolder ? files.filter(({ name }) => mayHoldTraces(name)) : files)
  return (
    <>
      <button type="button" className="button" onClick={() => input.current?.click()}>
        {label}
      </button>
      <input
        ref={input}
        type="file"
        hidden
        multiple
        {...(isFolder && { webkitdirectory: '' })}
        onChange={({ target }) => take([...(target.files ?? [])])}
      />
    </>
  )
}

function Findings({
  preview,
  onImport,
}: {
  preview: ValueOf<'traces'>
  onImport: (model: typeof preview.model) => void
}) {
  const { model, services, agreement, rateNote, warnings } = preview
  const [rate, setRate] = useState<number>()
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
            onCommit={setRate}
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
        Each service comes in as a delay with its measured time, which cannot yet predict saturation. Give a
        service its servers, and it becomes a queue.
      </p>
      <footer>
        <button
          type="button"
          className="button primary"
          autoFocus
          onClick={() => onImport(rate ? withMeasuredRate(model, rate) : model)}
        >
          Import
        </button>
        <Dialog.Close className="button">Cancel</Dialog.Close>
      </footer>
    </>
  )
}

export default function TracePreview({
  files,
  wasAsked,
  onClose,
}: {
  files: File[]
  wasAsked: boolean
  onClose: () => void
}) {
  const { value, error, isRunning, progress } = useTask('traces', files.length ? files : undefined, null)
  return (
    <Dialog.Root open onOpenChange={onClose}>
      <Dialog.Portal>
        <Dialog.Overlay className="scrim" />
        <Dialog.Content className="dialog import traces">
          <Dialog.Title>
            Import{' '}
            {files.length > 1 ? `${plural(files.length, 'file')} of traces` : (files.at(0)?.name ?? 'traces')}
          </Dialog.Title>
          <Dialog.Description>
            Only the names of services and operations, and their times, are kept.
          </Dialog.Description>
          {isRunning ? (
            <Progress label="Reading" share={progress} onCancel={onClose} />
          ) : value ? (
            <Findings
              preview={value}
              onImport={(model) => {
                onClose()
                void startFromUnsaved(model, wasAsked)
              }}
            />
          ) : (
            <>
              {error && (
                <p className="field-error" role="alert">
                  {error}
                </p>
              )}
              <div className="drop-zone">
                <p>Drop files or a folder here: OTLP, Tempo, Jaeger or Zipkin, as JSON or gzipped.</p>
                <Chooser label="Choose files…" />
                <Chooser label="Choose a folder…" isFolder />
              </div>
              <footer>
                <Dialog.Close className="button">Cancel</Dialog.Close>
              </footer>
            </>
          )}
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  )
}
