// The one preview of whatever is dropped, pasted or opened. Nothing changes until it is accepted.
import './import.css'
import { Dialog } from 'radix-ui'
import { useMemo, useRef, useState, type ReactNode } from 'react'
import { plural } from '../../src-shared/base/display.js'
import { withMeasuredRate } from '../../src-shared/estimation/traces/measured-load.js'
import type { Identity } from '../../src-shared/formats/door/kinds.js'
import { isHidden } from '../commands/dropping.js'
import { isIncomplete, useMeasurements } from '../commands/measurements.js'
import { CheckField } from '../controls/Fields.js'
import { Progress } from '../controls/TaskView.js'
import { useModel } from '../state/document.js'
import { preview, type Incoming } from '../state/messages.js'
import { useTask } from '../state/tasks.js'
import { entriesOf, slotOf } from './entries.js'
import { EntryView } from './EntryView.js'
import {
  accept,
  modelOutcome,
  scheduleOutcome,
  stationsOutcome,
  type Choices,
  type Outcome,
} from './outcomes.js'
import { TraceFindings } from './TraceFindings.js'

type PreviewProps = Incoming & { onClose: () => void }

function Chooser({ label, isFolder }: { label: string; isFolder?: boolean }) {
  const input = useRef<HTMLInputElement>(null)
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
        onChange={({ target }) =>
          preview({ files: [...(target.files ?? [])].filter((file) => !isFolder || !isHidden(file)) })
        }
      />
    </>
  )
}

function Footer({ children }: { children?: ReactNode }) {
  return (
    <footer>
      {children}
      <Dialog.Close className="button">Cancel</Dialog.Close>
    </footer>
  )
}

const DropZone = () => (
  <div className="drop-zone">
    <p>Drop files or a folder here: traces, monitoring exports, a load test or a table.</p>
    <Chooser label="Choose files…" />
    <Chooser label="Choose a folder…" isFolder />
  </div>
)

function Entries({ identities, onClose, ...incoming }: PreviewProps & { identities: Identity[] }) {
  const { files, scheduled, earlier } = incoming
  const [entries] = useState(() => entriesOf(incoming, identities))
  const [all, setAll] = useState(() =>
    entries.map(({ key, guess }): Choices => ({ as: guess, decimal: earlier?.[key]?.decimal, scheduled })),
  )
  const [isAdded, setAdded] = useState(incoming.isAdded ?? isIncomplete)
  const hasTables = useMeasurements((state) => !!state.intervals)
  const change = (at: number, patch: Choices) =>
    setAll(
      all.map((each, other) => {
        if (other === at) return { ...each, ...patch }
        return slotOf(patch.as) && slotOf(each.as) === slotOf(patch.as) ? { ...each, as: undefined } : each
      }),
    )

  const readings = entries.map(({ files: [file], sheet }, at) => {
    const { as, decimal } = all[at]
    // The cells of stations and schedules are read here, as their columns are chosen.
    return as && as !== 'traces'
      ? { file, sheet, as, decimal: as === 'stations' || as === 'arrivals' ? undefined : decimal }
      : null
  })
  const contents = useTask('contents', files, readings)
  const traced = entries.find((_, at) => all[at].as === 'traces')
  const traces = useTask(
    'traces',
    useMemo(() => traced?.files.map((at) => files[at]), [traced, files]),
    null,
  )
  const isReading = contents.isRunning || traces.isRunning

  const outcomes = entries.map(({ files: [file] }, at): Outcome => {
    const { as, rate } = all[at]
    const { grid, imported, ...read } = (!contents.isRunning && contents.value?.[at]) || {
      fault: contents.error,
    }
    if (as === 'traces') {
      const model = traces.value?.model
      return { fault: traces.error, model: model && rate ? withMeasuredRate(model, rate) : model }
    }
    if (imported) return modelOutcome(imported)
    return grid && as === 'stations' ? stationsOutcome(files[file].name, grid, all[at]) : read
  })
  const present = useModel()
  const model = outcomes.find((each) => each.model)?.model ?? present
  for (const [at, choices] of all.entries()) {
    const grid = choices.as === 'arrivals' && !contents.isRunning && contents.value?.[at].grid
    if (grid) outcomes[at] = scheduleOutcome(grid, model, choices)
  }
  const isAnyRead = outcomes.some(({ fault }, at) => all[at].as && !fault)
  const isReady = !isReading && isAnyRead && !outcomes.some(({ fault }) => fault)
  const onImport = () => {
    const measured = (at: number) => ({ as: outcomes[at].measured && all[at].as, decimal: all[at].decimal })
    const source = { files, earlier: Object.fromEntries(entries.map(({ key }, at) => [key, measured(at)])) }
    void accept(outcomes, source, isAdded, onClose)
  }
  return (
    <>
      <div className="entries" tabIndex={0} role="region" aria-label="Files">
        {entries.map((entry, at) => (
          <EntryView
            key={at}
            entry={entry}
            choices={all[at]}
            outcome={outcomes[at]}
            model={model}
            onChange={(patch) => change(at, patch)}
          >
            {entry === traced && traces.value && (
              <TraceFindings
                found={traces.value}
                rate={all[at].rate}
                onRate={(rate) => change(at, { rate })}
              />
            )}
          </EntryView>
        ))}
        {!isReading && !isAnyRead && !entries.some(({ isTable }) => isTable) && <DropZone />}
      </div>
      {hasTables && !earlier && all.some(({ as }) => as === 'monitoring') && (
        <CheckField label="Join to the tables that are loaded" value={isAdded} onChange={setAdded} />
      )}
      <Footer>
        {isReading && (
          <progress value={traces.isRunning ? traces.progress : contents.progress} aria-label="Reading" />
        )}
        <button type="button" className="button primary" disabled={!isReady} onClick={onImport}>
          Import
        </button>
      </Footer>
    </>
  )
}

export default function Preview(props: PreviewProps) {
  const { files, onClose } = props
  const {
    value: identities,
    error,
    isRunning,
    progress,
  } = useTask('identities', files.length ? files : undefined, null)
  return (
    <Dialog.Root open onOpenChange={onClose}>
      <Dialog.Portal>
        <Dialog.Overlay className="scrim" />
        <Dialog.Content className="dialog import">
          <Dialog.Title>
            Import {files.length > 1 ? plural(files.length, 'file') : (files.at(0)?.name ?? 'files')}
          </Dialog.Title>
          <Dialog.Description>
            Nothing changes until you import, and the files are never written.
          </Dialog.Description>
          {isRunning ? (
            <Progress label="Reading" share={progress} onCancel={onClose} />
          ) : identities ? (
            <Entries {...props} identities={identities} />
          ) : (
            <>
              {error && (
                <p className="field-error" role="alert">
                  {error}
                </p>
              )}
              <DropZone />
              <Footer />
            </>
          )}
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  )
}
