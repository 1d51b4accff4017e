// A slip of the hand changes no model, and loses nothing that was typed, without showing it.
import { expect, test } from '@playwright/test'
import { scratchFolder } from '../../support/files.js'
import { line, queue } from '../../support/models.js'
import { launch } from './app.js'

const shop = {
  ...line(2, [queue('web', 0.1, { name: 'Web' }), queue('db', 0.2, { name: 'DB' })]),
  goals: ['jobs.responseTime <= 1 s'],
}
let folder, window

test.beforeAll(async () => {
  folder = scratchFolder()
  window = await launch(folder)
})
test.beforeEach(async () => {
  await window.willAnswer('Don’t Save')
  await window.drop({ 'shop.sojourn': JSON.stringify(shop) })
  await expect(window.page.getByRole('button', { name: 'Undo' })).toBeDisabled()
  await window.node('Web').click()
})
test.afterAll(async () => {
  await window.quit()
  await folder.remove()
  expect(window.errors).toEqual([])
})

const notice = () => window.page.locator('.notice')
const routes = () => window.canvas.locator('.react-flow__edge')

async function expectApart(one, other) {
  await expect(async () => {
    const [a, b] = [await window.node(one).boundingBox(), await window.node(other).boundingBox()]
    const gaps = [a.x - b.x - b.width, b.x - a.x - a.width, a.y - b.y - b.height, b.y - a.y - a.height]
    expect(Math.max(...gaps)).toBeGreaterThan(-1)
  }).toPass({ timeout: 5000 })
}

test('an entry that is not understood is told of when its field goes', async () => {
  const { page, node, field, drawer, tab, deselect } = window
  await field('Service time').fill('8O ms')
  await node('DB').click()
  await expect(notice()).toContainText('"Service time" was not changed. "8O ms" is not a time')
  await expect(field('Service time')).toHaveValue('200 ms')

  await tab('Plan')
  await drawer.getByLabel('Limit').fill('-2 s')
  await tab('Stations')
  await expect(notice()).toContainText('"Limit" was not changed')
  await tab('Plan')
  await drawer.getByLabel('Limit').fill('3 s')
  await tab('Stations')
  await tab('Plan')
  await expect(drawer.getByLabel('Limit')).toHaveValue('3 s')

  await page.mouse.dblclick(...(await between('Web', 'DB')))
  await page.keyboard.type('half')
  await deselect()
  await expect(notice()).toContainText('"Probability of Web to DB" was not changed. "half"')
})

async function between(one, other) {
  const [[left, y], [right]] = [await window.centreOf(one), await window.centreOf(other)]
  return [(left + right) / 2, y]
}

test('keys look through a list without choosing, and Backspace there deletes nothing', async () => {
  const { page, node, field, inspector } = window
  await field('Add a route').focus()
  for (const key of ['ArrowDown', 'ArrowDown', 'Backspace']) await page.keyboard.press(key)
  await page.keyboard.press('Tab')
  await inspector.getByText('More').click()
  await field('Shape').focus()
  for (const key of ['ArrowDown', 'Escape', 'Delete']) await page.keyboard.press(key)
  await page.getByRole('button', { name: 'Exact' }).click()
  for (const key of ['Backspace', 'Escape']) await page.keyboard.press(key)
  await expect(page.getByRole('button', { name: 'Undo' })).toBeDisabled()

  await field('Add a route').focus()
  for (const key of ['ArrowDown', 'ArrowDown', 'Enter']) await page.keyboard.press(key)
  await expect(routes()).toHaveCount(4)
  await field('Shape').focus()
  for (const key of ['ArrowDown', 'Tab']) await page.keyboard.press(key)
  await expect(inspector).toContainText('/D/1')
  await node('Web').click()
  await page.keyboard.press('Backspace')
  await expect(node('Web')).toHaveCount(0)
})

test('a node that is added by keyboard is named at once, and a shared name is marked', async () => {
  const { page, canvas, field, command } = window
  await command('add a queue')
  await expect(field('Name')).toBeFocused()
  await page.keyboard.type('DB\n')
  await expect(canvas.getByLabel(/shares its name/)).toHaveCount(2)
})

test('what is dropped or pasted neither hides a node nor looks connected', async () => {
  const { page, canvas, node, centreOf, drag } = window
  const fromPalette = async (name, [x, y]) => {
    const corner = await canvas.boundingBox()
    const targetPosition = { x: x - corner.x, y: y - corner.y }
    await page.getByRole('button', { name, exact: true }).dragTo(canvas, { targetPosition })
  }
  await fromPalette('Queue', await centreOf('Web'))
  await expectApart('Queue 1', 'Web')
  await drag(await centreOf('Queue 1'), await centreOf('DB'))
  await expectApart('Queue 1', 'DB')

  const onRoute = await between('Web', 'DB')
  await fromPalette('Sink', onRoute)
  await expect(notice()).toContainText('A sink cannot go in the middle of a route')
  expect(Math.abs((await centreOf('Sink 1'))[1] - onRoute[1])).toBeGreaterThan(40)
  await expect(routes()).toHaveCount(3)

  await node('DB').click({ button: 'right' })
  await page.getByRole('menuitem', { name: 'Copy' }).click()
  const { x, y, width } = await node('Web').boundingBox()
  await page.mouse.click(x + width / 2, y - 12, { button: 'right' })
  await page.getByRole('menuitem', { name: 'Paste' }).click()
  await expectApart('DB 2', 'Web')
})
