// Retakes the README's picture from the built app: `npx tsx scripts/screenshot.ts`, with a display.
import { _electron } from '@playwright/test'
import { findElectron, sandboxFlags } from '../src-main/cli/runtimes.js'

const args = ['.', ...sandboxFlags(), 'examples/three-tier-web-shop.sojourn']
const app = await _electron.launch({
  executablePath: findElectron(process.cwd()),
  args,
  colorScheme: 'light',
})
const page = await app.firstWindow()
await page.getByRole('tab', { name: 'Charts' }).click()
await page.locator('[data-id=db]').click()
await page.getByRole('img', { name: 'Response time against' }).waitFor()
await page.screenshot({ path: 'docs/screenshot.png' })
await app.close()
