// Brief notices, and questions that wait for an answer.
import { create } from 'zustand'
import { messageOf } from '../../src-shared/base/problems.js'
import type { Kind } from '../../src-shared/formats/door/kinds.js'
import type { DecimalMark } from '../../src-shared/formats/table/numbers.js'

export interface Question {
  title: string
  lines: string[]
  /** The first is the default, and the last is what Escape gives. */
  answers: string[]
  answer: (index: number) => void
}

/** Files that wait in the preview. Without any, it asks for them. */
export interface Incoming {
  files: File[]
  /** What the button that asked for them is for. */
  wanted?: Kind
  /** The id of the source or the queue that a schedule is wanted for. */
  scheduled?: string
  /** Whether monitoring exports are to join those that are loaded. */
  isAdded?: boolean
  /** What was chosen when these files were last read, by file and sheet. */
  earlier?: Record<string, { as?: Kind; decimal?: DecimalMark }>
}

/** In milliseconds. A long notice stays for as long as it takes to read. */
const NOTICE_TIME = { least: 4000, perLetter: 70 }

export const useMessages = create<{
  notice?: string
  question?: Question
  incoming?: Incoming & { id: number }
  isRecovered?: boolean
  /** The keys of what has just been deleted, while a goal, sweep or scenario still refers to it. */
  deleted?: string[]
  sheet?: 'commands' | 'shortcuts'
}>(() => ({}))

let timer: number | undefined

let previews = 0

/** A preview that is open gives way to the new one. */
export const preview = (incoming: Incoming) =>
  useMessages.setState({ incoming: { ...incoming, id: previews++ } })

export function notify(notice: string): void {
  useMessages.setState({ notice })
  window.clearTimeout(timer)
  timer = window.setTimeout(
    () => useMessages.setState({ notice: undefined }),
    Math.max(NOTICE_TIME.least, NOTICE_TIME.perLetter * notice.length),
  )
}

export function ask(title: string, lines: string[], answers = ['OK']): Promise<number> {
  const earlier = useMessages.getState().question
  earlier?.answer(earlier.answers.length - 1)
  return new Promise((resolve) => {
    const answer = (index: number) => {
      useMessages.setState({ question: undefined })
      resolve(index)
    }
    useMessages.setState({ question: { title, lines, answers, answer } })
  })
}

/** Tells the user of a failure, and then gives `undefined`. */
export async function attempt<T>(failure: string, action: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await action()
  } catch (error) {
    void ask(failure, messageOf(error).split('\n').slice(0, 10))
    return undefined
  }
}
