// Runs the app in Electron, and tells why if it cannot.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout } from 'node:timers/promises'
import { messageOf } from '../../src-shared/base/problems.js'
import { electronEnvironment } from './runtimes.js'
import { sandboxAdvice } from './sandbox.js'

/** An Electron that fails sooner than this never showed a window. */
const START_UP = 8000
/** A helper process that outlives Electron keeps its standard error open. */
const LAST_WORDS = 1000
const LOG_LENGTH = 20_000

/** Resolves when the app is closed, or to why it did not start. */
export async function launch(electron: string, words: string[]): Promise<string | undefined> {
  const started = Date.now()
  const child = spawn(electron, words, { stdio: ['ignore', 'inherit', 'pipe'], env: electronEnvironment() })
  let log = ''
  child.stderr.on('data', (chunk: Buffer) => {
    process.stderr.write(chunk)
    log = (log + chunk.toString()).slice(-LOG_LENGTH)
  })
  const closed = new Promise((done) => child.once('close', done))
  const stop = () => child.kill()
  process.once('SIGTERM', stop).once('SIGINT', stop)
  try {
    const [code, signal] = (await once(child, 'exit')) as [number | null, string | null]
    if (code === 0 || child.killed) return undefined
    const isEarly = Date.now() - started < START_UP
    await Promise.race([closed, setTimeout(LAST_WORDS, undefined, { ref: false })])
    const advice = sandboxAdvice(electron, log)
    if (advice) console.error(`${advice}\nOr do without the sandbox: sojourn open --no-sandbox`)
    return advice || isEarly ? `Electron did not start (${signal ?? `exit code ${code}`})` : undefined
  } catch (error) {
    return `Electron did not start (${messageOf(error)})`
  } finally {
    process.off('SIGTERM', stop).off('SIGINT', stop)
    child.stderr.destroy()
  }
}
