import { expect } from '@playwright/test'
import { referencePath } from '../../support/models.js'
import { test } from './app.js'

test('selects several, moves and deletes them, and undoes each in one step', async ({ start }) => {
  const { page, node, centreOf, drag, headline } = await start()
  const [top, bottom] = [await centreOf('Disk 1'), await centreOf('Disk 2')]
  await drag([top[0] + 120, top[1] - 80], [bottom[0] - 20, bottom[1]])
  await expect(page.getByText('2 nodes selected')).toBeVisible()
  await drag(top, [top[0] + 60, top[1]])
  await expect.poll(async () => (await centreOf('Disk 2'))[0]).toBeGreaterThan(bottom[0] + 40)

  await page.keyboard.press('Delete')
  await expect(node('Disk 1')).toHaveCount(0)
  // The CPU keeps its five visits of 80 ms, so at 2/s it takes 0.4 s / (1 − 0.8).
  await expect(headline).toContainText('Response time 2 s')
  await page.getByRole('button', { name: 'Undo' }).click()
  await expect(headline).toContainText('4.25 s')
  await page.keyboard.press('ControlOrMeta+z')
  await expect.poll(() => centreOf('Disk 2')).toEqual(bottom)
  await expect(page.getByRole('button', { name: 'Undo' })).toBeDisabled()
  await page.getByRole('button', { name: 'Redo' }).click()
  await expect.poll(async () => (await centreOf('Disk 2'))[0]).toBeGreaterThan(bottom[0] + 40)
})

test('a problem names its node and selects it; a bad value stays in its field', async ({ start }) => {
  const { page, setProbability, deselect, drawer, field, type, headline } = await start()
  await setProbability('CPU', 'Done', '10')
  await deselect()
  await drawer.getByRole('button', { name: 'out of "CPU" sum to 0.9' }).click()
  await expect(field('Name')).toHaveValue('CPU')
  await type('To Done', '')
  await type('Service time', '-5 ms')
  await expect(page.getByRole('alert')).toHaveText('This cannot be negative.')
  await expect(headline).toContainText('4.25 s')
  await type('Service time', '200 ms')
  await expect(headline).toContainText('Saturated')
})

test('switches to a closed workload, sorts the table and draws the charts', async ({ start }) => {
  const { page, type, headline, drawer, tab } = await start()
  await page.getByRole('radio', { name: 'Closed' }).click()
  await type('Population', '1')
  await expect(headline).toContainText('Response time 1.075 s')
  await drawer.getByRole('button', { name: 'Visits' }).click()
  await expect(drawer.getByRole('rowheader')).toHaveText([/CPU/, 'Disk 1', 'Disk 2', 'Users'])
  await tab('Charts')
  await expect(
    drawer.getByRole('img', { name: /Throughput against population.*Knee N\* 15.2/ }),
  ).toBeVisible()
})

test('the palette and the inspector answer to keys, and ↑ steps a value', async ({ start }) => {
  const { page, inspector, node, field, headline } = await start()
  await page.keyboard.press('ControlOrMeta+n')
  await expect(node('CPU')).toHaveCount(0)
  for (const name of ['Sink', 'Queue', 'Source']) {
    await page.getByRole('button', { name, exact: true }).press('Enter')
    if (name !== 'Sink')
      await inspector
        .getByLabel('Add a route')
        .selectOption({ label: name === 'Queue' ? 'Sink 1' : 'Queue 1' })
  }
  await node('Queue 1').press('Enter')
  await field('Name').focus()
  for (const text of ['Server', '500 ms']) {
    await page.keyboard.type(text)
    await page.keyboard.press('Tab')
  }
  await expect(headline).toContainText('Response time 1 s')
  await page.keyboard.press('ArrowUp')
  await expect(node('Server')).toContainText('2 servers')
})

test('a file without positions is laid out and is not marked as changed', async ({ start }) => {
  const { node, centreOf, title } = await start(referencePath('closed-terminals'))
  await expect(node('slow')).toContainText('Bottleneck')
  expect((await centreOf('users'))[0]).toBeLessThan((await centreOf('cpu'))[0])
  expect(await title()).not.toContain('●')
})
