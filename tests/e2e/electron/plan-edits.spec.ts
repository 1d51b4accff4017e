// Plans follow the model's edits, and an answer changes no more than it shows.
import { writeFile } from 'node:fs/promises'
import { expect } from '@playwright/test'
import { line, queue, source } from '../../support/models.js'
import { test } from './app.js'

async function open({ start, folder }, model) {
  await writeFile(folder.file('shop.sojourn'), JSON.stringify(model))
  return start(folder.file('shop.sojourn'))
}

test('plans follow a rename, and say in words what a deletion leaves behind', async ({ start, folder }) => {
  const { page, tab, drawer, node, type, field, nativeMenu } = await open(
    { start, folder },
    {
      ...line(2, [queue('queue1', 0.4, { name: 'Queue 1' }), queue('db', 0.25, { name: 'Database' })]),
      goals: ['queue1.utilization<=50%', 'db.startedWithin(2s)>=80%'],
      sweeps: [{ parameter: 'db.servers', from: 1, to: 3, metrics: ['db.waitingTime'] }],
      scenarios: [{ name: 'Peak', set: { 'db.speed': 2, 'db.servers': '+5', 'jobs.rate': 2.2 } }],
    },
  )
  const shown = (label) => drawer.getByLabel(label, { exact: true }).locator('option:checked')

  await test.step('an open goal seek follows a name, and its undoing', async () => {
    await tab('Plan')
    await tab('Goal seek')
    await drawer.getByLabel('Limit').first().fill('30%')
    await drawer.getByLabel('Limit').first().press('Enter')
    // A load of 0.8 servers needs three to stay within 30%.
    await expect(drawer).toContainText('Queue 1: servers = 3')
    await node('Queue 1').click()
    await type('Name', 'Web')
    await expect(drawer).toContainText('Web: servers = 3')
    await page.evaluate(() => document.activeElement.blur())
    await nativeMenu('undo')
    await expect(drawer).toContainText('Queue 1: servers = 3')
    await expect(field('Name')).toHaveValue('Queue 1')
  })

  await test.step('a scenario loses no row, and does not guess at +5', async () => {
    await tab('Scenarios')
    const [first, second] = [0, 1].map((at) => drawer.getByLabel('Value').nth(at))
    await expect(second).toHaveValue('5')
    const parameter = drawer.getByLabel('Parameter', { exact: true }).first()
    await expect(parameter.locator('[value=servers]')).toBeDisabled()
    await first.fill('+5')
    await first.press('Enter')
    await expect(drawer.getByRole('alert')).toContainText('Type the new value')
    await first.press('Escape')
  })

  await test.step('a deletion offers to remove what refers to it', async () => {
    const sentence =
      '"Database" is no longer in the model, but a goal, a sweep and the scenario "Peak" still refer to it.'
    await node('Database').click()
    await page.keyboard.press('Delete')
    await expect(page.getByRole('alert')).toContainText(sentence)
    await page.getByRole('button', { name: 'Not now' }).click()
    await tab('Goals')
    await expect(shown('Metric: of')).toHaveText(['Queue 1', 'Database (deleted)'])
    await expect(shown('Metric').last()).toHaveText('Started within 2s ≥ 80%')
    for (const name of ['Goals', 'Advice', 'Sweeps', 'Goal seek', 'Scenarios']) {
      await tab(name)
      await expect(drawer).toContainText(name === 'Goal seek' ? 'has been deleted' : sentence)
      await expect(drawer).not.toContainText('db.')
    }
    await tab('Problems')
    await expect(drawer).toContainText(sentence)
    await drawer.getByRole('button', { name: 'Remove the references' }).click()
    await tab('Plan')
    await expect(drawer.getByLabel('Value')).toHaveCount(1)
  })
})

test('a steady answer is not applied over a schedule unasked', async ({ start, folder }) => {
  const shop = line(1, [queue('desk', 1, { name: 'Desk', staffing: [2, 4, 3] })])
  const { page, tab, drawer, title } = await open(
    { start, folder },
    {
      ...shop,
      version: 2,
      nodes: shop.nodes.with(0, source(undefined, { name: 'Calls', rates: [1, 3, 2] })),
      timeline: { step: 60 },
      goals: ['desk.utilization<=50%'],
      sweeps: [{ parameter: 'jobs.rate', values: [1.5, 3], metrics: ['desk.utilization'] }],
    },
  )
  const question = page.getByRole('alertdialog')
  const apply = async (words, answer) => {
    await drawer.getByRole('button', { name: 'Apply' }).click()
    await expect(question).toContainText(words)
    await question.getByRole('button', { name: answer }).click()
  }
  // The busiest step offers a load of 3 servers, and six keep that to 50%.
  const roster = '"Desk" has 2 to 4 servers over 3 steps. It would have 6 throughout.'
  await tab('Plan')
  await tab('Sweeps')
  await drawer.getByRole('slider').fill('0')
  await apply('"Calls" has a rate for each of 3 steps. Every one would be multiplied by 0.5.', 'Cancel')
  await tab('Goal seek')
  await apply(roster, 'Staff each step')
  await expect(page.getByRole('tab', { name: 'Staffing' })).toHaveAttribute('aria-selected', 'true')
  expect(await title()).not.toMatch(/[●•]/)
  await tab('Plan')
  await tab('Advice')
  await apply(roster, 'Replace it')
  await expect(drawer.getByRole('button', { name: 'Apply' })).toHaveCount(0)
})
