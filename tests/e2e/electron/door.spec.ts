// One preview for whatever is dropped.
import { expect } from '@playwright/test'
import { cpu, requests } from '../../support/exports.js'
import { example } from '../../support/files.js'
import { workbook } from '../../support/workbook.js'
import { test } from './app.js'

const stations = (name) => `Service,Time (ms),Calls per request\n${name},10,1\n`

test('a mixed drop names every file, and changes nothing until it is accepted', async ({ start }) => {
  const { page, drop, tab, drawer, headline } = await start(example('cpu-and-two-disks'))
  await tab('Timeline')
  await drop({ 'web.csv': requests(), 'host.csv': cpu(), 'photo.png': [0x89, 0x50, 0x4e, 0x47, 0x22] })
  const preview = page.getByRole('dialog')
  const entry = (name) => preview.getByRole('region', { name })
  await expect(entry('photo.png')).toContainText('a PNG picture')
  await expect(entry('host.csv')).toContainText(/Used:.*\(utilisation\)/)
  await expect(entry('web.csv').getByLabel('Read as')).toHaveValue('monitoring')
  await preview.getByRole('button', { name: 'Import' }).click()
  // Half a per cent for each request a second.
  await expect(drawer.getByRole('row', { name: /CPU/ })).toContainText('5 ms')
  await expect(headline).toContainText('4.25 s')

  await drop({ 'web.csv': requests() })
  await preview.getByLabel('Read as').selectOption('arrivals')
  await expect(preview).toContainText('120 steps')
  await preview.getByRole('button', { name: 'Cancel' }).click()
  await expect(page.getByRole('button', { name: 'Undo' })).toBeDisabled()
})

test('a second drop takes the place of the first, and unsaved work is asked about last', async ({
  start,
}) => {
  const { page, drop, node, type, willAnswer, questions } = await start(example('cpu-and-two-disks'))
  await type('Arrival rate', '1')
  await willAnswer('Cancel')
  const preview = page.getByRole('dialog')
  await drop({ 'one.csv': stations('First') })
  await expect(preview).toContainText('First (1 visit')
  await drop({ 'two.csv': stations('Second') })
  await expect(preview).toContainText('Second (1 visit')
  expect(await questions()).toEqual([])
  await preview.getByRole('button', { name: 'Import' }).click()
  await expect.poll(questions).toHaveLength(1)
  await willAnswer('Don’t Save')
  await preview.getByRole('button', { name: 'Import' }).click()
  await expect(node('Second')).toBeVisible()
})

test('every sheet is shown, the decimal mark can be changed later, and what is typed outlasts a reload', async ({
  start,
}) => {
  const { page, drop, drawer, tab } = await start()
  const rates = [10, 50, 20, 70, 30, 60]
  const sheet = (heading, write) => [
    ['Time', heading],
    ...rates.map((rate, at) => [`10:0${at}`, write(rate)]),
  ]
  await drop({
    'book.xlsx': workbook(
      sheet('Requests/s', (rate) => `${rate}.000`),
      sheet('CPU %', (rate) => rate),
    ),
  })
  const preview = page.getByRole('dialog')
  await expect(preview.getByRole('region', { name: 'sheet "Sheet 2"' })).toContainText('CPU % (utilisation)')
  await preview.getByRole('button', { name: 'Import' }).click()
  await expect(drawer.getByRole('row', { name: /CPU/ })).toContainText('10 ms')
  await drawer.getByRole('button', { name: 'Decimal mark…' }).click()
  await preview.getByLabel('Decimal mark').first().selectOption(',')
  await preview.getByRole('button', { name: 'Import' }).click()
  await expect(drawer.getByRole('row', { name: /CPU/ })).toContainText('10 µs')

  await drawer.getByRole('radio', { name: 'One period' }).click()
  await drawer.getByLabel('Jobs completed').fill('1234')
  await page.keyboard.press('Enter')
  await page.reload()
  await tab('Measurements')
  await expect(drawer.getByLabel('Jobs completed')).toHaveValue('1234')
})
