import { AlertDialog } from 'radix-ui'
import { useMessages, type Question } from '../state/messages.js'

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

export function Messages() {
  const { notice, question } = useMessages()
  return (
    <>
      <div aria-live="polite">{notice && <p className="notice">{notice}</p>}</div>
      {question && <QuestionDialog {...question} />}
    </>
  )
}
