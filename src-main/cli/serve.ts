// Serves the built interface to a browser on this machine, for when Electron cannot run.
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import sirv from 'sirv'
import { ModelError } from '../../src-shared/base/problems.js'
import { PACKAGE_ROOT } from './root.js'

const USUAL_PORT = 4747

/** Resolves to the address. A file to open is served under a name that only that address holds. */
export async function serveInterface(
  port: number | undefined,
  file?: { name: string; bytes: Uint8Array },
): Promise<string> {
  const assets = sirv(join(PACKAGE_ROOT, 'out/renderer'), { etag: true })
  const key = randomUUID()
  const server = createServer((request, response) => {
    // A page elsewhere could point a name of its own at this machine.
    if (!/^(localhost|127\.0\.0\.1)(:\d+)?$/.test(request.headers.host ?? '')) response.writeHead(403).end()
    else if (file && request.url === `/${key}`) response.end(file.bytes)
    else assets(request, response)
  })
  const listen = (on: number) => once(server.listen(on, '127.0.0.1'), 'listening')
  await listen(port ?? USUAL_PORT).catch(() => {
    if (port !== undefined) throw new ModelError(`Cannot listen on port ${port}. Choose another with --port.`)
    return listen(0)
  })
  const query = file ? `?${new URLSearchParams({ file: key, name: file.name }).toString()}` : ''
  return `http://localhost:${(server.address() as AddressInfo).port}/${query}`
}
