import { useRef, useState, type ComponentProps, type KeyboardEvent } from 'react'

interface SelectProps extends Omit<ComponentProps<'select'>, 'onChange'> {
  value: string | number
  /** Its options are things to do, so leaving it does none of them. */
  isAction?: boolean
  onChange: (value: string) => void
}

/**
 * A closed list changes with every arrow and letter, and each change would be an edit. Here those keys only show an
 * option. As in a text field, Enter or leaving applies it, and Escape drops it.
 */
export function Select({ value, isAction, onChange, onBlur, ...select }: SelectProps) {
  const [shown, setShown] = useState<string>()
  const isKeyAtWork = useRef(false)

  const end = (chosen?: string) => {
    setShown(undefined)
    if (chosen !== undefined && chosen !== String(value)) onChange(chosen)
  }
  const leave = () => end(isAction ? undefined : shown)
  // A key changes a closed list before any timer runs. A choice from the open list comes later.
  const noteKey = () => {
    isKeyAtWork.current = true
    window.setTimeout(() => (isKeyAtWork.current = false))
  }
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key !== 'Enter' && event.key !== 'Escape') return noteKey()
    if (shown === undefined) return
    event.preventDefault()
    end(event.key === 'Enter' ? shown : undefined)
  }
  return (
    <select
      {...select}
      value={shown ?? value}
      data-pending={shown !== undefined && shown !== String(value) ? '' : undefined}
      onKeyDown={onKeyDown}
      // eslint-disable-next-line @typescript-eslint/no-deprecated -- A letter changes the list in this event.
      onKeyPress={noteKey}
      onPointerDown={leave}
      onChange={({ target }) => (isKeyAtWork.current ? setShown(target.value) : end(target.value))}
      onBlur={(event) => {
        leave()
        onBlur?.(event)
      }}
    />
  )
}
