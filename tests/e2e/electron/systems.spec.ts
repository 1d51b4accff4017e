// Other keyboards, and the branches for macOS, which are forced wherever the tests run.
import { expect } from '@playwright/test'
import { copyFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { writePipedCopy } from '../../../src-main/piped-copy.js'
import { example } from '../../support/files.js'
import { test } from './app.js'

const AT_HALF_LOAD = '1.695 s'
/** As the DevTools protocol numbers ⌘ and Control. */
const MODIFIER = process.platform === 'darwin' ? 4 : 2

function ownCopy(folder) {
  copyFileSync(example('cpu-and-two-disks'), folder.file('mine.sojourn'))
  return folder.file('mine.sojourn')
}

/** Only while the app hears of its last window closing: Electron's own menus break if they are misled too. */
const actAsMac = ({ app }) =>
  app.evaluate(({ app }) => {
    const { platform } = process
    const become = (value) => Object.defineProperty(process, 'platform', { value })
    app.prependListener('window-all-closed', () => become('darwin'))
    app.on('window-all-closed', () => become(platform))
  })
const windowCount = ({ app }) => app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows().length)
const clickMenu = ({ app }, id) =>
  app.evaluate(({ Menu }, id) => void Menu.getApplicationMenu().getMenuItemById(id).click(), id)

test('shortcuts work on Cyrillic and Greek layouts', async ({ start, folder }) => {
  const { page, type, headline } = await start(ownCopy(folder))
  const keyboard = await page.context().newCDPSession(page)
  const press = (key, code) =>
    keyboard.send('Input.dispatchKeyEvent', { type: 'rawKeyDown', modifiers: MODIFIER, key, code })
  await type('Arrival rate', '1')
  await expect(headline).toContainText(AT_HALF_LOAD)
  await press('ы', 'KeyS')
  await expect(page.getByText('Saved mine.sojourn')).toBeVisible()
  await press('ζ', 'KeyZ')
  await expect(headline).toContainText('4.25 s')
})

test('an input method keeps its Enter and Escape, in a name and in the palette', async ({ start }) => {
  const { page, node, canvas, nativeMenu } = await start()
  const keyboard = await page.context().newCDPSession(page)
  const compose = async (text) => {
    await keyboard.send('Input.imeSetComposition', { text, selectionStart: 1, selectionEnd: 1 })
    for (const key of ['Escape', 'Enter'])
      await keyboard.send('Input.dispatchKeyEvent', {
        type: 'rawKeyDown',
        key,
        code: key,
        windowsVirtualKeyCode: 229,
      })
    await keyboard.send('Input.insertText', { text })
  }
  await node('CPU').dblclick()
  await expect(canvas.getByRole('textbox')).toBeFocused()
  await compose('受付')
  await compose('窓口')
  await page.keyboard.press('Enter')
  await expect(node('受付窓口')).toBeVisible()

  await nativeMenu('commands')
  await expect(page.getByRole('dialog').getByRole('combobox')).toBeFocused()
  await compose('受付')
  await expect(page.getByRole('dialog').getByRole('option')).toHaveText(['Go to 受付窓口'])
})

test('the menu’s Undo, which is ⌘Z on macOS, leaves the model to a field or a dialog', async ({ start }) => {
  const { page, type, field, headline, nativeMenu } = await start()
  const redo = page.locator('button[aria-label=Redo]')
  await type('Arrival rate', '1')
  await expect(headline).toContainText(AT_HALF_LOAD)

  const name = await field('Name').inputValue()
  await field('Name').pressSequentially('x')
  await nativeMenu('undo')
  await expect(field('Name')).toHaveValue(name)
  await expect(field('Name')).toBeFocused()
  await nativeMenu('redo')
  await expect(field('Name')).toHaveValue(/^x|x$/)
  await page.keyboard.press('Escape')

  await nativeMenu('commands')
  const search = page.getByRole('dialog').getByRole('combobox')
  await search.pressSequentially('t')
  await nativeMenu('undo')
  await expect(search).toHaveValue('')
  await page.keyboard.press('Escape')

  await nativeMenu('shortcuts')
  await expect(page.getByRole('dialog')).toContainText('Duplicate')
  await nativeMenu('undo')
  await page.keyboard.press('Escape')
  await expect(page.getByRole('dialog')).toHaveCount(0)
  await expect(redo).toBeDisabled()

  await nativeMenu('undo')
  await expect(headline).toContainText('4.25 s')
  await expect(redo).toBeEnabled()
})

