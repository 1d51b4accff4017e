// Whole tasks from an empty window, with the actions that they take. Typing into one field is one action.
import { expect } from '@playwright/test'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { example, root } from '../../support/files.js'
import { centreOf } from '../designer.js'
import { test } from './app.js'

async function newcomer(start) {
  const window = await start()
  await window.menu('File', 'New')
  const press = (name) => window.page.getByRole('button', { name, exact: true }).click()
  const station = async (kind, fields) => {
    await press(kind)
    for (const [label, text] of Object.entries(fields)) await window.type(label, text)
  }
  return { ...window, press, station }
}

test('a web service is sized for a p95 in 19 actions', async ({ start }) => {
  const { page, press, station, node, type, connect, setProbability, drawer, headline } =
    await newcomer(start)
  await station('A service', { Name: 'Balancer', 'Service time': '1' })
  await station('Queue', { Name: 'App', 'Service time': '40' })
  await station('Queue', { Name: 'Cache', 'Service time': '2' })
  await station('Queue', { Name: 'Database', 'Service time': '4' })
  await connect('Cache', 'Done')
  await setProbability('Cache', 'Database', '20')
  await node('Requests').click()
  await type('Arrival rate', '200')
  await press('Set a goal')
  await drawer.getByLabel('Limit').fill('200 ms')
  await page.keyboard.press('Enter')
  await drawer.getByRole('button', { name: 'Apply' }).click({ timeout: 60_000 })
  await expect(headline).toContainText('Goal met', { timeout: 60_000 })
  await expect(node('App')).toContainText(/\d%/)
})

test('a call centre is staffed for a day in 8 actions', async ({ start }) => {
  const { app, press, type, tab, headline } = await newcomer(start)
  await press('A call centre')
  await type('Service time', '5')
  await tab('Timeline')
  await app.evaluate(({ clipboard }) =>
    clipboard.writeText('Time\tCalls\n8:00\t50\n8:30\t120\n9:00\t150\n9:30\t80'),
  )
  await press('Paste a table')
  await press('Import')
  await press('1 goal missed')
  await press('Apply')
  await expect(headline).toContainText('Goal met')
})

test('traces tell what breaks first in 4 actions, and one for each service', async ({ start }) => {
  const { page, press, type, tab, drawer, field } = await newcomer(start)
  await press('Your traces…')
  await page.locator('input[type=file]').first().setInputFiles(join(root, 'examples/shop-traces.jsonl.gz'))
  await press('Import')
  for (const [service, servers] of Object.entries({ web: '4', payments: '1', postgresql: '8' })) {
    await type(service, servers)
    await expect(field(service)).toHaveCount(0, { timeout: 30_000 })
  }
  await tab('Plan')
  await expect(drawer).toContainText(/load can grow.*payments/, { timeout: 60_000 })
})

test('a closed exercise is worked in 9 actions', async ({ start }) => {
  const { station, node, type, tab, drawer, headline } = await newcomer(start)
  await station('Users in a closed loop', { 'Service time': '1 s' })
  await station('Queue', { 'Service time': '1 s' })
  await node('Users').click()
  await type('Service time', '2')
  await type('Population', '2')
  // By mean value analysis: one job takes 2 s, so each queue holds 1/4, and two take 2.5 s.
  await expect(headline).toContainText('2.5 s')
  await tab('Working')
  await expect(drawer).toContainText('Mean value analysis')
})

test('a field keeps its unit', async ({ start }) => {
  const { press, type, field, node } = await newcomer(start)
  await press('A service')
  await type('Service time', '2')
  await expect(field('Service time')).toHaveValue('2 ms')
  await node('Requests').click()
  await type('Arrival rate', '300/h')
  await node('Server').click()
  await node('Requests').click()
  await expect(field('Arrival rate')).toHaveValue('300/h')
})

test('a route is lit by its node, bent by a drag, and saved so', async ({ start, folder }) => {
  const { page, press, node, drag, willChoose, nativeMenu } = await newcomer(start)
  await press('A service')
  await node('Done').hover()
  await expect(page.locator('.route.lit')).toHaveCount(2)
  const [[x, y], [right]] = [await centreOf(node('Server')), await centreOf(node('Done'))]
  await drag([0.4 * x + 0.6 * right, y], [0.4 * x + 0.6 * right, y + 115])
  await willChoose(folder.file('bent.sojourn'))
  await nativeMenu('save')
  await expect(page.getByText('Saved bent.sojourn')).toBeVisible()
  expect(JSON.parse(readFileSync(folder.file('bent.sojourn'), 'utf8')).routes[1].bend.y).toBe(100)
})

test('several stations are edited together, and the results can fill the window', async ({ start }) => {
  const { page, node, type, field, drawer, inspector, canvas } = await start(example('cpu-and-two-disks'))
  await node('Disk 1').click()
  await node('Disk 2').click({ modifiers: ['Shift'] })
  await expect(field('Service time')).toHaveAttribute('placeholder', 'Mixed')
  await type('Servers', '3')
  await expect(canvas.getByText('3 servers')).toHaveCount(2)
  await page.getByRole('button', { name: 'Show or Hide Inspector' }).click()
  await expect(inspector).toBeHidden()
  await page.getByRole('button', { name: 'Fill the Window with Results' }).click()
  expect((await drawer.boundingBox()).height).toBeGreaterThan((await page.evaluate(() => innerHeight)) - 100)
})
