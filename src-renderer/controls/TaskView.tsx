import type { ReactNode } from 'react'
import type { TaskState } from '../state/tasks.js'

export function Progress({
  label,
  share,
  onCancel,
}: {
  label?: string
  share?: number
  onCancel: () => void
}) {
  return (
    <div className="task-progress">
      {label}
      <progress value={share} aria-label={label ?? 'Progress'} />
      <button type="button" className="button" onClick={onCancel}>
        Cancel
      </button>
    </div>
  )
}

export function KeepGoing({ onClick }: { onClick: () => void }) {
  return (
    <button type="button" className="button keep-going" title="Allow four times as long" onClick={onClick}>
      Keep going
    </button>
  )
}

/** A task's answer, faded while it is out of date, with progress and Cancel if the wait is long. */
export function TaskView<Value>({
  task,
  isCutShort,
  children,
}: {
  task: TaskState<Value>
  /** Whether more time could better an answer. */
  isCutShort?: (value: Value) => boolean | undefined
  children: (value: Value) => ReactNode
}) {
  const { value, error, isRunning, isCancelled, progress } = task
  return (
    <div className="task" aria-busy={isRunning}>
      {isRunning && <Progress share={progress} onCancel={task.cancel} />}
      {isCancelled && (
        <p className="nothing">
          Cancelled.{' '}
          <button type="button" className="link" onClick={task.restart}>
            Run again
          </button>
        </p>
      )}
      {error !== undefined && (
        <p className="nothing" role="alert">
          {error}
        </p>
      )}
      {value !== undefined && <div className="task-value">{children(value)}</div>}
      {value !== undefined && !isRunning && isCutShort?.(value) && <KeepGoing onClick={task.keepGoing} />}
    </div>
  )
}
