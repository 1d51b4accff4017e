import { useEffect, useRef, useState, type ChangeEvent, type KeyboardEvent } from 'react'
import { ModelError } from '../../src-shared/base/problems.js'
import type { Model } from '../../src-shared/model/schema.js'
import { notify } from '../state/messages.js'
import { useView } from '../state/view.js'

type TextElement = HTMLInputElement | HTMLTextAreaElement

interface Unapplied {
  label: string
  typed: string
  fault?: string
}

export interface DraftOptions {
  label: string
  onDone?: () => void
  /** Puts unfinished prose in the recovery copy. Not for numbers, since half of one is a wrong one. */
  keepAs?: (model: Model, text: string) => Model
}

const MAX_QUOTED = 40

function tellOfLoss({ label, typed, fault = '' }: Unapplied): void {
  const start = typed.length > MAX_QUOTED ? `${typed.slice(0, MAX_QUOTED)}…` : typed
  const wish = typed.trim() && !fault.includes(`"${typed.trim()}"`) ? ` to "${start}"` : ''
  notify(`The field "${label}" was not changed${wish}. ${fault}`.trim())
}

const stopTyping = () => useView.setState({ isTyping: false, withDraft: undefined })

/**
 * Text that becomes an edit on Enter or on leaving the field, and is dropped on Escape.
 * If `commit` throws a ModelError, the text stays for the user to mend. If the field then goes, or comes to show
 * another value, a notice says what was lost and why.
 */
export function useDraft(
  text: string,
  commit: (text: string) => void,
  { label, onDone, keepAs }: DraftOptions,
) {
  const [draft, setDraft] = useState<string>()
  const [error, setError] = useState<string>()
  const unapplied = useRef<Unapplied>(undefined)
  const isTyping = draft !== undefined && error === undefined

  useEffect(() => {
    if (!isTyping) return
    useView.setState({ isTyping: true })
    return stopTyping
  }, [isTyping])

  useEffect(() => () => unapplied.current && tellOfLoss(unapplied.current), [])
  useEffect(
    () => () => {
      if (!unapplied.current?.fault) return
      tellOfLoss(unapplied.current)
      unapplied.current = undefined
      setDraft(undefined)
      setError(undefined)
    },
    [text],
  )

  const end = () => {
    unapplied.current = undefined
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
      unapplied.current = { label, typed: draft ?? '', fault: failure.message }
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
      unapplied.current = { label, typed: value }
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
