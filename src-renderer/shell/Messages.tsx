import { X } from 'lucide-react'
import { AlertDialog } from 'radix-ui'
import { lazy, Suspense } from 'react'
import { discardRecovered } from '../commands/safekeeping.js'
import { IconButton } from '../controls/Buttons.js'
import { Progress } from '../controls/TaskView.js'
import { LeftoverWords, RemoveLeftovers } from '../results/Leftovers.js'
import { useBackgroundTasks } from '../state/background-tasks.js'
import { useDocument } from '../state/document.js'
import { useMessages, type Question } from '../state/messages.js'

const Preview = lazy(() => import('../import/Preview.js'))
const Sheets = lazy(() => import('./Sheets.js'))

function QuestionDialog({ title, lines, answers, answer }: Question) {
  return (
    <AlertDialog.Root open onOpenChange={() => answer(answers.length - 1)}>
      <AlertDialog.Portal>
        <AlertDialog.Overlay className="scrim" />
        <AlertDialog.Content className="dialog">
          <AlertDialog.Title>{title}</AlertDialog.Title>
          <AlertDialog.Description asChild>
            <div>
              {lines.map((line, at) => (
                <p key={at}>{line}</p>
              ))}
            </div>
          </AlertDialog.Description>
          <footer>
            {answers.map((label, at) => (
              <button
                key={label}
                type="button"
                className={at ? 'button' : 'button primary'}
                autoFocus={at === 0}
                onClick={() => answer(at)}
              >
                {label}
              </button>
            ))}
          </footer>
        </AlertDialog.Content>
      </AlertDialog.Portal>
    </AlertDialog.Root>
  )
}

function LeftoverBanner({ keys }: { keys: string[] }) {
  return (
    <div className="banner" role="alert">
      <span>
        <LeftoverWords keys={keys} />
      </span>
      <RemoveLeftovers keys={keys} />
      <IconButton label="Not now" icon={X} onClick={() => useMessages.setState({ deleted: undefined })} />
    </div>
  )
}

function RecoveryBanner() {
  const name = useDocument(({ file }) => file?.name)
  return (
    <div className="banner" role="alert">
      <span>Your unsaved work{name && ` on ${name}`} was recovered.</span>
      <button type="button" className="button" onClick={() => void discardRecovered()}>
        Discard it
      </button>
      <button
        type="button"
        className="button primary"
        onClick={() => useMessages.setState({ isRecovered: false })}
      >
        Keep it
      </button>
    </div>
  )
}

function BackgroundTasks() {
  const { tasks } = useBackgroundTasks()
  return (
    <div className="tasks">
      {tasks.map(({ id, label, progress, cancel }) => (
        <Progress key={id} label={label} share={progress} onCancel={cancel} />
      ))}
    </div>
  )
}

export function Messages() {
  const { notice, question, incoming, sheet, isRecovered, deleted = [] } = useMessages()
  return (
    <>
      <div aria-live="polite">{notice && <p className="notice">{notice}</p>}</div>
      <BackgroundTasks />
      <div className="banners">
        {isRecovered && <RecoveryBanner />}
        {deleted.length > 0 && <LeftoverBanner keys={deleted} />}
      </div>
      <Suspense>
        {incoming && (
          <Preview
            key={incoming.id}
            {...incoming}
            onClose={() => useMessages.setState({ incoming: undefined })}
          />
        )}
        {sheet && <Sheets sheet={sheet} />}
      </Suspense>
      {question && <QuestionDialog {...question} />}
    </>
  )
}
