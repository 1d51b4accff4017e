import { join } from 'node:path'
import { expect } from '@playwright/test'
import { example, root } from '../../support/files.js'
import { test } from './app.js'

test('goal seek meets a goal in one step that undoes, and a slider scrubs the canvas', async ({ start }) => {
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
  await expect(node('Link')).toContainText('40% · 8.33 ms')
  await page.getByRole('button', { name: 'Undo' }).click()
  await expect(headline).toContainText('Response time 50 ms')
})

test('a long sweep can be cancelled', async ({ start }) => {
  const { page, tab } = await start(example('browsers-and-batch'))
  await tab('Plan')
  await tab('Sweeps')
  await page.getByRole('button', { name: 'Add a sweep' }).click()
  await page.getByLabel('Step').fill('0.0005')
  await page.keyboard.press('Enter')
  await page.getByRole('button', { name: 'Cancel' }).click()
  await expect(page.getByRole('button', { name: 'Run again' })).toBeVisible()
})

test('measurements become a model, which a goal then sizes', async ({ start }) => {
  const window = await start()
  const { page, tab, headline, node } = window
  await tab('Plan')
  await tab('Measurements')
  await window.willChoose(join(root, 'examples/measurements/busy-hour.csv'))
  await page.getByRole('button', { name: 'Load a table…' }).click()
  await page.getByLabel('Jobs completed').fill('216000')
  await page.keyboard.press('Enter')
  await page.getByRole('button', { name: 'Make a model' }).click()
  await expect(node('db')).toContainText('72%')
  await expect.poll(window.title).toContain('●')

  await tab('Goals')
  await page.getByRole('button', { name: 'Add a goal' }).click()
  await page.getByLabel('Limit').fill('90 ms')
  await page.keyboard.press('Enter')
  await expect(headline).toContainText('1 goal missed')
  await tab('Advice')
  await page.getByRole('button', { name: 'Apply' }).click()
  await expect(headline).toContainText('Goal met')
})
