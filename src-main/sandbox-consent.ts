// Where user namespaces are restricted, an AppImage's launcher adds --no-sandbox by itself and says nothing.
import { app, dialog } from 'electron'

/** The launcher's flag cannot be told from one that the user typed, so both are asked about. */
export async function mayRunAsLaunched(): Promise<boolean> {
  const { APPDIR } = process.env
  const isAppImage = !!APPDIR && process.execPath.startsWith(APPDIR)
  if (!isAppImage || !app.commandLine.hasSwitch('no-sandbox')) return true
  const { response } = await dialog.showMessageBox({
    type: 'warning',
    message: 'Run Sojourn without its sandbox?',
    detail:
      'The sandbox limits the harm that a malicious file could do. An AppImage cannot use it on a system that ' +
      'restricts user namespaces, such as Ubuntu 24.04. To keep it, unpack the tar.gz instead, give its ' +
      'chrome-sandbox to root and set that file’s mode to 4755.',
    buttons: ['Quit', 'Run Without It'],
    defaultId: 0,
    cancelId: 0,
  })
  return response === 1
}
