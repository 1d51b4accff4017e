import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { expect, test } from '@playwright/test'
import { get } from 'node:http'
import { cli, csvRows, example, pdfText, scratchFolder } from '../../support/files.js'
import { designer } from '../designer.js'

const withoutElectron = { ...process.env, ELECTRON_OVERRIDE_DIST_PATH: 'none-such' }
let server, address, notice

test.beforeAll(async () => {
  server = spawn(process.execPath, [cli, 'open', example('interactive-users'), '--port', '0'], {
    env: withoutElectron,
  })
  ;[notice, address] = (await Promise.all([once(server.stderr, 'data'), once(server.stdout, 'data')])).map(
    String,
  )
})
test.afterAll(() => server.kill())

test('without Electron, the same interface draws, saves, opens and exports in a browser', async ({
  page,
}) => {
  expect(notice).toContain('runs in your browser instead')
  const { menu, place, connect, headline } = designer(page)
  const downloaded = async (name, item) =>
    (await Promise.all([page.waitForEvent('download'), menu(name, item)]))[0].path()
  await page.goto(address)
  await expect(headline).toContainText('Response time 4.909 s')

  await menu('File', 'New')
  await place('Source', 100, 200, { Name: 'In', 'Arrival rate': '30/s' })
  await place('Queue', 350, 200, { Name: 'Café', 'Service time': '20 ms' })
  await place('Sink', 600, 200, { Name: 'Out' })
  await connect('In', 'Café')
  await connect('Café', 'Out')
  await expect(headline).toContainText('Response time 50 ms')

  await menu('Examples', 'Support desk')
  await page.getByRole('alertdialog').getByRole('button', { name: 'Cancel' }).click()
  const saved = await downloaded('File', 'Save')
  await menu('Examples', 'CPU and two disks')
  await expect(headline).toContainText('4.25 s')
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), menu('File', 'Open…')])
  await chooser.setFiles(saved)
  await expect(headline).toContainText('Response time 50 ms')

  const [station] = csvRows(readFileSync(await downloaded('Export', 'Export CSV…'), 'utf8'))
  expect(station).toMatchObject({ Name: 'Café', Jobs: expect.closeTo(1.5, 12) })
  expect(readFileSync(await downloaded('Export', 'Export HTML…'), 'utf8')).toContain('a job takes 50 ms')
  await menu('Export', 'Export PDF…')
  await expect(page.frameLocator('iframe').locator('body')).toContainText('a job takes 50 ms')
})

test('the command line prints a PDF with the browser', async () => {
  const folder = scratchFolder()
  const words = [cli, 'report', example('cpu-and-two-disks'), '-o', folder.file('a.pdf')]
  expect(spawnSync(process.execPath, words, { env: withoutElectron }).status).toBe(0)
  expect(await pdfText(folder.file('a.pdf'))).toContain('4.25 s')
  await folder.remove()
})

test('the server listens on loopback, and serves the built app alone', async () => {
  const { port } = new URL(address)
  const statusOf = async (path, host = `localhost:${port}`) =>
    (await once(get({ host: '127.0.0.1', port, path, headers: { host } }), 'response'))[0].resume().statusCode
  expect(await statusOf('/')).toBe(200)
  for (const path of [
    '/package.json',
    '/../cli/sojourn.cjs',
    '/%2e%2e/%2e%2e/package.json',
    '/..%2f..%2fpackage.json',
  ])
    expect(await statusOf(path), path).toBe(404)
  expect(await statusOf('/', 'elsewhere.example')).toBe(403)
  if (process.platform !== 'linux') return
  const listening = ['tcp', 'tcp6']
    .flatMap((table) =>
      existsSync(`/proc/net/${table}`) ? readFileSync(`/proc/net/${table}`, 'utf8').split('\n') : [],
    )
    .map((row) => row.trim().split(/\s+/))
    .filter(([, local, , state]) => state === '0A' && parseInt(local.split(':')[1], 16) === Number(port))
  expect(listening.map(([, local]) => local.split(':')[0])).toEqual(['0100007F'])
})

test('a reload brings back the work of its own tab and no other, under the name of its file', async ({
  page,
  context,
}) => {
  const [second, untouched] = [await context.newPage(), await context.newPage()]
  const heading = (tab) => tab.getByRole('heading', { level: 1 })
  for (const [tab, name] of [
    [page, 'Monday'],
    [second, 'Tuesday'],
  ]) {
    tab.on('dialog', (dialog) => dialog.accept())
    await tab.goto(address)
    await designer(tab).type('Name', name)
    await tab.waitForFunction((name) => JSON.stringify(localStorage).includes(name), name)
  }
  await untouched.goto(new URL(address).origin)
  const first = await heading(untouched).textContent()
  await page.close()
  await expect.poll(() => second.evaluate(async () => (await navigator.locks.query()).held)).toHaveLength(2)

  await untouched.reload()
  await expect(heading(untouched)).toHaveText(first)
  await second.reload()
  await expect(designer(second).field('Name')).toHaveValue('Tuesday')
  await expect(second.getByRole('alert')).toContainText('work on interactive-users.sojourn was recovered')
  await expect(second).toHaveTitle(/^interactive-users.sojourn ●/)
  await second.getByRole('button', { name: 'Discard it' }).click()
  await expect(designer(second).headline).toContainText('Response time 4.909 s')
  await expect(second).toHaveTitle('interactive-users.sojourn – Sojourn')
})

test('unsaved work outlives its tab, and does not take the place of a file that is named', async ({
  page,
  context,
}) => {
  const home = new URL(address).origin
  await page.goto(home)
  await designer(page).type('Name', 'Friday')
  await page.waitForFunction(() => JSON.stringify(localStorage).includes('Friday'))
  await page.close()
  const next = await context.newPage()
  // The closed tab's lock is let go a moment later. A page of the same origin that is not the app can watch for that.
  await next.route('**/blank', (route) => route.fulfill({ contentType: 'text/html', body: '' }))
  await next.goto(`${home}/blank`)
  await expect.poll(() => next.evaluate(async () => (await navigator.locks.query()).held)).toEqual([])
  await next.goto(address)
  await expect(designer(next).headline).toContainText('Response time 4.909 s')
  await next.goto(home)
  await expect(next.getByRole('alert')).toContainText('recovered')
  await expect(next.getByRole('heading', { level: 1 })).toHaveText('Friday')
})
