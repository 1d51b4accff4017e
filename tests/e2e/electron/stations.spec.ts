import { expect } from '@playwright/test'
import { pdfText } from '../../support/files.js'
import { referencePath } from '../../support/models.js'
import { test } from './app.js'

test('shapes and buffers change the name, the answer and the badge', async ({ start }) => {
  const window = await start(referencePath('mg1-erlang'))
  const { page, node, field, headline, drawer } = window
  await node('server').click()
  await expect(window.inspector).toContainText('M/E3/1')
  await expect(window.inspector).toContainText('c² = 0.333')
  await field('Shape').selectOption('Exponential')
  await expect(headline).toContainText('Response time 500 ms')

  await window.tab('Distributions')
  await drawer.getByLabel('More than n jobs').fill('2')
  await drawer.getByRole('textbox', { name: 'Done within t' }).fill('1 s')
  await page.keyboard.press('Enter')
  await expect(drawer.getByLabel('Chance of more jobs')).toHaveText('51.2%')
  await expect(drawer.getByRole('status', { name: 'Chance of being done' })).toHaveText('86.47%')

  await window.type('Capacity', '4')
  await expect(node('server')).toContainText('1 server · holds 4')
  await expect(headline).toContainText('Exact')
  await field('Shape').selectOption('Constant')
  await headline.getByRole('button', { name: /^(Approximate|Simulated)/ }).click()
  await expect(page.getByRole('dialog')).toContainText('"server" has a finite buffer of 4')
})

test('a second class gets times of its own, and the working goes into the report', async ({
  start,
  folder,
}) => {
  const window = await start()
  const { page, canvas, inspector, field, headline } = window
  await expect(canvas.getByRole('radiogroup')).toHaveCount(0)
  await inspector.getByRole('button', { name: 'Add a class' }).click()
  await window.type('Class name', 'Reports')
  await window.node('CPU').click()
  await field('Time by class').check()
  await window.type('Service time', '160 ms')
  await expect(headline).toContainText(/Approximate|Simulated/)
  await inspector.getByText('More').click()
  await field('Order').selectOption('Shared (PS)')
  // 0.8 s/(1 − 0.88) + 0.375 s/(1 − 0.7875) + 0.3 s/(1 − 0.63)
  await expect(headline).toContainText('Response time 9.242 s')
  await canvas.getByRole('radio', { name: 'jobs' }).check()
  await expect(headline).toContainText('Response time 5.909 s')

  await window.tab('Working')
  await expect(window.drawer).toContainText('Traffic equations')
  await window.willChoose(folder.file('working.pdf'))
  await window.menu('Export', 'Export PDF…', 'Include the working')
  await expect(page.getByText('Exported working.pdf')).toBeVisible({ timeout: 70_000 })
  expect(await pdfText(folder.file('working.pdf'))).toMatch(
    /Reports: .*9\.242 s.*Traffic equations.*9\.24218/,
  )
})
