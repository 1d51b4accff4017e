import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import {
  chmodSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { build } from 'vite'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { seededRandom } from '../../bench/models.js'
import { writeAtomically } from '../../src-main/files.js'
import { root, scratchFolder } from '../support/files.js'

const folder = scratchFolder()
afterAll(folder.remove)

const SIZE = 2_000_000
const contentOf = (number) => `${number} `.padEnd(SIZE, String(number % 10))

// The app's own save, in a process that can be killed. It saves ever higher numbers, and prints each once it is saved.
const SAVER = `
import { writeSync } from 'node:fs'
import { writeAtomically } from './files.mjs'
const [path, first] = process.argv.slice(2)
try {
  for (let number = Number(first); ; number++) {
    await writeAtomically(path, \`\${number} \`.padEnd(${SIZE}, String(number % 10)))
    writeSync(1, \`\${number}\\n\`)
  }
} catch (error) {
  console.error(error.message)
}`

beforeAll(async () => {
  await build({
    configFile: false,
    logLevel: 'error',
    ssr: { noExternal: true },
    build: {
      ssr: join(root, 'src-main/files.ts'),
      outDir: folder.path,
      rolldownOptions: { output: { entryFileNames: 'files.mjs' } },
    },
  })
  writeFileSync(folder.file('saver.mjs'), SAVER)
  chmodSync(folder.path, 0o755)
})

const beside = (place) => readdirSync(place.path).filter((name) => name !== 'model.sojourn')

test('killed 100 times during saves, the file is always whole and never older than the last save', async () => {
  const place = scratchFolder()
  const [path, random] = [place.file('model.sojourn'), seededRandom(1)]
  for (let kill = 0; kill < 100; kill++) {
    const saver = spawn(process.execPath, [folder.file('saver.mjs'), path, String(kill * 1000)])
    let printed = ''
    saver.stdout.on('data', (chunk) => (printed += chunk))
    await once(saver.stdout, 'data')
    await setTimeout(30 * random())
    saver.kill('SIGKILL')
    await once(saver, 'close')
    const [last, found] = [Number(printed.trim().split('\n').at(-1)), readFileSync(path, 'utf8')]
    expect([contentOf(last), contentOf(last + 1)].includes(found), `kill ${kill}`).toBe(true)
  }
  // Kills that fell in the middle of a write left its start behind, which a later save clears away.
  expect(beside(place).length).toBeGreaterThan(5)
  for (const name of beside(place)) utimesSync(place.file(name), 0, 0)
  await writeAtomically(path, 'last')
  expect(beside(place)).toEqual([])
  await place.remove()
}, 180_000)

test.skipIf(process.platform === 'win32').each([
  ['a disk that fills up midway', 'ulimit -f 100', 0o777, 'takes no file this large'],
  ['a read-only folder', 'true', 0o555, 'permission is denied'],
])('%s leaves the old file whole', async (_, limit, mode, cause) => {
  const place = scratchFolder()
  const path = place.file('model.sojourn')
  writeFileSync(path, 'old')
  chmodSync(path, 0o666)
  chmodSync(place.path, mode)
  // Nothing is read-only to root.
  const nobody = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {}
  const words = ['-c', `${limit}; exec "$@"`, 'sh', process.execPath, folder.file('saver.mjs'), path, '1']
  expect(spawnSync('sh', words, { encoding: 'utf8', timeout: 30_000, ...nobody }).stderr).toContain(cause)
  expect(readFileSync(path, 'utf8')).toBe('old')
  expect(beside(place)).toEqual([])
  chmodSync(place.path, 0o755)
  await place.remove()
})

test.skipIf(process.platform === 'win32')(
  'a save keeps a link a link, and a private file private',
  async () => {
    const [path, link] = [folder.file('é'.repeat(120)), folder.file('link')]
    writeFileSync(path, 'old', { mode: 0o600 })
    symlinkSync(path, link)
    await writeAtomically(link, 'new')
    expect(readFileSync(path, 'utf8')).toBe('new')
    expect(statSync(path).mode & 0o777).toBe(0o600)
  },
)
