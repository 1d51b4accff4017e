import '@fontsource/inter/400.css'
import '@fontsource/inter/600.css'
import './theme.css'
import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { listenToClipboard } from './commands/clipboard.js'
import { leaveKeysToInputMethod } from './commands/input-method.js'
import {
  followFileChanges,
  keepUnsavedWork,
  offerToRemoveLeftovers,
  openFirstModel,
  reportStateToHost,
} from './commands/safekeeping.js'
import { listenForShortcuts, runFromNativeMenu } from './commands/shortcuts.js'
import { host } from './host/index.js'
import { App } from './shell/App.js'
import { followTheme } from './shell/follow-theme.js'
import { finishTypingOnPress } from './state/focus.js'
import { simulateAfterEveryEdit } from './state/simulation.js'
import { solveOnEveryEdit } from './state/solution.js'
import { followTimelineAfterEveryEdit } from './state/timeline.js'

async function start(): Promise<void> {
  followTheme()
  solveOnEveryEdit()
  followTimelineAfterEveryEdit()
  simulateAfterEveryEdit()
  leaveKeysToInputMethod()
  listenForShortcuts()
  finishTypingOnPress()
  listenToClipboard()
  host.onCommand(runFromNativeMenu)
  followFileChanges()
  offerToRemoveLeftovers()
  // Only then may the host hear of the document: a blank one would wipe the work that is being recovered.
  await openFirstModel()
  reportStateToHost()
  keepUnsavedWork()
  createRoot(document.getElementById('root') ?? document.body).render(
    <StrictMode>
      <App />
    </StrictMode>,
  )
}

void start()
