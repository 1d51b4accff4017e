// A schedule as bars that are drawn with the pointer, or moved with the arrow keys.
import { useRef, useState, type KeyboardEvent, type PointerEvent } from 'react'

interface BarsProps {
  label: string
  values: number[]
  /** A value is drawn to the nearest multiple of this. */
  grain: number
  textOf: (value: number) => string
  nameOf: (step: number) => string
  /** In steps. */
  ticks: { at: number; label: string }[]
  missed: ReadonlySet<number>
  step: number
  onPick: (step: number) => void
  /** The changes of one drag share a `gesture`. */
  onChange: (values: number[], gesture?: object) => void
}

const HEADROOM = 1.25
/** In pixels: a press that moves less only picks its bar. */
const SLACK = 3
const GAP = 0.08
const MAX_GAPPED = 200

interface Drag {
  /** The scale stands still while it lasts. */
  top: number
  origin: { x: number; y: number }
  last?: { step: number; value: number }
}

export function Bars({
  label,
  values,
  grain,
  textOf,
  nameOf,
  ticks,
  missed,
  step,
  onPick,
  onChange,
}: BarsProps) {
  const drag = useRef<Drag>(undefined)
  const [heldTop, holdTop] = useState<number>()
  const top = heldTop ?? grain * Math.ceil((HEADROOM * Math.max(...values)) / grain || 10)
  const count = values.length
  const rounded = (value: number) => Math.max(0, Number((Math.round(value / grain) * grain).toPrecision(15)))
  const stepAt = ({ currentTarget, clientX }: PointerEvent) => {
    const { left, width } = currentTarget.getBoundingClientRect()
    return Math.max(0, Math.min(count - 1, Math.floor(((clientX - left) / width) * count)))
  }

  const onPointerDown = (event: PointerEvent) => {
    event.currentTarget.setPointerCapture(event.pointerId)
    drag.current = { top, origin: { x: event.clientX, y: event.clientY } }
    holdTop(top)
    onPick(stepAt(event))
  }
  const onPointerMove = (event: PointerEvent) => {
    const { current } = drag
    if (!current) return
    if (
      !current.last &&
      Math.hypot(event.clientX - current.origin.x, event.clientY - current.origin.y) < SLACK
    )
      return
    const { bottom, height } = event.currentTarget.getBoundingClientRect()
    const now = { step: stepAt(event), value: ((bottom - event.clientY) / height) * current.top }
    const last = current.last ?? now
    // A quick stroke skips bars, which take the values on the line between its points.
    const drawn = values.map((value, at) => {
      const share = now.step === last.step ? 1 : (at - last.step) / (now.step - last.step)
      const isPassed = at === now.step || (share > 0 && share < 1)
      return isPassed ? rounded(last.value + share * (now.value - last.value)) : value
    })
    current.last = now
    onPick(now.step)
    onChange(drawn, current)
  }
  const onPointerUp = () => {
    drag.current = undefined
    holdTop(undefined)
  }
  const onKeyDown = (event: KeyboardEvent) => {
    const picks: Record<string, number | undefined> = {
      ArrowLeft: step - 1,
      ArrowRight: step + 1,
      Home: 0,
      End: count - 1,
    }
    const picked = picks[event.key]
    const rise = { ArrowUp: 1, ArrowDown: -1 }[event.key]
    if (picked === undefined && !rise) return
    event.preventDefault()
    event.stopPropagation()
    if (picked !== undefined) onPick(Math.max(0, Math.min(count - 1, picked)))
    else if (rise)
      onChange(values.with(step, rounded(values[step] + rise * grain * (event.shiftKey ? 10 : 1))))
  }

  const gap = count > MAX_GAPPED ? 0 : GAP
  const pathOf = (isDrawn: (at: number) => boolean) =>
    values
      .map((value, at) => (isDrawn(at) ? `M${at + gap} 1V${1 - value / top}H${at + 1 - gap}V1z` : ''))
      .join('')
  return (
    <div className="bars">
      <span className="bars-scale">{textOf(top)}</span>
      <svg
        viewBox={`0 0 ${count} 1`}
        preserveAspectRatio="none"
        role="slider"
        tabIndex={0}
        aria-label={label}
        aria-orientation="vertical"
        aria-valuemin={0}
        aria-valuemax={top}
        aria-valuenow={values[step]}
        aria-valuetext={`${nameOf(step)}: ${textOf(values[step])}`}
        {...{ onPointerDown, onPointerMove, onPointerUp, onKeyDown }}
        onPointerCancel={onPointerUp}
      >
        <rect className="picked" x={step} width={1} height={1} />
        <path d={pathOf((at) => at !== step && !missed.has(at))} />
        <path className="missed" d={pathOf((at) => at !== step && missed.has(at))} />
        <path className={missed.has(step) ? 'picked missed' : 'picked'} d={pathOf((at) => at === step)} />
      </svg>
      <div className="bars-ticks" aria-hidden>
        {ticks.map(({ at, label: text }) => (
          <span key={at} style={{ left: `${(100 * at) / count}%` }}>
            {text}
          </span>
        ))}
      </div>
    </div>
  )
}
