// Electron's entry: `electron . [FILE]` opens a window; `electron . --print-page=HTML --print-out=PDF` only prints.
import { app, nativeTheme } from 'electron'
import { readFile, writeFile } from 'node:fs/promises'
import { resolve } from 'node:path'
import * as z from 'zod/mini'
import { messageOf } from '../src-shared/base/problems.js'
import { serveHost } from './ipc.js'
import { installMenu } from './menu.js'
import { printToPdf } from './pdf.js'
import { quitAfterLastWindow } from './quitting.js'
import { Recovery } from './recovery.js'
import { mayRunAsLaunched } from './sandbox-consent.js'
import { confineApp, confineSession } from './security.js'
import { settings, settingsEvents } from './settings.js'
import { ModelWindow } from './window.js'

function fileOnCommandLine(): string | undefined {
  const words = process.argv.slice(1).filter((word, at, all) => !word.startsWith('-') && all[at - 1] !== '-r')
  // Unpackaged, the first word is the app's own folder.
  const file = words.at(process.defaultApp ? 1 : 0)
  return file && resolve(file)
}

/** A file that is open already comes to the front instead. */
function show(path: string | undefined): void {
  const { window } =
    [...ModelWindow.all].find((each) => path && each.path === path) ??
    new ModelWindow({ path, isBlank: ModelWindow.all.size > 0 })
  if (window.isMinimized()) window.restore()
  window.focus()
}

async function printOnly(page: string): Promise<void> {
  app.on('window-all-closed', () => undefined)
  await app.whenReady()
  confineSession()
  await writeFile(app.commandLine.getSwitchValue('print-out'), await printToPdf(await readFile(page, 'utf8')))
  app.exit(0)
}

async function openWindows(): Promise<void> {
  const first = fileOnCommandLine()
  // One instance owns the recovery files. A second hands its file over and ends.
  if (!app.requestSingleInstanceLock({ path: first })) return app.exit(0)
  const paths = first ? [first] : []
  let open = (path: string | undefined) => {
    if (path) paths.push(path)
  }
  app.on('second-instance', (_, __, ___, data) =>
    open(z.object({ path: z.string() }).safeParse(data).data?.path),
  )
  app.on('open-file', (event, path) => {
    event.preventDefault()
    open(path)
  })
  quitAfterLastWindow()

  await app.whenReady()
  if (!(await mayRunAsLaunched())) return app.exit(1)
  confineSession()
  nativeTheme.themeSource = settings().theme ?? 'system'
  serveHost()
  for (const recovery of Recovery.leftBehind()) new ModelWindow({}, recovery)
  paths.forEach(show)
  if (!ModelWindow.all.size) show(undefined)
  open = show
  app.on('activate', () => ModelWindow.all.size || show(undefined))
  installMenu()
  settingsEvents.on('recent', installMenu)
}

confineApp()
const page = app.commandLine.getSwitchValue('print-page')
;(page ? printOnly(page) : openWindows()).catch((error: unknown) => {
  console.error(`Sojourn could not start: ${messageOf(error)}`)
  app.exit(1)
})
