// Every command in the README, the docs and the help can be pasted into bash, zsh, PowerShell and cmd.exe.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { root } from '../support/files.js'
import { sojourn } from './run.js'
import { shellFaults } from './shell-rules.js'

const PROGRAM = /^(\w+=\S+ )*(sojourn|npm|npx|node|sudo) /
const FENCE = /^ *```(\w*)\n(.*?)^ *```/gms
/** A synopsis shows choices and repeats with signs that nobody types. */
const withoutSynopsisSigns = (text) => text.replace(/\\\||\[(?=[-a-zA-Z])|(?<=[\w…%])\]/g, '')

function commandsIn(markdown) {
  const fenced = [...markdown.matchAll(FENCE)].flatMap(([, language, block]) =>
    block
      .split('\n')
      .map((line) => line.trim())
      .filter((line) => line && (/^(sh|bash|shell|console)$/.test(language) || PROGRAM.test(line))),
  )
  const inline = [...markdown.replace(FENCE, '').matchAll(/`([^`]+)`/g)]
    .map(([, code]) => code)
    .filter((code) => PROGRAM.test(code) || /^--\w\S* /.test(code))
    .map(withoutSynopsisSigns)
  return [...fenced, ...inline]
}

const faultsOf = (commands) =>
  commands.flatMap((command) => shellFaults(command).map((fault) => `${command}: ${fault}`))

test.each([
  'npm start   # opens the app',
  "sojourn check a.sojourn --goal 'db.utilization<70%'",
  'sojourn check a.sojourn --goal db.utilization<70%',
  'sojourn solve a.sojourn --set a->b.probability=1',
  'npm run build && npm test',
  'npm run dist -- --linux',
  'CI=true npm test',
  'sojourn solve a.sojourn \\',
  'sojourn solve - < a.sojourn',
  'sojourn estimate a.csv --utilization web,db',
])('%s is caught', (command) => {
  for (const markdown of [`\`\`\`sh\n${command}\n\`\`\``, `Run \`${command}\`.`])
    expect(faultsOf(commandsIn(markdown))).not.toEqual([])
})

test('the README and the docs', () => {
  const pages = readdirSync(join(root, 'docs'), { recursive: true }).filter((name) => name.endsWith('.md'))
  const commands = ['README.md', ...pages.map((name) => `docs/${name}`)].flatMap((page) =>
    commandsIn(readFileSync(join(root, page), 'utf8')),
  )
  expect(commands).toContain('npm start')
  expect(faultsOf(commands)).toEqual([])
})

test('the help of every command', () => {
  const overview = sojourn('--help').stdout
  const names = overview.match(/(?<=^ {2})\w+(?= \[options\])/gm)
  expect(names).toContain('seek')
  for (const help of [overview, ...names.map((name) => sojourn(name, '--help').stdout)]) {
    const examples = help.match(/(?<=^ {2})sojourn .*/gm)
    expect(examples, help).not.toBeNull()
    expect(faultsOf(examples)).toEqual([])
  }
})
