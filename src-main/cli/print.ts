import { spawnSync } from 'node:child_process'
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { ModelError } from '../../src-shared/base/problems.js'
import { withTemporaryPage } from '../temporary-page.js'
import { PACKAGE_ROOT } from './root.js'
import { electronEnvironment, findBrowser, findElectron, hasDisplay, sandboxFlags } from './runtimes.js'
import { sandboxAdvice } from './sandbox.js'

const PRINT_TIMEOUT = 180_000
const OFFLINE = [
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
]

/** The log is a file, since a helper process that lingers would hold a pipe open. */
function runEngine(binary: string, words: string[], logFile: string): { isDone: boolean; log: string } {
  const log = openSync(logFile, 'w')
  const { status } = spawnSync(binary, words, {
    stdio: ['ignore', 'ignore', log],
    timeout: PRINT_TIMEOUT,
    env: electronEnvironment(),
  })
  closeSync(log)
  return { isDone: status === 0, log: readFileSync(logFile, 'utf8') }
}

/** Prints with Electron or, failing that, with a browser. */
export function printWithAnyEngine(html: string): Promise<Uint8Array> {
  return withTemporaryPage(html, async (page, folder) => {
    const pdf = join(folder, 'report.pdf')
    const common = [...sandboxFlags(), '--disable-gpu', `--user-data-dir=${join(folder, 'profile')}`]
    const electron = hasDisplay() ? findElectron(PACKAGE_ROOT) : undefined
    const engines: [binary: string | undefined, flags: string[]][] = [
      [electron, [PACKAGE_ROOT, `--print-page=${page}`, `--print-out=${pdf}`]],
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
    let advice: string | undefined
    for (const [binary, flags] of engines) {
      if (!binary) continue
      const { isDone, log } = runEngine(binary, [...common, ...flags], join(folder, 'log.txt'))
      if (isDone && existsSync(pdf)) return readFile(pdf)
      if (binary === electron) advice = sandboxAdvice(binary, log)
      cause = `${binary} could not print the PDF. Set SOJOURN_BROWSER to another browser`
    }
    if (advice) console.error(advice)
    throw new ModelError(`${cause}, or write the report as .html and print that.`)
  })
}
