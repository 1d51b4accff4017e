import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { afterAll, expect, test } from 'vitest'
import { example, root, scratchFolder } from '../support/files.js'

const folders = []
afterAll(() => Promise.all(folders.map((folder) => folder.remove())))
const emptyFolder = () => folders[folders.push(scratchFolder()) - 1]

function run(cwd, command, ...words) {
  const { status, stdout, stderr } = spawnSync(command, words, { cwd, encoding: 'utf8' })
  expect(status, `${command} ${words.join(' ')}\n${stdout}${stderr}`).toBe(0)
  return stdout
}

function tarball() {
  const { path, file } = emptyFolder()
  run(root, 'npm', 'pack', '--pack-destination', path)
  return file(readdirSync(path)[0])
}

const PROGRAM = `
import { readModel, solve, type Result } from 'sojourn'

const result: Result = solve(readModel(process.env.MODEL ?? ''))
// @ts-expect-error A model is typed through and through.
const wrong: number = readModel(process.env.MODEL ?? '').nodes[0].kind
console.log(result.classes.jobs.responseTime?.toFixed(2), wrong)
declare const process: { env: Record<string, string | undefined> }
`

test.each([
  ['a tarball', tarball],
  // This installs the last commit, not the working tree.
  ['a git URL', () => `git+${pathToFileURL(root).href}`],
])('from %s, the command and the library work without Electron’s binary', (_, origin) => {
  const { path, file } = emptyFolder()
  writeFileSync(file('package.json'), '{ "type": "module" }')
  run(path, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', origin())

  const model = example('cpu-and-two-disks')
  const solved = run(path, file('node_modules/.bin/sojourn'), 'solve', model, '--format', 'json')
  expect(JSON.parse(solved).classes.jobs.responseTime).toBeCloseTo(4.25, 12)

  writeFileSync(file('program.ts'), PROGRAM)
  run(
    path,
    process.execPath,
    join(root, 'node_modules/typescript/bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    'program.ts',
  )
  writeFileSync(
    file('main.js'),
    `import { readFileSync } from 'node:fs'\nprocess.env.MODEL = readFileSync(${JSON.stringify(model)}, 'utf8')\nawait import('./program.js')`,
  )
  expect(run(path, process.execPath, 'main.js').trim()).toBe('4.25 source')

  const notices = ['main', 'renderer', 'cli', 'lib'].map((part) => `out/${part}/THIRD-PARTY-NOTICES.txt`)
  for (const name of ['sojourn.schema.json', 'LICENSE', ...notices])
    expect(existsSync(file(`node_modules/sojourn/${name}`)), name).toBe(true)
  expect(existsSync(file('node_modules/electron/package.json'))).toBe(true)
  expect(existsSync(file('node_modules/electron/dist'))).toBe(false)
})
