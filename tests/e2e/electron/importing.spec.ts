import { expect } from '@playwright/test'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { json, sojourn } from '../../cli/run.js'
import { example } from '../../support/files.js'
import { test } from './app.js'

const CELLS = 'Station\tService time (ms)\tVisits\nCPU\t80\t5\nDisk 1\t150\t2.5\nDisk 2\t200\t1.5\n'

async function importAt(page, rate) {
  const preview = page.getByRole('dialog')
  await preview.getByLabel('Arrival rate').fill(rate)
  await preview.getByLabel('Arrival rate').press('Enter')
  await preview.getByRole('button', { name: 'Import' }).click()
}

test('a table is previewed, corrected and imported, and its file is never written', async ({
  start,
  folder,
}) => {
  const text = 'Was;Wie lange;Visits\nCPU;80;5\nDisk 1;150;2,5\nDisk 2;200;1,5\n'
  writeFileSync(folder.file('odd.csv'), text)
  const { page, headline, canvas, willChoose, nativeMenu } = await start(folder.file('odd.csv'))
  const preview = page.getByRole('dialog')
  await expect(preview.getByRole('button', { name: 'Import' })).toBeDisabled()
  await preview.getByLabel('Meaning of Was').selectOption({ label: 'Station' })
  await preview.getByLabel('Meaning of Wie lange').selectOption({ label: 'Service time' })
  await preview.getByLabel('Unit of Wie lange').selectOption('ms')
  await expect(preview).toContainText('CPU (5 visits of 80 ms)')
  await importAt(page, '2')
  await expect(headline).toContainText('4.25 s')
  await expect(canvas).toContainText('2.5 visits')

  await willChoose(folder.file('odd.csv'))
  await nativeMenu('exportCsv')
  await expect(page.getByRole('alertdialog')).toContainText('is never written')
  expect(readFileSync(folder.file('odd.csv'), 'utf8')).toBe(text)
})

test('cells come in from the clipboard and go out to it', async ({ start }) => {
  const { app, page, headline, deselect } = await start(example('three-tier-web-shop'))
  await app.evaluate(({ clipboard }, text) => clipboard.writeText(text), CELLS)
  await deselect()
  await page.keyboard.press('ControlOrMeta+v')
  await importAt(page, '2')
  await expect(headline).toContainText('4.25 s')

  await page.getByRole('button', { name: 'Copy as cells' }).click()
  await expect(page.getByText('Copied 3 rows')).toBeVisible()
  const [headings, cpu] = (await app.evaluate(({ clipboard }) => clipboard.readText()))
    .split(/\r?\n/)
    .map((row) => row.split('\t'))
  expect(Number(cpu[headings.indexOf('Demand (s)')])).toBeCloseTo(0.4, 12)
})

test('a dropped JMT file opens, and one with a Petri net only as a draft', async ({ start, folder }) => {
  sojourn('convert', example('cpu-and-two-disks'), folder.file('plain.jsimg'))
  const plain = readFileSync(folder.file('plain.jsimg'), 'utf8')
  const { page, canvas, headline, field } = await start(example('three-tier-web-shop'))
  const drop = async (text) => {
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer()
      transfer.items.add(new File([text], 'dropped.jsimg'))
      return transfer
    }, text)
    await canvas.dispatchEvent('drop', { dataTransfer })
  }
  await drop(plain)
  await expect(headline).toContainText('4.25 s')

  await drop(plain.replace('className="Router"', 'className="Linkage"'))
  await expect(page.getByRole('alertdialog')).toContainText(/Arrivals.*Petri net/)
  await page.getByRole('button', { name: 'Open as a draft' }).click()
  await expect(field('Notes')).toHaveValue(/Petri net/)
})

test('the model is exported as pictures and for JMT', async ({ start, folder }) => {
  const { app, willChoose, nativeMenu } = await start(example('cpu-and-two-disks'))
  for (const [command, name] of [
    ['exportSvg', 'a.svg'],
    ['exportPng', 'a.png'],
    ['exportJsimg', 'a.jsimg'],
  ]) {
    await willChoose(folder.file(name))
    await nativeMenu(command)
    await expect.poll(() => existsSync(folder.file(name))).toBe(true)
  }
  const width = Number(/<svg[^>]* width="([\d.]+)"/.exec(readFileSync(folder.file('a.svg'), 'utf8'))[1])
  const picture = await app.evaluate(({ nativeImage }, path) => {
    const image = nativeImage.createFromPath(path)
    return { ...image.getSize(), shades: new Set(image.toBitmap()).size }
  }, folder.file('a.png'))
  expect(picture.width).toBe(2 * Math.round(width))
  expect(picture.shades).toBeGreaterThan(100)
  expect(json('solve', folder.file('a.jsimg')).classes.jobs.responseTime).toBeCloseTo(4.25, 9)
})

test('the window says how a monitoring export was read, and takes corrections', async ({ start, folder }) => {
  // 50 ms of CPU for each request, counted for five minutes.
  const rows = ['10:00,3000,0.5', '10:05,6000,1', '10:10,10500,1.75', '10:15,15000,2.5']
  writeFileSync(folder.file('pods.csv'), ['time,hits,cpu', ...rows].join('\n'))
  const { page, tab, drawer, willChoose } = await start()
  await tab('Plan')
  await tab('Measurements')
  await willChoose(folder.file('pods.csv'))
  await page.getByRole('button', { name: 'Load a table…' }).click()
  await page.getByRole('dialog').getByRole('button', { name: 'Import' }).click()
  const fitted = drawer.getByRole('row', { name: /cpu/ })
  await expect(drawer.getByLabel('Unit of hits').locator(':checked')).toHaveText('Count in 5 min (guess)')
  await expect(drawer).toContainText('If it holds cores')

  await drawer.getByLabel('Unit of cpu').selectOption('Cores in use')
  await expect(fitted).toContainText('50 ms')
  await drawer.getByLabel('Each row covers').fill('1 min')
  await drawer.getByLabel('Each row covers').press('Enter')
  await expect(fitted).toContainText('10 ms')
})
