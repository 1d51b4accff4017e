import '@fontsource/inter/400.css'
import '@fontsource/inter/600.css'
import './theme.css'
import { StrictMode } from 'react'
import { createRoot } from 'react-dom/client'
import { run } from './commands/commands.js'
import { openFirstModel, reportStateToHost } from './commands/files.js'
import { listenForShortcuts } from './commands/shortcuts.js'
import { host } from './host/index.js'
import { App } from './shell/App.js'
import { solveOnEveryEdit } from './state/solution.js'

solveOnEveryEdit()
reportStateToHost()
listenForShortcuts()
host.onCommand(run)

await openFirstModel()
createRoot(document.getElementById('root') ?? document.body).render(
  <StrictMode>
    <App />
  </StrictMode>,
)
