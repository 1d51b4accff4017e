import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs'
import { expect } from '@playwright/test'
import { findElectron, sandboxFlags } from '../../../src-main/cli/runtimes.js'
import { cli, example, pdfText, root } from '../../support/files.js'
import { test } from './app.js'

test('a file that cannot be read leaves the model and its file alone', async ({ start, folder }) => {
  copyFileSync(example('cpu-and-two-disks'), folder.file('good.sojourn'))
  writeFileSync(folder.file('bad.sojourn'), '{\n "format": oops }')
  const window = await start(folder.file('good.sojourn'))
  await window.willChoose(folder.file('bad.sojourn'))
  await window.nativeMenu('open')
  await expect(window.page.getByRole('alertdialog')).toContainText('Line 2, column 12')
  await window.page.keyboard.press('Enter')

  await window.type('Arrival rate', '1')
  await window.page.keyboard.press('ControlOrMeta+s')
  await expect(window.page.getByText('Saved good.sojourn')).toBeVisible()
  expect(readFileSync(folder.file('good.sojourn'), 'utf8')).toContain('"rate": 1,')
  expect(readFileSync(folder.file('bad.sojourn'), 'utf8')).toContain('oops')
})

test('closing asks first, and saves even what was still being typed', async ({ start, folder }) => {
  const window = await start()
  await window.field('Name').fill('Half typed')
  await expect.poll(window.title).toContain('●')
  await window.willAnswer('Cancel')
  await window.closeWindow()
  await expect.poll(window.questions).toEqual(['Save the changes to "Half typed"?'])
  await expect(window.headline).toContainText('4.25 s')

  await window.willAnswer('Save')
  await window.willChoose(folder.file('kept.sojourn'))
  const closed = window.app.waitForEvent('close')
  await window.closeWindow()
  await closed
  expect(JSON.parse(readFileSync(folder.file('kept.sojourn'), 'utf8')).name).toBe('Half typed')
})

test('a failed save says why and keeps the changes unsaved', async ({ start, folder }) => {
  const window = await start()
  await window.type('Name', 'Changed')
  await window.willChoose(folder.file('missing/model.sojourn'))
  await window.nativeMenu('saveAs')
  await expect(window.page.getByRole('alertdialog')).toContainText('no such file or folder')
  await expect.poll(window.title).toContain('●')
})

test('the command line prints with Electron where there is no browser', async ({ folder }) => {
  const env = { ...process.env, SOJOURN_BROWSER: 'none-such' }
  const { status } = spawnSync(
    process.execPath,
    [cli, 'report', example('interactive-users'), '-o', folder.file('a.pdf')],
    { env },
  )
  expect(status).toBe(0)
  expect(await pdfText(folder.file('a.pdf'))).toContain('4.909 s')
})

test('a second start hands its file to the first, which opens another window', async ({ start, folder }) => {
  const { app } = await start()
  const words = [
    root,
    ...sandboxFlags(),
    `--user-data-dir=${folder.file('profile')}`,
    example('support-desk'),
  ]
  const opened = app.waitForEvent('window')
  expect((await once(spawn(findElectron(root), words, { stdio: 'ignore' }), 'exit'))[0]).toBe(0)
  await expect((await opened).getByRole('heading', { level: 1 })).toHaveText('Support desk')
})
