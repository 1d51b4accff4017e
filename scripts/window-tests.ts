// Runs the Playwright tests on whichever of Electron and Chromium are at hand. Under CI, both must be.
import { spawnSync } from 'node:child_process'
import { createRequire } from 'node:module'
import which from 'which'
import { obtainElectron } from '../src-main/cli/download.js'
import { findBrowser, hasDisplay } from '../src-main/cli/runtimes.js'

const xvfb = hasDisplay() ? undefined : which.sync('xvfb-run', { nothrow: true })
const obstacles = {
  electron:
    xvfb === null
      ? 'there is neither a display nor xvfb-run'
      : !(await obtainElectron(process.cwd())) && 'Electron’s binary is not available',
  browser: !findBrowser() && 'no Chrome, Chromium or Edge was found (set SOJOURN_BROWSER to one)',
}
const projects = Object.entries(obstacles).flatMap(([project, obstacle]) =>
  obstacle ? [] : [`--project=${project}`],
)

if (projects.length) {
  const playwright = [
    process.execPath,
    createRequire(import.meta.url).resolve('@playwright/test/cli'),
    'test',
    ...projects,
    ...process.argv.slice(2),
  ]
  const [command, ...words] = xvfb ? [xvfb, '-a', '-s', '-screen 0 1600x1000x24', ...playwright] : playwright
  process.exitCode = spawnSync(command, words, { stdio: 'inherit' }).status ?? 1
}
for (const [project, obstacle] of Object.entries(obstacles)) {
  if (!obstacle) continue
  const rule = '!'.repeat(78)
  console.error(
    `\n${rule}\nSKIPPED the ${project} window tests: ${obstacle}.${process.env.CI ? '\nUnder CI a skip is a failure.' : ''}\n${rule}`,
  )
  if (process.env.CI) process.exitCode = 1
}
