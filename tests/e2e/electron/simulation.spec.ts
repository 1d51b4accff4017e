import { expect } from '@playwright/test'
import { example } from '../../support/files.js'
import { test } from './app.js'

test('an approximation is checked by simulation, which an edit puts out of date', async ({ start }) => {
  const window = await start(example('packet-pipeline'))
  const { page, drawer } = window
  await window.headline.getByRole('button', { name: 'Approximate' }).click()
  await page.getByRole('button', { name: 'Check by simulation' }).click()
  await expect(drawer).toContainText('Converged to ±')
  await expect(drawer.getByRole('row', { name: 'packets: p95' })).toContainText(/ms.*± /)
  await expect(drawer.getByRole('row', { name: 'Filter: utilisation' })).not.toContainText('Disagree')

  await drawer.getByLabel('Precision').fill('0.001%')
  await drawer.getByRole('button', { name: 'Run' }).click()
  await expect(drawer).toContainText('Running: ±')
  await drawer.getByRole('button', { name: 'Cancel' }).click()
  await expect(drawer).toContainText('Not converged')
  await window.type('Arrival rate', '700/s')
  await expect(drawer).toContainText('Out of date')
})

test('Watch moves jobs, pauses, and moves none for those who ask for less motion', async ({ start }) => {
  const { page, tab, canvas, node } = await start()
  await tab('Simulate')
  await page.getByRole('button', { name: 'Watch', exact: true }).click()
  await expect(canvas.locator('.job').first()).toBeAttached()
  await expect(node('CPU')).toContainText(/jobs? now/)
  await canvas.getByRole('button', { name: 'Pause' }).click()
  const paused = await canvas.getByRole('timer').textContent()
  await page.waitForTimeout(300)
  await expect(canvas.getByRole('timer')).toHaveText(paused)

  await page.emulateMedia({ reducedMotion: 'reduce' })
  await canvas.getByRole('button', { name: 'Play' }).click()
  await expect(canvas.getByRole('timer')).not.toHaveText(paused)
  await expect(canvas.locator('.job')).toHaveCount(0)
  await canvas.getByRole('button', { name: 'Stop watching' }).click()
  await expect(node('CPU')).toContainText('80% · 400 ms')
})
