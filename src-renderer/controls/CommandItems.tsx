import type { ContextMenu, DropdownMenu } from 'radix-ui'
import { Fragment } from 'react'
import { COMMANDS, type FixedCommandId } from '../../src-shared/menus.js'
import type { Position } from '../../src-shared/model/schema.js'
import { run } from '../commands/commands.js'
import { shortcutLabel } from '../commands/shortcuts.js'

interface CommandItemsProps {
  of: typeof DropdownMenu | typeof ContextMenu
  groups: FixedCommandId[][]
  at?: Position
}

export function CommandItems({ of: { Item, Separator }, groups, at }: CommandItemsProps) {
  return groups.map((group, order) => (
    <Fragment key={order}>
      {order > 0 && <Separator />}
      {group.map((id) => (
        <Item key={id} onSelect={() => run(id, at)}>
          {COMMANDS[id].label}
          <kbd aria-hidden>{shortcutLabel(id)}</kbd>
        </Item>
      ))}
    </Fragment>
  ))
}
