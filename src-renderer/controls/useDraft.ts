import { useEffect, useState, type ChangeEvent, type KeyboardEvent } from 'react'
import { ModelError } from '../../src-shared/base/problems.js'
import type { Model } from '../../src-shared/model/schema.js'
import { useView } from '../state/view.js'

type TextElement = HTMLInputElement | HTMLTextAreaElement

export interface DraftOptions {
  onDone?: () => void
  /** Puts unfinished prose in the recovery copy. Not for numbers, since half of one is a wrong one. */
  keepAs?: (model: Model, text: string) => Model
}

const stopTyping = () => useView.setState({ isTyping: false, withDraft: undefined })

/**
 * Text that becomes an edit on Enter or on leaving the field, and is dropped on Escape.
 * If `commit` throws a ModelError, the text stays for the user to mend.
 */
export function useDraft(
  text: string,
  commit: (text: string) => void,
  { onDone, keepAs }: DraftOptions = {},
) {
  const [draft, setDraft] = useState<string>()
  const [error, setError] = useState<string>()
  const isTyping = draft !== undefined && error === undefined

  useEffect(() => {
    if (!isTyping) return
    useView.setState({ isTyping: true })
    return stopTyping
  }, [isTyping])

  const end = () => {
    setDraft(undefined)
    setError(undefined)
    stopTyping()
    onDone?.()
  }
  const finish = () => {
    try {
      if (draft !== undefined && draft !== text) commit(draft)
      end()
    } catch (failure) {
      if (!(failure instanceof ModelError)) throw failure
      setError(failure.message)
    }
  }
  const input = {
    value: draft ?? text,
    spellCheck: false,
    autoComplete: 'off',
    'aria-invalid': error !== undefined,
    onBlur: finish,
    onChange: ({ target: { value } }: ChangeEvent<TextElement>) => {
      setDraft(value)
      setError(undefined)
      if (keepAs) useView.setState({ withDraft: (model) => keepAs(model, value) })
    },
    onKeyDown: ({ key, target }: KeyboardEvent<TextElement>) => {
      if (key === 'Enter' && target instanceof HTMLInputElement) finish()
      if (key === 'Escape') end()
    },
  }
  return { input, error, isDrafting: draft !== undefined }
}
