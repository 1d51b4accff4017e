import { expect } from '@playwright/test'
import { writeFileSync } from 'node:fs'
import { cpu, plain, requests } from '../../support/exports.js'
import { jmeter } from '../../support/load-tests.js'
import { test } from './app.js'

test('two exports are joined, shifted into one time zone and given their cores', async ({
  start,
  folder,
}) => {
  writeFileSync(folder.file('web.csv'), requests())
  writeFileSync(
    folder.file('host.csv'),
    cpu((at) => plain(at + 60)),
  )
  const { page, tab, drawer, willChoose } = await start()
  await tab('Plan')
  await tab('Measurements')
  await willChoose(folder.file('web.csv'))
  await drawer.getByRole('button', { name: 'Load a table…' }).click()
  await page.getByRole('dialog').getByRole('button', { name: 'Import' }).click()
  await expect(drawer).toContainText('Choose the utilisation')
  await willChoose(folder.file('host.csv'))
  await drawer.getByRole('button', { name: 'Add a table' }).click()
  await page.getByRole('dialog').getByRole('button', { name: 'Import' }).click()
  await expect(drawer).toContainText('different time zones')
  await expect(drawer.getByRole('button', { name: 'Make a model anyway' })).toBeVisible()

  const host = drawer.getByRole('region', { name: 'host.csv' })
  for (const [label, text] of Object.entries({ 'Time shift': '-1h', 'Servers of CPU': '4' })) {
    await host.getByLabel(label).fill(text)
    await host.getByLabel(label).press('Enter')
  }
  await expect(drawer.getByRole('row', { name: /CPU/ })).toContainText('20 ms')
  await expect(drawer).not.toContainText('time zones')
  await drawer.getByRole('button', { name: 'Remove web.csv' }).click()
  await expect(drawer).toContainText('Choose the throughput')
})

test('a JMeter log dropped on the view is charted, and becomes a closed model', async ({ start }) => {
  const { page, tab, drawer, drop, accept } = await start()
  await tab('Plan')
  await tab('Measurements')
  await drop({ 'results.jtl': jmeter() })
  await accept()
  await expect(drawer.getByRole('img', { name: /Throughput against users.*with 22 users/ })).toBeVisible()
  await drawer.getByRole('button', { name: 'Make a model' }).click()
  await expect(page.locator('.node', { hasText: 'System under test' })).toBeVisible()
})
