import { expect } from '@playwright/test'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../../support/files.js'
import { test } from './app.js'

const EXAMPLE = join(root, 'examples/shop-traces.jsonl.gz')

test('dropped traces are previewed and drawn, and a service becomes a queue', async ({ start }) => {
  const { page, node } = await start()
  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer()
      transfer.items.add(new File([new Uint8Array(bytes)], 'shop.jsonl.gz'))
      return transfer
    },
    [...readFileSync(EXAMPLE)],
  )
  await page.locator('.app').dispatchEvent('drop', { dataTransfer })
  const dialog = page.getByRole('dialog')
  await expect(dialog).toContainText('postgresql (seen by its clients)')
  await expect(dialog).toContainText('POST /checkout: p95')
  await dialog.getByLabel('Requests').fill('20/s')
  await dialog.getByRole('button', { name: 'Import' }).click()

  await expect(page.getByText('cannot yet predict saturation')).toBeVisible()
  await page.getByRole('textbox', { name: 'reviews' }).fill('1')
  await page.keyboard.press('Enter')
  await expect(page.getByText(/measured at "reviews".*Its utilisation is 1\d%/)).toBeVisible()
  await expect(node('reviews')).toContainText('%')
})

test('the menu asks for files, and a fault leaves it asking', async ({ start }) => {
  const { page, nativeMenu } = await start()
  await nativeMenu('importTraces')
  const files = page.locator('input[type=file]').first()
  await files.setInputFiles({ name: 'empty.json', mimeType: 'application/json', buffer: Buffer.from('[]') })
  await expect(page.getByRole('alert')).toContainText('empty.json: It holds no spans')
  await files.setInputFiles(EXAMPLE)
  await expect(page.getByRole('dialog')).toContainText('600 requests')
})

test('monitoring exports that are dropped together are joined, and the model stays', async ({ start }) => {
  const { page, drawer, node } = await start()
  const files = ['requests.csv', 'cpu.csv'].map((name) => [
    name,
    readFileSync(join(root, 'examples/measurements', name), 'utf8'),
  ])
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer()
    for (const [name, text] of files) transfer.items.add(new File([text], name))
    return transfer
  }, files)
  await page.locator('.app').dispatchEvent('drop', { dataTransfer })
  await page.getByRole('dialog').getByRole('button', { name: 'Import' }).click()
  await expect(drawer).toContainText(/requests.csv[^]*cpu.csv/)
  await expect(drawer.getByRole('button', { name: 'Make a model' })).toBeEnabled()
  await expect(node('CPU')).toBeVisible()
})
