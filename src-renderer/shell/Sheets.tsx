// The command palette and the sheet of shortcuts.
import { Command } from 'cmdk'
import { Dialog } from 'radix-ui'
import { useRef, useState } from 'react'
import { flushSync } from 'react-dom'
import { EXAMPLES } from '../../src-shared/examples.js'
import { COMMANDS, MENUS, type FixedCommandId } from '../../src-shared/menus.js'
import { nameOf } from '../../src-shared/model/lookup.js'
import { run } from '../commands/commands.js'
import { shortcutLabel } from '../commands/shortcuts.js'
import { useModel } from '../state/document.js'
import { focusName } from '../state/focus.js'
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

/** Whoever adds a node by keyboard types its name next. */
function runAndName(id: FixedCommandId): void {
  flushSync(() => run(id))
  if (id !== 'addNote' && MENUS.add.flat().some((each) => each === id) && !focusName()) run('rename')
}

function CommandPalette({ choose }: { choose: (perform: () => void) => void }) {
  const [search, setSearch] = useState('')
  const entries: { label: string; keys?: string; perform: () => void }[] = [
    ...COMMAND_IDS.filter((id) => id !== 'commands').map((id) => ({
      label: COMMANDS[id].label,
      keys: shortcutLabel(id),
      perform: () => runAndName(id),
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
  const chosen = useRef<() => void>(undefined)
  const choose = (perform: () => void) => {
    chosen.current = perform
    close()
  }
  // The command runs after the focus has gone back, since it may move the focus on.
  const onClosed = () => {
    opener?.focus()
    chosen.current?.()
  }
  return (
    <Dialog.Root open onOpenChange={close}>
      <Dialog.Portal>
        <Dialog.Overlay className="scrim" />
        <Dialog.Content
          className={`dialog ${sheet}`}
          aria-describedby={undefined}
          onCloseAutoFocus={onClosed}
        >
          <Dialog.Title className={sheet === 'commands' ? 'unseen' : undefined}>
            {COMMANDS[sheet].label.replace('…', '')}
          </Dialog.Title>
          {sheet === 'commands' ? <CommandPalette choose={choose} /> : <Shortcuts />}
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  )
}
