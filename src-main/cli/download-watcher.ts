// Loaded into Electron's installer, which alone shows no progress for 30 s and reports only "fetch failed".
import { Readable } from 'node:stream'

const plainFetch = globalThis.fetch

/** Node wraps the cause, once for each address that it tried. */
function rootCause(error: unknown): string {
  if (!(error instanceof Error)) return String(error)
  const inner: unknown = error instanceof AggregateError ? error.errors[0] : error.cause
  return inner instanceof Error ? rootCause(inner) : error.message
}

/** A terminal has one line that is rewritten, and a log a line for every tenth. */
function progressOf(total: number): (received: number) => void {
  const { isTTY } = process.stdout
  const step = total ? total / (isTTY ? 100 : 10) : 5e6
  const megabytes = (bytes: number) => (bytes / 1e6).toFixed(1)
  let shown = -1
  return (received) => {
    if (Math.floor(received / step) === shown) return
    shown = Math.floor(received / step)
    const text = total
      ? `${Math.floor((100 * received) / total)}% of ${megabytes(total)} MB`
      : `${megabytes(received)} MB`
    process.stdout.write(isTTY && received !== total ? `${text}\r` : `${text}\n`)
  }
}

async function* watched(response: Response): AsyncGenerator<Uint8Array> {
  const show = progressOf(Number(response.headers.get('content-length')))
  let received = 0
  try {
    for await (const chunk of response.body as unknown as AsyncIterable<Uint8Array>) {
      received += chunk.length
      show(received)
      yield chunk
    }
  } catch (error) {
    throw new Error(`The connection broke off: ${rootCause(error)}`, { cause: error })
  }
}

globalThis.fetch = async (address, options) => {
  const response = await plainFetch(address, options).catch((error: unknown) => {
    const { host } = new URL(address instanceof Request ? address.url : address)
    throw new Error(`Cannot reach ${host}: ${rootCause(error)}`)
  })
  if (!response.ok || !response.body) return response
  return new Response(Readable.toWeb(Readable.from(watched(response))) as ReadableStream, response)
}
