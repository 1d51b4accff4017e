import { ChevronDown, Download, Redo2, Square, SquareCheck, Undo2 } from 'lucide-react'
import { DropdownMenu } from 'radix-ui'
import { Fragment, type ReactNode } from 'react'
import { EXAMPLES } from '../../src-shared/examples.js'
import { COMMANDS, MENUS, type FixedCommandId } from '../../src-shared/menus.js'
import { titleOf } from '../../src-shared/model/lookup.js'
import { run } from '../commands/commands.js'
import { shortcutLabel } from '../commands/shortcuts.js'
import { CommandButton } from '../controls/Buttons.js'
import { useDocument } from '../state/document.js'
import { useView } from '../state/view.js'
import { Headline } from './Headline.js'

function Menu({
  label,
  className = 'button quiet',
  children,
}: {
  label: ReactNode
  className?: string
  children: ReactNode
}) {
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger className={className}>
        {label}
        <ChevronDown size={13} />
      </DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content className="menu" align="start" sideOffset={4} collisionPadding={8}>
          {children}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  )
}

function Commands({ groups }: { groups: FixedCommandId[][] }) {
  return groups.map((group, at) => (
    <Fragment key={at}>
      {at > 0 && <DropdownMenu.Separator />}
      {group.map((id) => (
        <DropdownMenu.Item key={id} onSelect={() => run(id)}>
          {COMMANDS[id].label}
          <kbd aria-hidden>{shortcutLabel(id)}</kbd>
        </DropdownMenu.Item>
      ))}
    </Fragment>
  ))
}

export function Toolbar() {
  const { model, saved, past, future } = useDocument()
  const explains = useView((state) => state.explains)
  return (
    <header className="toolbar">
      <div className="toolbar-start">
        <Menu label="File">
          <Commands groups={MENUS.file} />
        </Menu>
        <Menu label="Examples">
          {EXAMPLES.map(({ id, name }) => (
            <DropdownMenu.Item key={id} onSelect={() => run(`example:${id}`)}>
              {name}
            </DropdownMenu.Item>
          ))}
        </Menu>
        <CommandButton id="undo" icon={Undo2} disabled={!past.length} />
        <CommandButton id="redo" icon={Redo2} disabled={!future.length} />
        <h1>{titleOf(model)}</h1>
        {model !== saved && (
          <span className="unsaved" role="img" aria-label="Unsaved changes" title="Unsaved changes" />
        )}
      </div>
      <Headline />
      <Menu
        className="button primary"
        label={
          <>
            <Download size={14} /> Export
          </>
        }
      >
        <Commands groups={MENUS.export} />
        <DropdownMenu.Separator />
        <DropdownMenu.CheckboxItem
          checked={explains}
          onCheckedChange={(checked) => useView.setState({ explains: checked })}
          onSelect={(event) => event.preventDefault()}
        >
          Include the working
          {explains ? <SquareCheck size={16} /> : <Square size={16} />}
        </DropdownMenu.CheckboxItem>
      </Menu>
    </header>
  )
}
