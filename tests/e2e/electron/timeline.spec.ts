import { expect } from '@playwright/test'
import { example } from '../../support/files.js'
import { test } from './app.js'

test('the slider moves the canvas through the day, and staffing is applied as one edit', async ({
  start,
}) => {
  const { page, node, headline, tab, drawer } = await start(example('a-call-centres-day'))
  await expect(headline).toContainText('missed')
  await page.getByRole('slider', { name: 'Time' }).press('Home')
  await expect(headline).toContainText('08:00–08:30')
  await expect(node('Agents')).toContainText('14 servers')
  await page.getByRole('slider', { name: 'Time' }).fill('5')
  await expect(node('Agents')).toContainText('24 servers')

  await tab('Staffing')
  await expect(drawer).toContainText('server-hours')
  await page.getByRole('button', { name: 'Apply' }).click()
  await expect(headline).toContainText('Goals met')
  await page.keyboard.press('ControlOrMeta+z')
  await expect(headline).toContainText('missed')
  await expect(page.getByRole('button', { name: 'Apply' })).toBeEnabled()
})

test('a pasted table becomes bars, which the pointer and the keys change', async ({ start }) => {
  const { app, page, tab, drawer, drag, headline, accept } = await start(example('call-centre-with-hang-ups'))
  await tab('Timeline')
  await app.evaluate(({ clipboard }) => clipboard.writeText('Time\tCalls\n8:00\t50\n8:30\t100\n9:30\t150'))
  await page.getByRole('button', { name: 'Paste a table' }).click()
  await expect(page.getByText(/09:00 to 09:30/)).toBeVisible()
  await page.getByLabel('Take 0 for gaps').check()
  await accept()
  await expect(drawer).toContainText('4 steps')
  await expect(headline).toContainText('Exact')

  const bars = page.getByRole('slider', { name: 'Arrivals: Calls' })
  await bars.press('Home')
  await bars.press('Shift+ArrowUp')
  await expect(bars).toHaveAttribute('aria-valuetext', '08:00–08:30: 110/h')
  const { x, y, width, height } = await bars.boundingBox()
  await drag([x + 0.1 * width, y + height / 2], [x + 0.9 * width, y + height / 2])
  // Half of a scale that ends at 375/h, to within a pixel.
  await expect(bars).toHaveAttribute('aria-valuetext', /^09:30–10:00: 18[5-9]\/h/)
  await page.keyboard.press('ControlOrMeta+z')
  await expect(bars).toHaveAttribute('aria-valuetext', '09:30–10:00: 300/h')
})
