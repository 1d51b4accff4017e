import { expect } from '@playwright/test'
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { example } from '../../support/files.js'
import { test } from './app.js'

const ORIGINAL = readFileSync(example('cpu-and-two-disks'), 'utf8')
// At 1/s: 0.4/0.6 + 0.375/0.625 + 0.3/0.7.
const AT_HALF_LOAD = '1.695 s'

function ownCopy(folder) {
  copyFileSync(example('cpu-and-two-disks'), folder.file('mine.sojourn'))
  return folder.file('mine.sojourn')
}

function drafts(folder) {
  const path = folder.file('profile/recovery')
  return existsSync(path) ? readdirSync(path).filter((name) => name.endsWith('.json')) : []
}

async function halveLoad({ type, headline }, folder) {
  await type('Arrival rate', '1')
  await expect(headline).toContainText(AT_HALF_LOAD)
  await expect.poll(() => drafts(folder)).toHaveLength(1)
}

test('work survives a kill, and is saved to the file that it came from', async ({ start, folder }) => {
  const file = ownCopy(folder)
  const first = await start(file)
  await halveLoad(first, folder)
  await first.kill()

  const { page, headline, title, nativeMenu } = await start()
  await expect(page.getByRole('alert')).toContainText('recovered')
  await expect(headline).toContainText(AT_HALF_LOAD)
  await expect.poll(title).toMatch(/mine.sojourn.*[●•]|[●•].*mine.sojourn/)
  expect(readFileSync(file, 'utf8')).toBe(ORIGINAL)
  await nativeMenu('save')
  await expect.poll(() => drafts(folder)).toEqual([])
  expect(readFileSync(file, 'utf8')).toContain('"rate": 1,')
})

test('so do notes that are still being typed, unless they are dropped', async ({ start, folder }) => {
  const kept = () =>
    drafts(folder)
      .map((name) => readFileSync(folder.file(`profile/recovery/${name}`), 'utf8'))
      .join()
  const first = await start(ownCopy(folder))
  await first.field('Notes').fill('Second thoughts')
  await expect.poll(kept).toContain('Second thoughts')
  await first.page.keyboard.press('Escape')
  await expect.poll(() => drafts(folder)).toEqual([])

  await first.nativeMenu('addNote')
  await expect(first.canvas.getByRole('textbox')).toBeFocused()
  await first.page.keyboard.type('Ask about Friday')
  await expect.poll(kept).toContain('Ask about Friday')
  await first.kill()
  await expect((await start()).canvas.locator('.sticky')).toHaveText('Ask about Friday')
})

test('recovered work can be discarded, and then stays away', async ({ start, folder }) => {
  const first = await start(ownCopy(folder))
  await halveLoad(first, folder)
  await first.kill()

  const { page, headline } = await start()
  await page.getByRole('button', { name: 'Discard it' }).click()
  await expect(headline).toContainText('4.25 s')
  await expect.poll(() => drafts(folder)).toEqual([])
})

test('work survives a crash of the page', async ({ start, folder }) => {
  const window = await start()
  await halveLoad(window, folder)
  await window.app.evaluate(({ BrowserWindow }) => {
    process.kill(BrowserWindow.getAllWindows()[0].webContents.getOSProcessId(), 'SIGKILL')
  })
  // Playwright's page does not outlive the crash.
  const text = () =>
    window.app.evaluate(({ BrowserWindow }) => {
      const { webContents } = BrowserWindow.getAllWindows()[0]
      return webContents.isCrashed() || webContents.isLoading()
        ? ''
        : Promise.race([
            webContents.executeJavaScript('document.body.innerText'),
            new Promise((done) => setTimeout(done, 500, '')),
          ])
    })
  await expect.poll(text).toContain('recovered')
  await expect.poll(text).toContain(AT_HALF_LOAD)
})

test('a failed save leaves the work open, to be saved elsewhere', async ({ start, folder }) => {
  mkdirSync(folder.file('drive'))
  copyFileSync(example('cpu-and-two-disks'), folder.file('drive/mine.sojourn'))
  const window = await start(folder.file('drive/mine.sojourn'))
  await halveLoad(window, folder)
  renameSync(folder.file('drive'), folder.file('unplugged'))
  await window.nativeMenu('save')
  await expect(window.page.getByRole('alertdialog')).toContainText('no such file or folder')
  await window.page.getByRole('button', { name: 'OK' }).click()
  expect(drafts(folder)).toHaveLength(1)

  await window.willChoose(folder.file('rescued.sojourn'))
  await window.nativeMenu('saveAs')
  await expect.poll(() => drafts(folder)).toEqual([])
  expect(readFileSync(folder.file('rescued.sojourn'), 'utf8')).toContain('"rate": 1,')
})

test('a file changed elsewhere is reloaded, or asked about if there are edits', async ({ start, folder }) => {
  const file = ownCopy(folder)
  const { page, headline, type } = await start(file)
  const rewrite = (rate) => writeFileSync(file, ORIGINAL.replace('"rate": 2', `"rate": ${rate}`))
  rewrite(1)
  await expect(headline).toContainText(AT_HALF_LOAD)

  await type('Arrival rate', '2')
  rewrite(0.5)
  await page.getByRole('button', { name: 'Keep mine' }).click()
  await expect(headline).toContainText('4.25 s')
  rewrite(1)
  await page.getByRole('button', { name: 'Load the file' }).click()
  await expect(headline).toContainText(AT_HALF_LOAD)

  writeFileSync(file, '{ half')
  await expect(page.getByText('cannot be read')).toBeVisible()
  rmSync(file)
  await expect(page.getByText('moved or deleted')).toBeVisible()
  await expect(headline).toContainText(AT_HALF_LOAD)
})

test('a view that throws does not take the model with it', async ({ start, folder }) => {
  const file = ownCopy(folder)
  const { page, tab, type, headline, drawer, nativeMenu, errors } = await start(file)
  await page.evaluate(() => {
    HTMLCanvasElement.prototype.getContext = () => {
      throw new Error('No canvas today.')
    }
  })
  await tab('Charts')
  await expect(drawer).toContainText('This view failed: No canvas today.')
  await type('Arrival rate', '1')
  await expect(headline).toContainText(AT_HALF_LOAD)
  await tab('Stations')
  await expect(drawer).toContainText('Disk 1')
  await nativeMenu('save')
  await expect.poll(() => readFileSync(file, 'utf8')).toContain('"rate": 1,')
  expect(errors.splice(0).filter((error) => !error.includes('No canvas today'))).toEqual([])
})

test('the theme, the sizes and the recent files are remembered', async ({ start, folder }) => {
  const first = await start(ownCopy(folder))
  await first.nativeMenu('darkTheme')
  // It fits the smallest screen. The page is smaller by a frame, which differs between systems.
  await first.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].setSize(1024, 670))
  const sizeOf = ({ app }) => app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getSize())
  await expect.poll(() => first.page.evaluate(() => innerHeight)).toBeLessThanOrEqual(670)
  const size = await sizeOf(first)
  await first.page.getByRole('separator', { name: 'Height of the results' }).press('ArrowUp')
  const heightIn = async ({ page }) =>
    (await page.getByRole('region', { name: 'Results' }).boundingBox()).height
  const height = await heightIn(first)
  await first.app.close()

  const second = await start()
  await expect.poll(() => second.app.evaluate(({ nativeTheme }) => nativeTheme.themeSource)).toBe('dark')
  expect(await sizeOf(second)).toEqual(size)
  expect(await heightIn(second)).toBe(height)
  await second.nativeMenu('recent:0')
  await expect.poll(second.title).toContain('mine.sojourn')
})
