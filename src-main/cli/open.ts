import { InvalidArgumentError, type Command } from 'commander'
import { spawn } from 'node:child_process'
import { basename, resolve } from 'node:path'
import { readBytes } from '../files.js'
import { PACKAGE_ROOT } from './root.js'
import { electronEnvironment, hasDisplay, obtainElectron, sandboxFlags } from './runtimes.js'
import { serveInterface } from './serve.js'

/** An Electron that fails sooner than this never showed a window. */
const START_UP = 8000

/** Runs the app until it is closed. Resolves to why it could not be run, if it could not. */
async function runWindow(file: string | undefined): Promise<string | undefined> {
  if (!hasDisplay()) return 'There is no display'
  const electron = obtainElectron(PACKAGE_ROOT)
  if (!electron) return 'Electron’s binary is not available'

  const started = Date.now()
  const words = [PACKAGE_ROOT, ...sandboxFlags(), ...(file ? [resolve(file)] : [])]
  const child = spawn(electron, words, { stdio: 'inherit', env: electronEnvironment() })
  const stop = () => child.kill()
  process.once('SIGTERM', stop).once('SIGINT', stop)
  const code = await new Promise((done) => child.once('exit', done).once('error', done))
  process.off('SIGTERM', stop).off('SIGINT', stop)
  return code !== 0 && !child.killed && Date.now() - started < START_UP ? 'Electron did not start' : undefined
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535)
    throw new InvalidArgumentError('A port is a number from 0 to 65535.')
  return Number(text)
}

export function addOpenCommand(program: Command): void {
  program
    .command('open')
    .description('open the app, on a model if one is named')
    .argument('[file]', 'a Sojourn or JMT model, or a table')
    .option('--browser', 'serve the interface on localhost instead of opening a window')
    .option('--port <port>', 'the port to serve it on', parsePort)
    .addHelpText('after', '\nExample:\n  sojourn open shop.sojourn')
    .action(async (file: string | undefined, options: { browser?: boolean; port?: number }) => {
      const opened = file ? { name: basename(file), bytes: await readBytes(file) } : undefined
      const obstacle = options.browser ? 'As asked' : await runWindow(file)
      if (!obstacle) return
      console.error(`${obstacle}; Sojourn runs in your browser instead. Press Ctrl+C to stop it.`)
      console.log(await serveInterface(options.port, opened))
    })
}
