// Retakes the pictures of the README and the guides from the built app: `npx tsx scripts/screenshot.ts`, with a display.
import { _electron, type Page } from '@playwright/test'
import { findElectron, sandboxFlags } from '../src-main/cli/runtimes.js'

const GUIDES = [
  'call-centre-with-hang-ups',
  'urgent-lane',
  'search-fan-out',
  'threads-and-connections',
  'retry-storm',
]

async function withFile(file: string, take: (page: Page) => Promise<unknown>): Promise<void> {
  const args = ['.', ...sandboxFlags(), file]
  const app = await _electron.launch({
    executablePath: findElectron(process.cwd()),
    args,
    colorScheme: 'light',
  })
  await take(await app.firstWindow())
  await app.close()
}

const withExample = (example: string, take: (page: Page) => Promise<unknown>) =>
  withFile(`examples/${example}.sojourn`, async (page) => {
    await page.locator('.headline .basis').waitFor()
    await page.waitForTimeout(2000)
    await page.locator('.headline .basis:not(.running)').waitFor()
    await take(page)
  })

await withExample('three-tier-web-shop', async (page) => {
  await page.getByRole('tab', { name: 'Charts' }).click()
  await page.locator('[data-id=db]').click()
  await page.getByRole('img', { name: 'Response time against' }).waitFor()
  await page.screenshot({ path: 'docs/screenshot.png' })
})
await withExample('a-call-centres-day', async (page) => {
  await page.getByRole('tab', { name: 'Timeline' }).click()
  await page.getByRole('img', { name: /^Arrivals/ }).waitFor()
  await page.screenshot({ path: 'docs/guides/a-call-centres-day.png' })
})
await withFile('examples/shop-traces.jsonl.gz', async (page) => {
  await page.getByRole('button', { name: 'Import', disabled: false }).waitFor()
  await page.getByRole('dialog').screenshot({ path: 'docs/guides/traces.png' })
})
await withFile('bench/drawings/30-services.sojourn', async (page) => {
  await page.locator('.app:not(.stale) [data-id=s9]').hover()
  await page.getByRole('main', { name: 'Canvas' }).screenshot({ path: 'docs/large-drawing.png' })
})
for (const example of GUIDES)
  await withExample(example, async (page) => {
    await page.addStyleTag({ content: '.floating, .palette { display: none }' })
    await page.getByRole('main', { name: 'Canvas' }).screenshot({ path: `docs/guides/${example}.png` })
  })
