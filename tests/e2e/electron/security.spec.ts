import { expect } from '@playwright/test'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { example } from '../../support/files.js'
import { test } from './app.js'

test('the page is sandboxed, and reaches no file that the user has not chosen', async ({ start }) => {
  const { app, page } = await start()
  const preferences = await app.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences(),
  )
  expect(preferences).toMatchObject({ sandbox: true, contextIsolation: true, nodeIntegration: false })
  expect(await page.evaluate(() => [typeof require, typeof process])).toEqual(['undefined', 'undefined'])

  const answers = await page.evaluate((path) => {
    const { save, reread, adopt, openRecent, exportFile } = window.sojourn
    const other = { id: 7, name: path }
    const asked = [
      save('', other, ''),
      reread(other),
      adopt(path),
      adopt({ path }),
      openRecent(-1),
      exportFile('exe', '', ''),
      save(5, null, ''),
    ]
    return Promise.all(
      asked.map((answer) => answer.catch(({ message }) => /malformed/.test(message) && 'malformed')),
    )
  }, example('support-desk'))
  expect(answers).toEqual([null, null, null, null, null, 'malformed', 'malformed'])
})

test('another page gets no answer, even with the bridge', async ({ start }) => {
  const { app } = await start()
  const answer = await app.evaluate(async ({ app, BrowserWindow }) => {
    const preload = `${app.getAppPath()}/out/preload/preload.cjs`
    const stranger = new BrowserWindow({ show: false, webPreferences: { preload } })
    await stranger.loadURL('data:text/html,')
    return stranger.webContents.executeJavaScript('sojourn.recentFiles().catch((error) => error.message)')
  })
  expect(answer).toContain('own window')
})

test('the page can neither fetch, navigate, open a window nor run text as code', async ({ start }) => {
  const requests = []
  const server = createServer((request, response) => response.end(String(requests.push(request.url))))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { app, page, errors } = await start()
  const outcome = await page.evaluate(async (url) => {
    document.head.append(
      Object.assign(document.createElement('script'), { textContent: 'window.ran = true' }),
    )
    const fetched = await fetch(url).then(
      () => true,
      () => false,
    )
    const opened = window.open(url) !== null
    location.href = url
    await new Promise((resolve) => setTimeout(resolve, 500))
    return { fetched, opened, ran: !!window.ran, protocol: location.protocol }
  }, `http://127.0.0.1:${server.address().port}/`)
  server.close()
  expect(outcome).toEqual({ fetched: false, opened: false, ran: false, protocol: 'sojourn:' })
  expect(app.windows()).toHaveLength(1)
  expect(requests).toEqual([])
  expect(errors.splice(0).filter((error) => !error.includes('Content Security Policy'))).toEqual([])
})

test('a whole sitting makes no network request', async ({ start, folder }) => {
  const log = folder.file('net-log.json')
  const { app, page, field, tab, drawer, nativeMenu, willChoose } = await start(undefined, [
    `--log-net-log=${log}`,
  ])
  await field('Notes').pressSequentially(' Mispeled wordz ')
  for (const name of ['Charts', 'Working', 'Plan']) await tab(name)
  await nativeMenu('simulate')
  await expect(drawer).toContainText('Formula')
  await willChoose(folder.file('report.pdf'))
  await nativeMenu('exportPdf')
  await expect.poll(() => existsSync(folder.file('report.pdf'))).toBe(true)
  await page.keyboard.press('ControlOrMeta+z')
  await expect(page.getByRole('button', { name: 'Undo' })).toBeDisabled()
  await app.close()

  const { constants, events } = JSON.parse(readFileSync(log, 'utf8'))
  const types = [
    'URL_REQUEST_START_JOB',
    'HOST_RESOLVER_MANAGER_REQUEST',
    'TCP_CONNECT',
    'UDP_BYTES_SENT',
  ].map((name) => constants.logEventTypes[name])
  expect(types).not.toContain(undefined)
  expect(events.length).toBeGreaterThan(0)
  expect(events.filter(({ type }) => types.includes(type))).toEqual([])
})
