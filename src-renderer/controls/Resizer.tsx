import type { KeyboardEvent, PointerEvent } from 'react'

interface ResizerProps {
  label: string
  /** The panel's edge that it lies on. The panel reaches the window's opposite one. */
  edge: 'top' | 'left'
  size: number
  range: [least: number, most: number]
  onResize: (size: number) => void
}

const STEPS: Record<string, number | undefined> = {
  ArrowUp: 24,
  ArrowLeft: 24,
  ArrowDown: -24,
  ArrowRight: -24,
}

export function Resizer({ label, edge, size, range: [least, most], onResize }: ResizerProps) {
  const resize = (wanted: number) => onResize(Math.round(Math.max(least, Math.min(most, wanted))))
  const onPointerMove = ({ currentTarget, pointerId, clientX, clientY }: PointerEvent) => {
    if (currentTarget.hasPointerCapture(pointerId))
      resize(edge === 'top' ? window.innerHeight - clientY : window.innerWidth - clientX)
  }
  return (
    <div
      className={`resizer ${edge}`}
      role="separator"
      tabIndex={0}
      aria-label={label}
      aria-orientation={edge === 'top' ? 'horizontal' : 'vertical'}
      aria-valuenow={size}
      aria-valuemin={least}
      aria-valuemax={most}
      onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
      onPointerMove={onPointerMove}
      onKeyDown={({ key }: KeyboardEvent) => STEPS[key] && resize(size + STEPS[key])}
    />
  )
}
