// `sojourn open` in a package of its own, with Electron's real installer and a mirror on this machine.
import { zipSync } from 'fflate'
import { spawn } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { dirname, join } from 'node:path'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { findElectron } from '../../src-main/cli/runtimes.js'
import { example, root, scratchFolder } from '../support/files.js'

const BINARIES = { linux: 'electron', darwin: 'Electron.app/Contents/MacOS/Electron', win32: 'electron.exe' }
const BINARY = BINARIES[process.platform]
const { version } = JSON.parse(readFileSync(join(root, 'node_modules/electron/package.json'), 'utf8'))
const ZIP = zipSync({ [BINARY]: Buffer.from('whole'), version: Buffer.from(version) })

let folder, mirror, respond
const inElectron = (...path) => join(folder.path, 'node_modules/electron', ...path)
const host = () => `127.0.0.1:${mirror.address().port}`

function put(path, content) {
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, content, { mode: 0o755 })
}

beforeEach(async () => {
  folder = scratchFolder()
  cpSync(join(root, 'out/cli'), folder.file('out/cli'), { recursive: true })
  mkdirSync(folder.file('out/renderer'))
  for (const name of ['package.json', 'install.js'])
    cpSync(join(root, 'node_modules/electron', name), inElectron(name))
  symlinkSync(join(root, 'node_modules'), inElectron('node_modules'), 'junction')
  const name = `electron-v${version}-${process.platform}-${process.arch}.zip`
  put(
    inElectron('checksums.json'),
    JSON.stringify({ [name]: createHash('sha256').update(ZIP).digest('hex') }),
  )
  respond = (response) => response.writeHead(200, { 'content-length': ZIP.length }).end(ZIP)
  mirror = createServer((_, response) => respond(response))
  await once(mirror.listen(0, '127.0.0.1'), 'listening')
})
afterEach(async () => {
  vi.unstubAllEnvs()
  vi.unstubAllGlobals()
  mirror.close()
  await folder.remove()
})

/** Resolves to what it printed, once it has ended or turned to the browser. */
async function sojourn(words, settings = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/electron|proxy/i.test(name))
  const env = {
    ...Object.fromEntries(inherited),
    DISPLAY: 'none',
    SOJOURN_BROWSER: 'none-such',
    ELECTRON_MIRROR: mirror.listening ? `http://${host()}/` : undefined,
    electron_config_cache: folder.file('cache'),
    ...settings,
  }
  if (!env.ELECTRON_MIRROR) throw new Error('No test may reach the real download.')
  const child = spawn(process.execPath, [folder.file('out/cli/sojourn.cjs'), ...words], { env })
  let printed = ''
  child.stderr.on('data', (chunk) => (printed += chunk))
  child.stdout.on('data', () => child.kill())
  await once(child, 'close')
  return printed
}
const open = (settings) => sojourn(['open', '--port', '0'], settings)

describe('the download', () => {
  test('shows its progress, and happens once', async () => {
    expect(await open()).toMatch(/Downloading Electron.*100% of/s)
    expect(readFileSync(inElectron('dist', BINARY), 'utf8')).toBe('whole')
    expect(await open()).not.toContain('Downloading')
  })

  test('replaces what an interrupted one has left', async () => {
    put(inElectron('dist', BINARY), 'wh')
    await open()
    expect(readFileSync(inElectron('dist', BINARY), 'utf8')).toBe('whole')
  })

  test.each([
    ['a refusal', (response) => response.writeHead(403).end(), /403 \(Forbidden\)/],
    ['a proxy’s page', (response) => response.end('Please sign in'), /checksum/],
    [
      'a dropped connection',
      (response) => response.destroy(),
      /Cannot reach 127\.0\.0\.1:\d+: other side closed/,
    ],
    [
      'a body that breaks off',
      (response) =>
        response.writeHead(200, { 'content-length': 99 }).write('PK', () => response.socket.end()),
      /The connection broke off/,
    ],
  ])('names %s, and what to try', async (_, fault, reason) => {
    respond = fault
    const printed = await open()
    expect(printed).toMatch(reason)
    expect(printed).toMatch(/HTTPS_PROXY.*ELECTRON_MIRROR.*in your browser instead/s)
    expect(printed).not.toMatch(/\n\s+at /)
  })

  test('goes through the proxy that the environment names', async () => {
    const tunnels = []
    const proxy = createServer().on('connect', ({ url }, socket) => {
      tunnels.push(url)
      socket.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n')
    })
    await once(proxy.listen(0, '127.0.0.1'), 'listening')
    const printed = await open({
      HTTPS_PROXY: `http://127.0.0.1:${proxy.address().port}`,
      ELECTRON_MIRROR: `https://${host()}/`,
    })
    proxy.close()
    expect(tunnels).toEqual([host()])
    expect(printed).toContain('407')
  })
})

test.each(Object.entries(BINARIES))('on %s, a folder of one’s own holds %s', (platform, name) => {
  put(folder.file(`own/${name}`), '')
  vi.stubEnv('ELECTRON_OVERRIDE_DIST_PATH', folder.file('own'))
  vi.stubGlobal('process', { ...process, platform })
  expect(findElectron(folder.path)).toBe(folder.file(`own/${name}`))
})

describe.skipIf(process.platform === 'win32')('where user namespaces are restricted', () => {
  const starts = () => readFileSync(inElectron('dist/starts'), 'utf8').trim().split('\n')
  const asUser = () => ({ NODE_OPTIONS: `--require "${folder.file('user.cjs')}"` })
  const MENDING = /restricts user namespaces.*chown root:root ".*chrome-sandbox".*chmod 4755/s

  beforeEach(() => {
    put(folder.file('user.cjs'), 'process.getuid = () => 1000')
    put(inElectron('path.txt'), BINARY)
    put(
      inElectron('dist', BINARY),
      `#!/bin/sh
echo "$*" >> "${inElectron('dist/starts')}"
case "$*" in *--no-sandbox*) exit 0 ;; esac
echo "[FATAL:setuid_sandbox_host.cc(158)] The SUID sandbox helper binary was found, but is not configured correctly." >&2
exit 133`,
    )
  })

  test('opening says why and how to mend it, and leaves the sandbox on', async () => {
    expect(await open(asUser())).toMatch(MENDING)
    expect(starts()).toEqual([expect.not.stringContaining('--no-sandbox')])
  })

  test('so does printing', async () => {
    const words = ['report', example('cpu-and-two-disks'), '-o', folder.file('a.pdf')]
    expect(await sojourn(words, asUser())).toMatch(MENDING)
    expect(starts()).toEqual([expect.not.stringContaining('--no-sandbox')])
  })

  test('the sandbox goes off when that is asked for', async () => {
    expect(await sojourn(['open', '--port', '0', '--no-sandbox'], asUser())).toBe('')
  })
})
