import { expect } from '@playwright/test'
import { example } from '../../support/files.js'
import { test } from './app.js'

test('an approximation is checked by simulation, which an edit puts out of date', async ({ start }) => {
  const window = await start(example('packet-pipeline'))
  const { page, drawer } = window
  await window.command('Automatic Simulation')
  await window.headline.getByRole('button', { name: 'Approximate' }).click()
  await page.getByRole('button', { name: 'Check by simulation' }).click()
  await expect(drawer).toContainText('Converged to ±')
  await expect(drawer.getByRole('row', { name: 'Whole system: p95' })).toContainText(/ms.*± /)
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

test('the p95 is simulated by itself, survives a move and a rename, and can be switched off', async ({
  start,
}) => {
  const window = await start(example('three-tier-web-shop'))
  const { page, headline, node } = window
  const [badge, p95] = [headline.locator('.basis'), headline.locator('.tail b')]
  await expect(badge).toHaveText(/Exact, p95 ±/)
  await expect(badge).not.toHaveClass(/running/)
  await expect(p95).toHaveText(/≈ 5[2-5]\d/)
  const settled = await headline.textContent()

  await page.evaluate(() => {
    const badge = document.querySelector('.headline .basis')
    new MutationObserver(() => (window.hasRunAgain ||= badge.matches('.running'))).observe(badge, {
      attributes: true,
    })
  })
  const [x, y] = await window.centreOf('Cache')
  await window.drag([x, y], [x + 30, y - 30])
  await window.type('Name', 'Memory')
  await expect(node('Memory')).toBeVisible()
  await expect(headline).toHaveAttribute('aria-busy', 'false')
  await expect(headline).toHaveText(settled)

  await node('Database').click()
  expect(await page.evaluate(() => window.hasRunAgain)).toBeFalsy()
  await window.type('Servers', '3')
  await expect(p95).toHaveText(/≈ [34]\d\d/)
  await expect(badge).toHaveText(/Exact, p95 ±/)

  await window.command('Automatic Simulation')
  await expect(badge).toHaveText('Exact, p95 estimated')
})

test('a distribution that no formula gives is traced by simulation', async ({ start }) => {
  const { tab, drawer } = await start(example('three-tier-web-shop'))
  await tab('Distributions')
  await drawer.getByLabel('Of', { exact: true }).selectOption('End to end')
  await expect(drawer).toContainText('Simulated ±')
  const within = drawer.getByRole('textbox', { name: 'Done within t' })
  await within.fill('540 ms')
  await within.press('Enter')
  await expect(drawer.getByRole('status', { name: 'Chance of being done' })).toHaveText('≈ 95%')
})