test('on macOS, Quit then Save ends the app', async ({ start, folder }) => {
  const window = await start(ownCopy(folder))
  await actAsMac(window)
  await window.type('Arrival rate', '1')
  await expect.poll(window.title).toContain('●')
  await window.willAnswer('Save')
  await Promise.all([window.app.waitForEvent('close'), window.app.evaluate(({ app }) => app.quit())])
  expect(readFileSync(folder.file('mine.sojourn'), 'utf8')).toContain('"rate": 1,')
})

test('on macOS, a cancelled Quit is forgotten, and the menu opens models with no window', async ({
  start,
  folder,
}) => {
  const window = await start(ownCopy(folder))
  await window.type('Arrival rate', '1')
  await expect.poll(window.title).toContain('●')
  await actAsMac(window)
  await window.willAnswer('Cancel')
  await window.app.evaluate(({ app }) => app.quit())
  await expect.poll(window.questions).toHaveLength(1)
  await window.willAnswer('Don’t Save')
  await window.closeWindow()

  await window.willChoose(example('interactive-users'))
  for (const [id, heading] of [
    ['recent:0', 'CPU and two disks'],
    ['example:support-desk', 'Support desk'],
    ['open', 'Interactive users'],
  ]) {
    await expect.poll(() => windowCount(window)).toBe(0)
    await clickMenu(window, 'save')
    expect(await windowCount(window)).toBe(0)
    const [page] = await Promise.all([window.app.waitForEvent('window'), clickMenu(window, id)])
    await expect(page.getByRole('heading', { level: 1 })).toHaveText(heading)
    await window.closeWindow()
  }
})

test('a dialog starts where the last one ended, even after a restart', async ({ start, folder }) => {
  const folderOffered = async (window, id) => {
    await window.app.evaluate(({ dialog }) => {
      globalThis.offered = undefined
      dialog.showOpenDialog = dialog.showSaveDialog = async (_, { defaultPath }) => {
        globalThis.offered = defaultPath
        return { canceled: true, filePaths: [] }
      }
    })
    await window.nativeMenu(id)
    const offered = () => window.app.evaluate(() => globalThis.offered)
    await expect.poll(offered).toBeTruthy()
    return id === 'open' ? offered() : dirname(await offered())
  }
  const first = await start()
  expect(await folderOffered(first, 'saveAs')).toBe(
    await first.app.evaluate(({ app }) => app.getPath('documents')),
  )
  mkdirSync(folder.file('plans'))
  await first.willChoose(folder.file('plans/a.csv'))
  await first.nativeMenu('exportCsv')
  await expect(first.page.getByText('Exported a.csv')).toBeVisible()
  await first.quit()

  const second = await start()
  for (const id of ['open', 'saveAs']) expect(await folderOffered(second, id)).toBe(folder.file('plans'))
})

test('a piped model opens, and is saved where the user says', async ({ start, folder }) => {
  const copy = await writePipedCopy(readFileSync(example('support-desk')))
  const { page, willChoose, nativeMenu } = await start(copy)
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Support desk')
  expect(existsSync(dirname(copy))).toBe(false)
  await willChoose(folder.file('kept.sojourn'))
  await nativeMenu('save')
  await expect(page.getByText('Saved kept.sojourn')).toBeVisible()
})
