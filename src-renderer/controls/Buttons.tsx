import { Plus, type LucideIcon } from 'lucide-react'
import type { ReactNode } from 'react'
import { COMMANDS, type FixedCommandId } from '../../src-shared/menus.js'
import { run } from '../commands/commands.js'
import { shortcutLabel } from '../commands/shortcuts.js'
import { Hint } from './Hint.js'

interface IconButtonProps {
  label: string
  icon: LucideIcon
  keys?: string
  disabled?: boolean
  onClick: () => void
}

export function IconButton({ label, icon: Icon, keys, ...button }: IconButtonProps) {
  return (
    <Hint text={keys ? `${label} (${keys})` : label}>
      <button type="button" className="icon-button" aria-label={label} {...button}>
        <Icon size={16} />
      </button>
    </Hint>
  )
}

export function CommandButton({
  id,
  ...button
}: { id: FixedCommandId } & Pick<IconButtonProps, 'icon' | 'disabled'>) {
  return (
    <IconButton {...button} label={COMMANDS[id].label} keys={shortcutLabel(id)} onClick={() => run(id)} />
  )
}

export function AddButton({ children, onClick }: { children: ReactNode; onClick: () => void }) {
  return (
    <button type="button" className="link adding" onClick={onClick}>
      <Plus size={13} /> {children}
    </button>
  )
}
