// Electron gives up quitting as soon as a window asks about unsaved changes. This takes it up again.
import { app } from 'electron'

let isQuitting = false

export function cancelQuit(): void {
  isQuitting = false
}

/** On macOS an app outlives its windows, unless they were closed in order to quit. */
export function quitAfterLastWindow(): void {
  app.on('before-quit', () => {
    isQuitting = true
  })
  app.on('window-all-closed', () => {
    if (isQuitting || process.platform !== 'darwin') app.quit()
  })
}
