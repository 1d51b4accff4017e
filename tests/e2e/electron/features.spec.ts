import { expect } from '@playwright/test'
import { readFileSync } from 'node:fs'
import { example } from '../../support/files.js'
import { test } from './app.js'

test('stations go into a region, which is edited, copied, undone and saved', async ({ start, folder }) => {
  const window = await start()
  const { page, node, canvas, inspector, headline, field } = window
  await node('Disk 1').click()
  await node('Disk 2').click({ modifiers: ['Shift'] })
  await inspector.getByRole('button', { name: 'Put in a Region' }).click()
  await window.type('Name', 'Controller')
  await window.type('Slots', '1')
  // One slot makes the two disks one server, which is offered 2 × (0.375 s + 0.3 s).
  await expect(node('Controller')).toContainText('1 slot · 135% · Saturated')
  await window.type('Slots', '4')
  await expect(headline).toContainText('Simulated')
  await field('When full').selectOption('Drop the job')
  await expect(node('Controller')).toContainText(/% lost/)

  await window.willChoose(folder.file('region.sojourn'))
  await window.nativeMenu('saveAs')
  await expect.poll(window.title).not.toContain('●')
  expect(JSON.parse(readFileSync(folder.file('region.sojourn'), 'utf8'))).toMatchObject({
    version: 2,
    regions: [{ id: 'controller', nodes: ['disk1', 'disk2'], limit: 4, whenFull: 'drop' }],
  })

  await window.deselect()
  await node('Controller').focus()
  await page.keyboard.press('Enter')
  await page.keyboard.press('ControlOrMeta+d')
  await expect(node('Controller 2')).toBeAttached()
  await page.keyboard.press('ControlOrMeta+z')
  await window.command('Zoom to Fit')
  await node('Controller').click()
  await page.keyboard.press('Delete')
  await expect(canvas.locator('.region')).toHaveCount(0)
  await expect(headline).toContainText('Response time 4.25 s')
})

test('stations are run in parallel by keyboard, and watched', async ({ start }) => {
  const window = await start()
  const { page, node, canvas, headline } = window
  await window.type('Arrival rate', '1/s')
  await node('Disk 1').click()
  await node('Disk 2').click({ modifiers: ['Shift'] })
  await page.keyboard.press('ControlOrMeta+Shift+g')
  await expect(node('Fork 1')).toBeVisible()
  // Each disk now gets all 4 of a job's calls, of 150 ms and 200 ms.
  await expect(node('Disk 2')).toContainText(/(79|80|81)(\.\d)?%/)
  await window.type('Tasks to Disk 1', '2')
  await expect(canvas.getByRole('button', { name: 'Fork 1 to Disk 1: × 2' })).toBeVisible()
  await expect(headline).toContainText('Saturated')
  await page.keyboard.press('Escape')
  await window.type('Tasks to Disk 1', '1')
  await node('Join 1').click()
  await window.type('Waits for', '3')
  await expect(window.inspector).toContainText('sends only 2 tasks')
  await window.type('Waits for', '1')
  await window.command('Start or Stop Watching')
  await expect(canvas.locator('.job').first()).toBeAttached()
})

test('patience, measured times and a time-out are set under More', async ({ start }) => {
  const window = await start(example('call-centre-with-hang-ups'))
  const { node, field, inspector, headline } = window
  await expect(headline).toContainText('2 goals missed')
  await node('Agents').click()
  await window.type('Servers', '23')
  await expect(headline).toContainText('Goals met')
  await window.type('Patience', '')
  await expect(node('Agents')).not.toContainText('+M')

  await field('Shape').selectOption('Lognormal')
  await window.type('p50', '1 min')
  await window.type('p99', '1 min')
  await expect(field('Service time')).toHaveValue('1 min')
  await field('Shape').selectOption('Measured')
  await field('Measured times').fill('1 min\n2 min\n6 min')
  await field('Measured times').blur()
  await expect(field('Service time')).toHaveValue('3 min')

  await window.deselect()
  await inspector.getByText('More').click()
  await window.type('Time-out', '10 min')
  await window.type('Retries', '3')
  await window.tab('Problems')
  await expect(window.drawer).toContainText('can collapse in a retry storm')
})
