// Fetches Electron's binary with Electron's own installer.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { constants } from 'node:fs'
import { access, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { electronPackage, findElectron } from './runtimes.js'

const PROXY_VARIABLES = ['HTTPS_PROXY', 'https_proxy', 'HTTP_PROXY', 'http_proxy']
const STACK_FRAME = /^\s+at /

/** There is no time limit: a slow line may take long, and Node gives up by itself on one that is silent. */
async function runInstaller(installer: string, watcher: string): Promise<void> {
  const env = {
    // The installer ignores a proxy unless it is told to look for one.
    ...(PROXY_VARIABLES.some((name) => process.env[name]) && { ELECTRON_GET_USE_PROXY: 'true' }),
    ...process.env,
    ELECTRON_GET_NO_PROGRESS: 'true',
  }
  const child = spawn(process.execPath, ['--require', watcher, installer], {
    env,
    stdio: ['ignore', process.stderr, 'pipe'],
  })
  createInterface(child.stderr).on('line', (line) => STACK_FRAME.test(line) || console.error(line))
  await once(child, 'close')
}

/** As `findElectron`, but downloads a missing binary, and says on standard error how that goes. */
export async function obtainElectron(root: string): Promise<string | undefined> {
  const folder = electronPackage(root)
  const found = findElectron(root)
  if (!folder || found || process.env.ELECTRON_OVERRIDE_DIST_PATH) return found

  const installer = join(folder, 'install.js')
  try {
    await access(folder, constants.W_OK)
    // What an interrupted run has left could pass for the whole.
    for (const name of ['path.txt', 'dist']) await rm(join(folder, name), { recursive: true, force: true })
  } catch {
    console.error(`Electron cannot be put in ${folder}. As its owner, run:\n  node "${installer}"`)
    return undefined
  }
  console.error('Downloading Electron, once…')
  await runInstaller(installer, join(root, 'out/cli/download-watcher.cjs'))
  const binary = findElectron(root)
  if (!binary)
    console.error(
      'The download failed, and will be tried again at the next start. ' +
        'Set HTTPS_PROXY to go through a proxy, or ELECTRON_MIRROR to use a mirror.',
    )
  return binary
}
