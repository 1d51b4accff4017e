// Finds what can show a window or print a page: Electron, or a Chrome, Chromium or Edge.
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import which from 'which'

const ELECTRON_NAMES: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'Electron.app/Contents/MacOS/Electron',
  win32: 'electron.exe',
}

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

/** Chromium refuses to start as root with its sandbox. Everyone else keeps it. */
export function sandboxFlags(): string[] {
  return process.getuid?.() === 0 ? ['--no-sandbox'] : []
}

export function findBrowser(): string | undefined {
  const chosen = process.env.SOJOURN_BROWSER
  return (chosen ? [chosen] : BROWSERS)
    .map((name) => which.sync(name, { nothrow: true }))
    .find((path) => path !== null)
}

export function electronPackage(root: string): string | undefined {
  try {
    return dirname(createRequire(join(root, 'package.json')).resolve('electron/package.json'))
  } catch {
    return undefined
  }
}

/** Electron's binary, if it is there. Requiring the package instead would start a download. */
export function findElectron(root: string): string | undefined {
  const folder = electronPackage(root)
  // The installer writes path.txt last. Without it, the binary may be cut short.
  const installed = folder && existsSync(join(folder, 'path.txt')) ? join(folder, 'dist') : undefined
  const dist = process.env.ELECTRON_OVERRIDE_DIST_PATH || installed
  const binary = dist && join(dist, ELECTRON_NAMES[process.platform] ?? 'electron')
  return binary && existsSync(binary) ? binary : undefined
}

/** An editor's terminal may set ELECTRON_RUN_AS_NODE, which would start Electron without its windows. */
export function electronEnvironment(): NodeJS.ProcessEnv {
  return { ...process.env, ELECTRON_RUN_AS_NODE: undefined }
}
