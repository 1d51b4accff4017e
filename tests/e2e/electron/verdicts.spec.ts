import { expect } from '@playwright/test'
import { writeFileSync } from 'node:fs'
import { example } from '../../support/files.js'
import { line, queue } from '../../support/models.js'
import { test } from './app.js'

const SIMULATED = { timeout: 60_000 }

test('a model that can collapse gets one verdict, and the advice ends it', async ({ start }) => {
  const { page, node, type, headline, drawer } = await start(example('retry-storm'))
  await node('Clients').click()
  await type('Arrival rate', '9.5/s')
  await headline.getByRole('button', { name: /Can collapse|goal missed/ }).click(SIMULATED)
  // Four attempts of 60 ms fill one server at 4.17/s, and are 2.28 servers' worth at 9.5/s.
  await expect(drawer).toContainText(/must fall by 5[6-9]% for Server to recover/, SIMULATED)
  await expect(drawer).toContainText('3 at Server', SIMULATED)
  await page.getByRole('button', { name: 'Apply' }).click()
  await expect(headline).toContainText('Goal met', SIMULATED)
})

test('work that is cut short says so, and can be kept going', async ({ start, folder }) => {
  const file = folder.file('slow.sojourn')
  const slow = line(0.99, [
    queue('a', 1, { service: { mean: 1, distribution: 'lognormal', scv: 4 } }),
    queue('b', 0.9),
  ])
  const sweeps = [{ parameter: 'jobs.rate', from: 0.98, to: 0.999, step: 0.001, metrics: ['jobs.p95'] }]
  writeFileSync(file, JSON.stringify({ ...slow, sweeps }))
  const { page, tab, drawer } = await start(file)
  await tab('Plan')
  await page.getByRole('tab', { name: 'Sweeps' }).click()
  await drawer
    .locator('.task-progress', { hasText: 'Simulating' })
    .getByRole('button', { name: 'Cancel' })
    .click()
  await expect(drawer).toContainText('the sweep is rough')
  await drawer.getByRole('button', { name: 'Keep going' }).click()
  await expect(drawer).toContainText('Simulating')

  await tab('Simulate')
  await drawer.getByLabel('Time limit').fill('100 ms')
  await drawer.getByRole('button', { name: 'Run' }).click()
  await drawer.getByRole('button', { name: 'Keep going' }).click()
  await expect(drawer.getByLabel('Time limit')).toHaveValue('400 ms')
})
