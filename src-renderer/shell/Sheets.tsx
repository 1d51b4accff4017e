// The command palette and the sheet of shortcuts.
import { Command } from 'cmdk'
import { Dialog } from 'radix-ui'
import { useState } from 'react'
import { EXAMPLES } from '../../src-shared/examples.js'
import { COMMANDS, type FixedCommandId } from '../../src-shared/menus.js'
import { nameOf } from '../../src-shared/model/lookup.js'
import { run } from '../commands/commands.js'
import { shortcutLabel } from '../commands/shortcuts.js'
import { useModel } from '../state/document.js'
import { useMessages } from '../state/messages.js'
import { PLAN_PAGES, select, showPlan, showTab, TABS, type DrawerTab, type PlanPage } from '../state/view.js'
import { viewport } from '../state/viewport.js'
import { useRecentFiles } from './recent.js'

const MAX_FOUND = 60
const COMMAND_IDS = Object.keys(COMMANDS) as FixedCommandId[]

const close = () => useMessages.setState({ sheet: undefined })

function goTo(id: string): void {
  select(id)
  viewport.reveal(id)
}

function CommandPalette() {
  const [search, setSearch] = useState('')
  const entries: { label: string; keys?: string; perform: () => void }[] = [
    ...COMMAND_IDS.filter((id) => id !== 'commands').map((id) => ({
      label: COMMANDS[id].label,
      keys: shortcutLabel(id),
      perform: () => run(id),
    })),
    ...Object.entries(TABS).map(([id, label]) => ({
      label: `Show ${label}`,
      perform: () => showTab(id as DrawerTab),
    })),
    ...Object.entries(PLAN_PAGES).map(([id, label]) => ({
      label: `Plan: ${label}`,
      perform: () => showPlan(id as PlanPage),
    })),
    ...useModel().nodes.map((node) => ({ label: `Go to ${nameOf(node)}`, perform: () => goTo(node.id) })),
    ...useRecentFiles().map((name, at) => ({ label: `Open ${name}`, perform: () => run(`recent:${at}`) })),
    ...EXAMPLES.map(({ id, name }) => ({ label: `Example: ${name}`, perform: () => run(`example:${id}`) })),
  ]
  const words = search.toLowerCase().split(' ')
  const found = entries
    .filter(({ label }) => words.every((word) => label.toLowerCase().includes(word)))
    .slice(0, MAX_FOUND)
  const choose = (perform: () => void) => {
    close()
    // After the dialog has handed the focus back.
    window.setTimeout(perform)
  }
  return (
    <Command label="Find a command" shouldFilter={false}>
      <Command.Input
        value={search}
        onValueChange={setSearch}
        placeholder="Find a command, a node or a file"
      />
      <Command.List label="Found">
        {found.map((entry, at) => (
          <Command.Item
            key={`${at} ${entry.label}`}
            value={`${at} ${entry.label}`}
            onSelect={() => choose(entry.perform)}
          >
            {entry.label}
            {entry.keys && <kbd aria-hidden>{entry.keys}</kbd>}
          </Command.Item>
        ))}
      </Command.List>
      {!found.length && <p className="nothing">Nothing is called that.</p>}
    </Command>
  )
}

const GESTURES = [
  ['Select several', 'Shift-click, or drag a box'],
  ['Select the focused node', 'Enter'],
  ['Move', 'Arrow keys'],
  ['Pan', 'Scroll, or Space and drag'],
  ['Step a value', '↑ ↓'],
  ['Add a connected queue', 'Drag a dot into the open'],
]

function Shortcuts() {
  const rows = [
    ...COMMAND_IDS.flatMap((id) =>
      COMMANDS[id].keys ? [[COMMANDS[id].label.replace('…', ''), shortcutLabel(id)]] : [],
    ),
    ...GESTURES,
  ]
  return (
    <>
      <dl>
        {rows.map(([label, keys]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{keys}</dd>
          </div>
        ))}
      </dl>
      <footer>
        <Dialog.Close className="button">Close</Dialog.Close>
      </footer>
    </>
  )
}

export default function Sheets({ sheet }: { sheet: 'commands' | 'shortcuts' }) {
  const [opener] = useState(document.activeElement as HTMLElement | null)
  return (
    <Dialog.Root open onOpenChange={close}>
      <Dialog.Portal>
        <Dialog.Overlay className="scrim" />
        <Dialog.Content
          className={`dialog ${sheet}`}
          aria-describedby={undefined}
          onCloseAutoFocus={() => opener?.focus()}
        >
          <Dialog.Title className={sheet === 'commands' ? 'unseen' : undefined}>
            {COMMANDS[sheet].label.replace('…', '')}
          </Dialog.Title>
          {sheet === 'commands' ? <CommandPalette /> : <Shortcuts />}
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  )
}
