import { _electron, test as base } from '@playwright/test'
import { findElectron, sandboxFlags } from '../../../src-main/cli/runtimes.js'
import { root, scratchFolder } from '../../support/files.js'
import { designer } from '../designer.js'

/** Starts the real app. Only the system's dialogs are stood in for, since no test can click them. */
export async function launch(folder, file, flags = []) {
  const args = [
    root,
    ...sandboxFlags(),
    ...flags,
    `--user-data-dir=${folder.file('profile')}`,
    ...(file ? [file] : []),
  ]
  const app = await _electron.launch({ executablePath: findElectron(root), args })
  const page = await app.firstWindow()
  const closed = new Promise((resolve) => app.once('close', resolve))
  // On Windows, the process that Playwright knows is a shell around Electron.
  const pid = await app.evaluate(() => process.pid)
  const errors = []
  page.on('pageerror', (error) => errors.push(error.message))
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()))
  await page.locator('.app:not(.stale)').waitFor()
  await page.evaluate(() => {
    window.commandsHeard = 0
    window.sojourn.onCommand(() => window.commandsHeard++)
  })
  const commandsHeard = () => page.evaluate(() => window.commandsHeard)
  return {
    ...designer(page),
    app,
    page,
    errors,
    title: () => app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getTitle()),
    /** Ends once the page has the command, which a later click or key could otherwise overtake. */
    async nativeMenu(id) {
      const before = await commandsHeard()
      await app.evaluate(({ Menu }, id) => Menu.getApplicationMenu().getMenuItemById(id).click(), id)
      await base.expect.poll(commandsHeard).toBeGreaterThan(before)
    },
    closeWindow: () => app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close()),
    questions: () => app.evaluate(() => globalThis.questions),
    willChoose: (path) =>
      app.evaluate(({ dialog }, path) => {
        dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [path] })
        dialog.showSaveDialog = async () => ({ canceled: false, filePath: path })
      }, path),
    willAnswer: (button) =>
      app.evaluate(({ dialog }, button) => {
        globalThis.questions = []
        dialog.showMessageBox = async (_, { message, buttons }) => {
          globalThis.questions.push(message)
          return { response: buttons.indexOf(button) }
        }
      }, button),
    kill: () => {
      process.kill(pid, 'SIGKILL')
      return closed
    },
    quit: () =>
      app
        .evaluate(({ app }) => app.exit(0))
        .catch(() => undefined)
        .then(() => closed),
  }
}

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  folder: async ({}, use) => {
    const folder = scratchFolder()
    await use(folder)
    await folder.remove()
  },
  start: async ({ folder }, use) => {
    const started = []
    await use(async (file, flags) => started[started.push(await launch(folder, file, flags)) - 1])
    for (const window of started) await window.quit()
    base.expect(started.flatMap(({ errors }) => errors)).toEqual([])
  },
})
