import { useEffect, useRef } from 'react'
import { useDraft, type DraftOptions } from '../controls/useDraft.js'
import { useView } from '../state/view.js'

interface InPlaceProps extends Pick<DraftOptions, 'keepAs'> {
  label: string
  text: string
  isMultiline?: boolean
  onCommit: (text: string) => void
}

/** Edits a name or a note where it stands, and then hands the focus back to its node. */
export function InPlace({ label, text, isMultiline, onCommit, keepAs }: InPlaceProps) {
  const element = useRef<HTMLInputElement & HTMLTextAreaElement>(null)
  const onDone = () => {
    const wasFocused = document.activeElement === element.current
    useView.setState({ renaming: undefined })
    if (wasFocused)
      requestAnimationFrame(() => document.querySelector<HTMLElement>('.react-flow__node.selected')?.focus())
  }
  const { input } = useDraft(text, onCommit, { label, onDone, keepAs })
  useEffect(() => {
    // A menu that has just closed takes the focus back first, and a new node is hidden for a frame.
    const timer = window.setTimeout(() => element.current?.select(), 30)
    return () => window.clearTimeout(timer)
  }, [])
  const common = {
    ...input,
    ref: element,
    'aria-label': label,
    className: 'in-place nodrag nopan nowheel nokey',
  }
  return isMultiline ? <textarea {...common} rows={4} /> : <input {...common} type="text" />
}
