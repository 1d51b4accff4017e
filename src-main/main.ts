// Electron's entry: `electron . [FILE]` opens the window; `electron . --print-page=HTML --print-out=PDF` only prints.
import { app, session } from 'electron'
import { readFile, writeFile } from 'node:fs/promises'
import { resolve } from 'node:path'
import { messageOf } from '../src-shared/model/problems.js'
import { serveHost } from './ipc.js'
import { installMenu } from './menu.js'
import { printToPdf } from './pdf.js'
import { ModelWindow } from './window.js'

function fileOnCommandLine(): string | undefined {
  const words = process.argv.slice(1).filter((word, at, all) => !word.startsWith('-') && all[at - 1] !== '-r')
  // Unpackaged, the first word is the app's own folder.
  const file = words.at(process.defaultApp ? 1 : 0)
  return file && resolve(file)
}

async function start(): Promise<void> {
  await app.whenReady()
  session.defaultSession.setPermissionRequestHandler((_, __, decide) => decide(false))
  session.defaultSession.setSpellCheckerLanguages([])

  const page = app.commandLine.getSwitchValue('print-page')
  if (page) {
    await writeFile(
      app.commandLine.getSwitchValue('print-out'),
      await printToPdf(await readFile(page, 'utf8')),
    )
    return app.exit(0)
  }
  const owner = new ModelWindow()
  owner.window.on('closed', () => app.quit())
  serveHost(owner, fileOnCommandLine())
  installMenu((id) => owner.run(id))
  await owner.load()
}

app.on('web-contents-created', (_, contents) => {
  contents.on('will-navigate', (event) => event.preventDefault())
  contents.setWindowOpenHandler(() => ({ action: 'deny' }))
})
// The app lives as long as the model's window, not the hidden one that prints.
app.on('window-all-closed', () => undefined)

start().catch((error: unknown) => {
  console.error(`Sojourn could not start: ${messageOf(error)}`)
  app.exit(1)
})
