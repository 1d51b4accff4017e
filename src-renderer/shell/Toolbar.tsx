import { ChevronDown, ChevronRight, Download, Redo2, Search, Square, SquareCheck, Undo2 } from 'lucide-react'
import { DropdownMenu } from 'radix-ui'
import type { ReactNode } from 'react'
import { EXAMPLES } from '../../src-shared/examples.js'
import { MENUS } from '../../src-shared/menus.js'
import { titleOf } from '../../src-shared/model/lookup.js'
import { run } from '../commands/commands.js'
import { CommandButton } from '../controls/Buttons.js'
import { CommandItems } from '../controls/CommandItems.js'
import { useDocument } from '../state/document.js'
import { usePreferences } from '../state/preferences.js'
import { Headline } from './Headline.js'
import { useRecentFiles } from './recent.js'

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

function Submenu({ label, disabled, children }: { label: string; disabled?: boolean; children: ReactNode }) {
  return (
    <DropdownMenu.Sub>
      <DropdownMenu.SubTrigger disabled={disabled}>
        {label}
        <ChevronRight size={15} />
      </DropdownMenu.SubTrigger>
      <DropdownMenu.Portal>
        <DropdownMenu.SubContent className="menu">{children}</DropdownMenu.SubContent>
      </DropdownMenu.Portal>
    </DropdownMenu.Sub>
  )
}

function FileItems() {
  const recent = useRecentFiles()
  return (
    <>
      <CommandItems of={DropdownMenu} groups={MENUS.file} />
      <DropdownMenu.Separator />
      <Submenu label="Open Recent" disabled={!recent.length}>
        {recent.map((name, at) => (
          <DropdownMenu.Item key={at} onSelect={() => run(`recent:${at}`)}>
            {name}
          </DropdownMenu.Item>
        ))}
      </Submenu>
      <Submenu label="View">
        <CommandItems of={DropdownMenu} groups={MENUS.view} />
      </Submenu>
      <CommandItems of={DropdownMenu} groups={MENUS.help} />
    </>
  )
}

function Tick({ name, children }: { name: 'explains' | 'usesSemicolons'; children: string }) {
  const isOn = usePreferences((state) => state[name])
  return (
    <DropdownMenu.CheckboxItem
      checked={isOn}
      onCheckedChange={(checked) => usePreferences.setState({ [name]: checked })}
      onSelect={(event) => event.preventDefault()}
    >
      {children}
      {isOn ? <SquareCheck size={16} /> : <Square size={16} />}
    </DropdownMenu.CheckboxItem>
  )
}

export function Toolbar() {
  const { model, saved, past, future, file } = useDocument()
  return (
    <header className="toolbar">
      <div className="toolbar-start">
        <Menu label="File">
          <FileItems />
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
        <CommandButton id="commands" icon={Search} />
        <h1>{model.name || !file ? titleOf(model) : file.name}</h1>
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
        <CommandItems of={DropdownMenu} groups={MENUS.export} />
        <DropdownMenu.Separator />
        <Tick name="explains">Include the working</Tick>
        <Tick name="usesSemicolons">Semicolons and decimal commas</Tick>
      </Menu>
    </header>
  )
}
