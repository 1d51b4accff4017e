import { InvalidArgumentError, type Command } from 'commander'
import { basename, resolve } from 'node:path'
import { removePipedCopy, writePipedCopy } from '../piped-copy.js'
import { obtainElectron } from './download.js'
import { launch } from './launch.js'
import { PACKAGE_ROOT } from './root.js'
import { hasDisplay, sandboxFlags } from './runtimes.js'
import { serveInterface } from './serve.js'
import { inputName, isStandardStream, readInput } from './streams.js'

interface OpenOptions {
  browser?: boolean
  port?: number
  sandbox: boolean
}

interface Input {
  path: string
  name: string
  bytes: Uint8Array
}

/** Runs the app until it is closed. Resolves to why it could not be run, if it could not. */
async function runWindow(input: Input | undefined, { sandbox }: OpenOptions): Promise<string | undefined> {
  if (!hasDisplay()) return 'There is no display'
  const electron = await obtainElectron(PACKAGE_ROOT)
  if (!electron) return 'Electron’s binary is not available'

  const flags = sandbox ? sandboxFlags() : ['--no-sandbox']
  if (sandbox && flags.length) console.error('warning: Electron has no sandbox when it is run as root.')
  const copy = input && isStandardStream(input.path) ? await writePipedCopy(input.bytes) : undefined
  const obstacle = await launch(electron, [
    PACKAGE_ROOT,
    ...flags,
    ...(input ? [copy ?? resolve(input.path)] : []),
  ])
  // A window removes the copy that it has read.
  if (obstacle && copy) await removePipedCopy(copy)
  return obstacle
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
    .option('--no-sandbox', 'open the window without Electron’s sandbox, where that cannot start')
    .addHelpText('after', '\nExample:\n  sojourn open shop.sojourn')
    .action(async (path: string | undefined, options: OpenOptions) => {
      const input = path ? { path, name: basename(inputName(path)), bytes: await readInput(path) } : undefined
      const obstacle = options.browser ? 'As asked' : await runWindow(input, options)
      if (!obstacle) return
      console.error(`${obstacle}; Sojourn runs in your browser instead. Press Ctrl+C to stop it.`)
      console.log(await serveInterface(options.port, input))
    })
}
