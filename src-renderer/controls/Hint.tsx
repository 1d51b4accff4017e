import { Tooltip } from 'radix-ui'
import type { ReactElement } from 'react'

interface HintProps {
  text: string
  side?: 'top' | 'right' | 'bottom' | 'left'
  children: ReactElement
}

/** A one-line explanation, on hover and on focus. */
export function Hint({ text, side = 'bottom', children }: HintProps) {
  return (
    <Tooltip.Root>
      <Tooltip.Trigger asChild>{children}</Tooltip.Trigger>
      <Tooltip.Portal>
        <Tooltip.Content className="hint" side={side} sideOffset={6} collisionPadding={8}>
          {text}
        </Tooltip.Content>
      </Tooltip.Portal>
    </Tooltip.Root>
  )
}
