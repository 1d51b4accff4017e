// What a user does in the window, by mouse and keyboard.
import { expect } from '@playwright/test'

export async function centreOf(locator) {
  const { x, y, width, height } = await locator.boundingBox()
  return [x + width / 2, y + height / 2]
}

export function designer(page) {
  const canvas = page.getByRole('main', { name: 'Canvas' })
  const inspector = page.getByRole('complementary', { name: 'Inspector' })
  const node = (name) => canvas.locator(`.react-flow__node[aria-label^="${name},"]`)
  const field = (label) => inspector.getByLabel(label, { exact: true })
  const drag = async (from, to) => {
    await page.mouse.move(...from)
    await page.mouse.down()
    await page.mouse.move(from[0] + 4, from[1] + 4)
    await page.mouse.move(...to, { steps: 6 })
    await page.mouse.up()
  }
  const type = async (label, text) => {
    await field(label).fill(text)
    await field(label).press('Enter')
  }
  return {
    canvas,
    inspector,
    node,
    field,
    drag,
    type,
    headline: page.getByRole('status', { name: 'System results' }),
    // The outermost panel: Plan has panels of its own.
    drawer: page.getByRole('tabpanel').first(),
    centreOf: (name) => centreOf(node(name)),
    async tab(name) {
      if (['Distributions', 'Routing', 'Working', 'Simulate'].includes(name))
        await page.getByRole('tab', { name: 'Details' }).click()
      await page.getByRole('tab', { name: new RegExp(`^${name}`) }).click()
    },
    /** `files` are text or bytes, by name. */
    async drop(files) {
      const contents = Object.entries(files).map(([name, each]) => [
        name,
        typeof each === 'string' ? each : [...each],
      ])
      const dataTransfer = await page.evaluateHandle((contents) => {
        const transfer = new DataTransfer()
        for (const [name, each] of contents)
          transfer.items.add(new File([typeof each === 'string' ? each : new Uint8Array(each)], name))
        return transfer
      }, contents)
      await page.locator('.app').dispatchEvent('drop', { dataTransfer })
    },
    accept: () => page.getByRole('dialog').getByRole('button', { name: 'Import' }).click(),
    deselect: () => canvas.click({ position: { x: 8, y: 90 } }),

    async command(words) {
      await page.keyboard.press('ControlOrMeta+k')
      await expect(page.getByRole('dialog').getByRole('combobox')).toBeFocused()
      await page.keyboard.type(words)
      await page.keyboard.press('Enter')
      await expect(page.locator('[cmdk-root]')).toHaveCount(0)
    },
    async menu(name, item, tick) {
      await page.getByRole('button', { name, exact: true }).click()
      if (tick) await page.getByRole('menuitemcheckbox', { name: tick }).click()
      await page.getByRole('menuitem', { name: item, exact: true }).click()
    },
    async place(kind, x, y, fields) {
      await page.getByRole('button', { name: kind, exact: true }).dragTo(canvas, { targetPosition: { x, y } })
      await expect(inspector.getByRole('heading', { name: kind })).toBeVisible()
      for (const [label, text] of Object.entries(fields)) await type(label, text)
    },
    async connect(from, to) {
      await drag(await centreOf(node(from).locator('.source')), await centreOf(node(to)))
      await expect(canvas.getByLabel(`Route from ${from} to ${to}`)).toBeAttached()
    },
    async setProbability(from, to, text) {
      await canvas.getByRole('button', { name: `${from} to ${to}:` }).click()
      await page.keyboard.type(text)
      await page.keyboard.press('Enter')
    },
  }
}
