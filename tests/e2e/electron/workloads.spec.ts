import { expect } from '@playwright/test'
import { writeFile } from 'node:fs/promises'
import { root } from '../../support/files.js'
import { line, queue } from '../../support/models.js'
import { test } from './app.js'

const example = (name) => `${root}/examples/${name}.sojourn`

test('a route can be drawn from a node while one after it is selected', async ({ start }) => {
  const { node, connect, place } = await start(example('cpu-and-two-disks'))
  await place('Queue', 120, 60, {})
  await node('Disk 2').click()
  await connect('CPU', 'Queue 1')
})

test('a new closed model starts with its users’ think time, and keeps them when opened and closed again', async ({
  start,
}) => {
  const { canvas, inspector, place, connect, deselect, type, field, headline, node, nativeMenu } =
    await start()
  await nativeMenu('new')
  await expect(canvas).toContainText('Drag a source')
  await inspector.getByRole('radio', { name: 'Closed' }).click()
  await expect(canvas).toContainText('Drag a delay')
  await place('Queue', 450, 150, { 'Service time': '2 s' })
  await place('Delay', 200, 150, { 'Service time': '0:15', Population: '1' })
  await connect('Delay 1', 'Queue 1')
  await connect('Queue 1', 'Delay 1')
  await expect(headline).toContainText('Response time 2 s')
  await deselect()
  await type('Population', '25')
  await inspector.getByRole('radio', { name: 'Open' }).click()
  await node('Source 1').click()
  await type('Name', 'Visitors')
  await deselect()
  await inspector.getByRole('radio', { name: 'Closed' }).click()
  await expect(field('Population')).toHaveValue('25')
  await node('Delay 1').click()
  await expect(field('Service time')).toHaveValue('15 s')
})

test('a scenario that names a deleted station is a problem, and leaves the others in sight', async ({
  start,
  folder,
}) => {
  const scenarios = [
    { name: 'Gone', set: { 'cache.speed': 2 } },
    { name: 'Busy', set: { 'jobs.rate': 3 } },
  ]
  await writeFile(folder.file('shop.sojourn'), JSON.stringify({ ...line(2, [queue('a', 0.25)]), scenarios }))
  const { tab, drawer } = await start(folder.file('shop.sojourn'))
  await tab('Problems')
  await expect(drawer).toContainText(
    '"Cache" is no longer in the model, but the scenario "Gone" still refers',
  )
  await tab('Plan')
  await tab('Scenarios')
  await expect(drawer.getByRole('table')).toContainText('1 s (+100%)')
  await drawer.getByLabel('Value').fill('+20%')
  await drawer.getByLabel('Value').press('Enter')
  await expect(drawer.getByRole('table')).toContainText('625 ms (+25%)')
})

test('a region’s gap is closed from its warning, and a shorter step keeps the day', async ({
  start,
  folder,
}) => {
  const day = line(
    undefined,
    ['a', 'b', 'c'].map((id) => queue(id, 0.1)),
  )
  day.nodes[0].rates = [1, 2]
  const regions = [{ id: 'pool', nodes: ['a', 'c'], limit: 50 }]
  await writeFile(
    folder.file('day.sojourn'),
    JSON.stringify({ ...day, version: 2, regions, timeline: { step: 60 } }),
  )
  const { tab, drawer } = await start(folder.file('day.sojourn'))
  await tab('Problems')
  await drawer.getByRole('button', { name: 'Add the nodes between', exact: true }).click()
  await expect(drawer).not.toContainText('half way')
  await tab('Timeline')
  await tab('Load and staff')
  await drawer.getByLabel('Step length').fill('30 s')
  await drawer.getByLabel('Step length').press('Enter')
  await expect(drawer.getByLabel('Steps', { exact: true })).toHaveValue('4')
})
