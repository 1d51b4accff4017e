// These read the build, and the installers' settings as electron-builder does.
import { getConfig, validateConfiguration } from 'app-builder-lib/out/util/config/config.js'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { noticesFor } from '../../scripts/notices.js'
import { root, scratchFolder } from '../support/files.js'

const noticesIn = (part) => readFileSync(join(root, 'out', part, 'THIRD-PARTY-NOTICES.txt'), 'utf8')

test.each([
  ['main', ['zod']],
  // Dagre has graphlib built in, and only a worker writes JMT's files and reports.
  ['renderer', ['react', '@xyflow/react', '@fontsource/inter', 'katex', '@dagrejs/graphlib', 'chart.js']],
  ['cli', ['commander', 'string-width', '@fontsource/inter', 'katex']],
  ['lib', ['zod', 'saxes', 'papaparse']],
])('out/%s names what it bundles', (part, names) => {
  const named = noticesIn(part).match(/^\S+(?= \d+\.\d+\.\d+$)/gm)
  expect(named).toEqual(expect.arrayContaining(names))
  expect(named).not.toContain('vitest')
})

test.each(['renderer', 'cli'])('out/%s has the terms of both families of fonts', (part) => {
  expect(noticesIn(part)).toContain('The Inter Project Authors')
  expect(noticesIn(part)).toMatch(/The KaTeX fonts:[^=]*Design Science[^=]*SIL OPEN FONT LICENSE/)
})

test('a package whose terms cannot be found stops the build', async () => {
  const folder = scratchFolder()
  mkdirSync(folder.file('odd'))
  writeFileSync(folder.file('odd/package.json'), '{ "name": "odd", "version": "1.0.0", "license": "Odd-1" }')
  expect(() => noticesFor([folder.file('odd')])).toThrow(/odd has no licence file.*Odd-1/)
  await folder.remove()
})

test('the installers carry the licences, and the AppImage’s desktop entry keeps the sandbox', async () => {
  const config = await getConfig(root, null, null)
  await validateConfiguration(config, { isEnabled: false })
  // Left unset, it is --no-sandbox.
  expect(config.appImage.executableArgs).toEqual([])
  expect(config.extraResources.map(({ from }) => from)).toEqual(['LICENSE', 'out'])
})
