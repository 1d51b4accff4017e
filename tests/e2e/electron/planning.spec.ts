import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from '@playwright/test'
import { example, root } from '../../support/files.js'
import { test } from './app.js'

test('goal seek meets a goal in one step that undoes, and a slider previews until Apply', async ({
  start,
}) => {
  const { page, tab, headline, node } = await start(example('sizing-a-link'))
  await headline.getByRole('button', { name: '1 goal missed' }).click()
  await expect(page.getByText('The load must fall by 37.5%')).toBeVisible()
  await tab('Goal seek')
  await page.getByLabel('Parameter', { exact: true }).selectOption('Speed')
  await expect(page.getByText('Link: speed = 1.3')).toBeVisible()
  await page.getByRole('button', { name: 'Apply' }).click()
  await expect(headline).toContainText('Goal met')
  await page.getByRole('button', { name: 'Undo' }).click()
  await expect(headline).toContainText('Response time 50 ms')

  await tab('Sweeps')
  await page.getByRole('slider').focus()
  for (const key of ['Home', 'End']) await page.keyboard.press(key)
  await expect(page.locator('.scrubber')).toContainText('8.333 ms')
  await expect(page.getByRole('button', { name: 'Undo' })).toBeDisabled()
  await page.getByRole('button', { name: 'Apply' }).click()
  await expect(node('Link')).toContainText('40% · 8.33 ms')
  await page.getByRole('button', { name: 'Undo' }).click()
  await expect(headline).toContainText('Response time 50 ms')
})

/** A model whose long sweeps outlast a test on any machine. */
function slowModel(folder, sweeps) {
  const model = JSON.parse(readFileSync(example('browsers-and-batch'), 'utf8'))
  const classes = model.classes.map((each) => (each.kind === 'closed' ? { ...each, population: 2000 } : each))
  writeFileSync(folder.file('slow.sojourn'), JSON.stringify({ ...model, classes, sweeps }))
  return folder.file('slow.sojourn')
}

test('a long sweep can be cancelled', async ({ start, folder }) => {
  const { page, tab } = await start(slowModel(folder))
  await tab('Plan')
  await tab('Sweeps')
  await page.getByRole('button', { name: 'Add a sweep' }).click()
  await page.getByLabel('Step').fill('0.0005')
  await page.keyboard.press('Enter')
  await page.getByRole('button', { name: 'Cancel' }).click()
  await expect(page.getByRole('button', { name: 'Run again' })).toBeVisible()
})

test('a long export shows its progress, and writes nothing if it is cancelled', async ({ start, folder }) => {
  const sweep = { parameter: 'app.speed', from: 1, to: 2, step: 2e-5 }
  const { page, nativeMenu, willChoose } = await start(slowModel(folder, [sweep]))
  await willChoose(folder.file('long.csv'))
  await nativeMenu('exportCsv')
  const progress = page.getByRole('progressbar', { name: 'Making the report' })
  await expect(progress).toHaveAttribute('value', /[1-9]/)
  await page.getByRole('button', { name: 'Cancel' }).click()
  await expect(progress).toHaveCount(0)

  await willChoose(folder.file('after.svg'))
  await nativeMenu('exportSvg')
  await expect(page.getByText('Exported after.svg')).toBeVisible()
  expect(existsSync(folder.file('long.csv'))).toBe(false)
})

test('a monitoring export is fitted again as its columns are chosen', async ({ start, folder }) => {
  // 5% in the background, 4 ms a search and 10 ms an order.
  const rows = Array.from({ length: 40 }, (_, at) => [10 + ((7 * at) % 31), 5 + ((3 * at) % 11)]).map(
    ([searches, orders]) => `${searches},${orders},${(50 + 4 * searches + 10 * orders) / 10}`,
  )
  writeFileSync(folder.file('month.csv'), ['searches (/s),orders (/s),cpu (%)', ...rows].join('\n'))
  const { page, tab, drawer, node, willChoose } = await start()
  await tab('Measurements')
  await willChoose(folder.file('month.csv'))
  await page.getByRole('button', { name: 'Load a table…' }).click()
  await page.getByRole('dialog').getByRole('button', { name: 'Import' }).click()
  await expect(drawer.getByRole('row', { name: /cpu/ })).toContainText(/4 ms.*10 ms.*5%/)

  await drawer.getByLabel('cpu (%)').selectOption('Not used')
  await expect(drawer.getByRole('alert')).toContainText('one of utilisations')
  await expect(page.getByRole('button', { name: 'Make a model' })).toHaveCount(0)
  await drawer.getByLabel('cpu (%)').selectOption('Utilisation')
  await page.getByRole('button', { name: 'Make a model' }).click()
  await expect(node('cpu')).toBeVisible()
})

test('measurements become a model, which a goal then sizes', async ({ start }) => {
  const window = await start()
  const { page, tab, headline, node } = window
  await tab('Plan')
  await tab('Measurements')
  await window.willChoose(join(root, 'examples/measurements/busy-hour.csv'))
  await page.getByRole('button', { name: 'Load a table…' }).click()
  await page.getByRole('dialog').getByRole('button', { name: 'Import' }).click()
  await page.getByLabel('Jobs completed').fill('216000')
  await page.keyboard.press('Enter')
  await page.getByRole('button', { name: 'Make a model' }).click()
  await expect(node('db')).toContainText('72%')
  await expect.poll(window.title).toContain('●')

  await tab('Plan')
  await page.getByRole('button', { name: 'Add a goal' }).click()
  await page.getByLabel('Limit').fill('90 ms')
  await page.keyboard.press('Enter')
  await expect(headline).toContainText('1 goal missed')
  await tab('Advice')
  await page.getByRole('button', { name: 'Apply' }).click()
  await expect(headline).toContainText('Goal met')
})
