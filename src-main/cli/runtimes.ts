// Finds what can show a window or print a page: Electron, or a Chrome, Chromium or Edge.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import which from 'which'

const DOWNLOAD_TIMEOUT = 300_000

const BROWSERS = [
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'microsoft-edge',
  'chrome',
  'msedge',
  ...['Google Chrome', 'Chromium', 'Microsoft Edge'].map(
    (name) => `/Applications/${name}.app/Contents/MacOS/${name}`,
  ),
  ...[process.env.PROGRAMFILES, process.env['PROGRAMFILES(X86)'], process.env.LOCALAPPDATA].flatMap(
    (folder) =>
      folder
        ? [
            join(folder, 'Google/Chrome/Application/chrome.exe'),
            join(folder, 'Microsoft/Edge/Application/msedge.exe'),
          ]
        : [],
  ),
]

export function hasDisplay(): boolean {
  return process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY)
}

/** Chromium refuses to run its sandbox as root. Everyone else keeps it. */
export function sandboxFlags(): string[] {
  return process.getuid?.() === 0 ? ['--no-sandbox'] : []
}

export function findBrowser(): string | undefined {
  const chosen = process.env.SOJOURN_BROWSER
  return (chosen ? [chosen] : BROWSERS)
    .map((name) => which.sync(name, { nothrow: true }))
    .find((path) => path !== null)
}

function electronPackage(root: string): string | undefined {
  try {
    return dirname(createRequire(join(root, 'package.json')).resolve('electron/package.json'))
  } catch {
    return undefined
  }
}

/** Electron's binary, if it is there. Requiring the package instead would start a download. */
export function findElectron(root: string): string | undefined {
  const folder = electronPackage(root)
  if (!folder) return undefined
  const note = join(folder, 'path.txt')
  const name = existsSync(note) ? readFileSync(note, 'utf8') : 'electron'
  const binary = join(process.env.ELECTRON_OVERRIDE_DIST_PATH || join(folder, 'dist'), name)
  return existsSync(binary) ? binary : undefined
}

/** As `findElectron`, but lets Electron's own installer fetch a missing binary. */
export function obtainElectron(root: string): string | undefined {
  const folder = electronPackage(root)
  if (!folder || findElectron(root) || process.env.ELECTRON_OVERRIDE_DIST_PATH) return findElectron(root)
  console.error('Downloading Electron, once…')
  spawnSync(process.execPath, [join(folder, 'install.js')], { stdio: 'ignore', timeout: DOWNLOAD_TIMEOUT })
  return findElectron(root)
}

/** An editor's terminal may set ELECTRON_RUN_AS_NODE, which would start Electron without its windows. */
export function electronEnvironment(): NodeJS.ProcessEnv {
  return { ...process.env, ELECTRON_RUN_AS_NODE: undefined }
}
