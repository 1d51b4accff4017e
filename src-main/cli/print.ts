import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { ModelError } from '../../src-shared/model/problems.js'
import { withTemporaryPage } from '../temporary-page.js'
import { PACKAGE_ROOT } from './root.js'
import { electronEnvironment, findBrowser, findElectron, hasDisplay, sandboxFlags } from './runtimes.js'

const PRINT_TIMEOUT = 180_000
const OFFLINE = [
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
]

/** Prints with Electron or, failing that, with a browser. */
export function printWithAnyEngine(html: string): Promise<Uint8Array> {
  return withTemporaryPage(html, async (page, folder) => {
    const pdf = join(folder, 'report.pdf')
    const common = [...sandboxFlags(), '--disable-gpu', `--user-data-dir=${join(folder, 'profile')}`]
    const engines: [binary: string | undefined, flags: string[]][] = [
      [
        hasDisplay() ? findElectron(PACKAGE_ROOT) : undefined,
        [PACKAGE_ROOT, `--print-page=${page}`, `--print-out=${pdf}`],
      ],
      [
        findBrowser(),
        [
          '--headless',
          ...OFFLINE,
          '--no-pdf-header-footer',
          `--print-to-pdf=${pdf}`,
          pathToFileURL(page).href,
        ],
      ],
    ]
    let cause =
      'Making a PDF needs Electron, Chrome, Chromium or Edge, and none was found. Set SOJOURN_BROWSER to one'
    for (const [binary, flags] of engines) {
      if (!binary) continue
      const { status } = spawnSync(binary, [...common, ...flags], {
        stdio: 'ignore',
        timeout: PRINT_TIMEOUT,
        env: electronEnvironment(),
      })
      if (status === 0 && existsSync(pdf)) return readFile(pdf)
      cause = `${binary} could not print the PDF. Set SOJOURN_BROWSER to another browser`
    }
    throw new ModelError(`${cause}, or write the report as .html and print that.`)
  })
}
