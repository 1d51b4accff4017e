import { expect } from '@playwright/test'
import axe from 'axe-core'
import { join } from 'node:path'
import { example, root } from '../../support/files.js'
import { test } from './app.js'

test('a whole model is built with keys alone', async ({ start }) => {
  const { page, node, field, inspector, headline, command } = await start()
  const tabTo = async (target) => {
    for (
      let presses = 0;
      !(await target.evaluate((element) => element === document.activeElement));
      presses++
    ) {
      expect(presses).toBeLessThan(60)
      await page.keyboard.press('Tab')
    }
  }
  const enter = async (target, text) => {
    await tabTo(target)
    await page.keyboard.type(text)
    await page.keyboard.press('Enter')
  }
  await page.keyboard.press('ControlOrMeta+n')
  await expect(node('CPU')).toHaveCount(0)
  for (const kind of ['Source', 'Queue', 'Sink']) {
    await command(`add a ${kind}`)
    await expect(inspector.getByRole('heading', { name: kind })).toBeVisible()
  }
  await page.keyboard.press('ControlOrMeta+a')
  await page.keyboard.press('ControlOrMeta+l')
  await command('go to queue')
  await enter(field('Service time'), '250 ms')
  await expect(headline).toContainText('Response time 333.3 ms')

  // A route back to itself shares the jobs with the way out: two visits.
  await tabTo(inspector.getByLabel('Add a route'))
  await page.keyboard.type('Q')
  await page.keyboard.press('Enter')
  await expect(headline).toContainText('Response time 1 s')
})

for (const theme of ['light', 'dark']) {
  test(`axe finds nothing serious in any view, in the ${theme} theme`, async ({ start }) => {
    test.slow()
    const { app, page, canvas, tab, node, inspector, drawer, nativeMenu, willChoose } = await start(
      join(root, 'tests/fixtures/versions/1.sojourn'),
    )
    await nativeMenu(`${theme}Theme`)
    await expect(page.locator('html')).toHaveAttribute('data-theme', theme)
    await page.evaluate(axe.source)
    const found = []
    const examine = async (view) => {
      // Lets lazy views arrive and transitions end.
      await page.waitForTimeout(500)
      const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }))
      for (const { id, impact, nodes } of violations)
        if (impact === 'serious' || impact === 'critical')
          found.push(`${view}: ${id} at ${nodes[0].html.slice(0, 120)} ${nodes[0].any[0]?.message ?? ''}`)
    }
    const examineAndClose = async (view) => {
      await examine(view)
      await page.keyboard.press('Escape')
    }

    const examineTabs = async (within, count) => {
      const tabs = await within.getByRole('tab').all()
      expect(tabs).toHaveLength(count)
      for (const each of tabs) await each.click().then(async () => examine(await each.innerText()))
    }
    await examineTabs(page, 7)
    await tab('Plan')
    await examineTabs(drawer, 5)
    await tab('Details')
    await examineTabs(drawer, 4)
    await tab('Stations')
    for (const name of ['In', 'd', 'Desk']) {
      await node(name).click()
      if (await inspector.locator('details:not([open]) summary').count())
        await inspector.locator('details:not([open]) summary').first().click()
      await examine(`inspector of ${name}`)
    }
    await canvas
      .click({ button: 'right', position: { x: 8, y: 90 } })
      .then(() => examineAndClose('context menu'))
    await page
      .getByRole('button', { name: 'Export' })
      .click()
      .then(() => examineAndClose('menu'))
    await page
      .getByRole('button', { name: /^(Approximate|Simulated)/ })
      .click()
      .then(() => examineAndClose('assumptions'))
    for (const id of ['commands', 'shortcuts']) await nativeMenu(id).then(() => examineAndClose(id))
    await app.evaluate(({ clipboard }) => clipboard.writeText('Station\tDemand\na\t0.1\n'))
    await canvas.click({ position: { x: 8, y: 90 } })
    await page.keyboard.press('ControlOrMeta+v').then(() => examineAndClose('import'))

    await willChoose(example('cpu-and-two-disks'))
    await nativeMenu('open')
    await expect(node('CPU')).toBeVisible()
    await tab('Working').then(() => examine('working of one class'))
    await nativeMenu('simulate')
    await expect(drawer).toContainText('Converged to', { timeout: 60_000 })
    await examine('simulated')
    await nativeMenu('addQueue')
    await tab('Problems').then(() => examine('a warning'))
    await nativeMenu('exportJmva').then(() => examineAndClose('question'))
    expect(found).toEqual([])

    // The check itself can fail.
    await page.evaluate(() =>
      document.body.insertAdjacentHTML(
        'afterbegin',
        '<p style="position: fixed; z-index: 99; color: #888; background: #999">Faint</p>',
      ),
    )
    await examine('control')
    expect(found).toEqual([expect.stringContaining('color-contrast')])
  })
}
