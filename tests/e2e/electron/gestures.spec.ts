import { expect } from '@playwright/test'
import { example } from '../../support/files.js'
import { centreOf, designer } from '../designer.js'
import { test } from './app.js'

const MODEL = example('cpu-and-two-disks')
const route = ({ canvas }, from, to) => canvas.getByLabel(`Route from ${from} to ${to}`)

/** One gesture is one step. */
async function expectOneStep({ page, headline, canvas }) {
  await page.getByRole('button', { name: 'Undo' }).click()
  await expect(page.getByRole('button', { name: 'Undo' })).toBeDisabled()
  await expect(canvas.locator('.react-flow__node')).toHaveCount(5)
  await expect(headline).toContainText('4.25 s')
}

async function pointOn({ canvas, centreOf }, from, to) {
  const [[x, y], [endX], box] = [await centreOf(from), await centreOf(to), await canvas.boundingBox()]
  return { x: x + 0.4 * (endX - x) - box.x, y: y - box.y }
}

test('a station dropped on a route is inserted', async ({ start }) => {
  const window = await start(MODEL)
  const { x, y } = await pointOn(window, 'Arrivals', 'CPU')
  await window.place('Delay', x, y, {})
  await expect(route(window, 'Arrivals', 'Delay 1')).toBeAttached()
  await expect(route(window, 'Delay 1', 'CPU')).toBeAttached()
  await expect(route(window, 'Arrivals', 'CPU')).toHaveCount(0)
  await expectOneStep(window)
})

test('a route’s end is dragged to another node', async ({ start }) => {
  const window = await start(MODEL)
  await window.canvas.click({ position: await pointOn(window, 'Arrivals', 'CPU') })
  await window.drag(await centreOf(window.canvas.locator('.grip.to')), await window.centreOf('Disk 2'))
  await expect(route(window, 'Arrivals', 'Disk 2')).toBeAttached()
  // Disk 2 then has 2.5 visits of 200 ms, at 2/s.
  await expect(window.node('Disk 2')).toContainText('Saturated')
  await expectOneStep(window)
})

test('a drag into the open makes a connected queue', async ({ start }) => {
  const window = await start(MODEL)
  const [x, y] = await centreOf(window.node('Disk 2').locator('.source'))
  await window.drag([x, y], [x + 130, y + 50])
  await expect(route(window, 'Disk 2', 'Queue 1')).toBeAttached()
  await expectOneStep(window)
})

test('a dragged node falls in line with its neighbours', async ({ start }) => {
  const window = await start(MODEL)
  const { page, canvas } = window
  const [[x, y], [, level]] = [await window.centreOf('Done'), await window.centreOf('Disk 2')]
  await page.mouse.move(x, y)
  await page.mouse.down()
  await page.mouse.move(x, y + 3)
  await page.mouse.move(x, level + 6, { steps: 5 })
  await expect(canvas.locator('.guides path')).toHaveCount(1)
  await page.mouse.up()
  await expect.poll(async () => (await window.centreOf('Done'))[1]).toBeCloseTo(level, 0)
  await expectOneStep(window)
})

test('a node is renamed in place, and duplicated from its menu', async ({ start }) => {
  const window = await start(MODEL)
  const { page, node } = window
  await node('Disk 2').dblclick()
  await page.getByLabel('New name').fill('SSD')
  await page.keyboard.press('Enter')
  await expect(route(window, 'CPU', 'SSD')).toBeAttached()
  await expectOneStep(window)

  await node('Disk 2').click({ button: 'right' })
  await page.getByRole('menuitem', { name: 'Duplicate', exact: true }).click()
  await expect(window.field('Name')).toHaveValue('Disk 3')
  await expect(window.field('Service time')).toHaveValue('200 ms')
  await expectOneStep(window)
})

test('notes, tidying, the minimap and the shortcuts are found by name', async ({ start }) => {
  const window = await start(MODEL)
  const { page, canvas, command } = window
  await command('add note')
  await expect(canvas.getByRole('textbox')).toBeFocused()
  await page.keyboard.type('Peak <b>hour</b>')
  await canvas.click({ position: { x: 400, y: 8 } })
  await expect(canvas.locator('.sticky')).toHaveText('Peak <b>hour</b>')
  await expectOneStep(window)

  await command('tidy')
  await expectOneStep(window)
  await command('minimap')
  await expect(canvas.locator('.react-flow__minimap-node')).toHaveCount(5)
  await command('shortcuts')
  await expect(page.getByRole('dialog')).toContainText(process.platform === 'darwin' ? '⌘D' : 'Ctrl+D')
})

test('a drawing is copied into another window, whose empty canvas says how to start', async ({ start }) => {
  const { app, page, deselect, nativeMenu } = await start(MODEL)
  await deselect()
  await page.keyboard.press('ControlOrMeta+a')
  await page.keyboard.press('ControlOrMeta+c')
  const [second] = await Promise.all([app.waitForEvent('window'), nativeMenu('newWindow')])
  const other = designer(second)
  await expect(other.canvas.getByRole('listitem')).toHaveCount(3)
  await other.deselect()
  await second.keyboard.press('ControlOrMeta+v')
  await expect(other.headline).toContainText('4.25 s')
})
