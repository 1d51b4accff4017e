import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { solve } from '../../src-shared/index.js'
import { reference, referenceFolder } from '../support/models.js'
import { expectTree, insaneNumbers } from '../support/numbers.js'

const names = readdirSync(referenceFolder)
  .filter((file) => file.endsWith('.sojourn'))
  .map((file) => file.replace('.sojourn', ''))

test.each(names)('%s matches its known answer', (name) => {
  const result = solve(reference(name))
  expectTree(result, JSON.parse(readFileSync(`${referenceFolder}${name}.expected.json`, 'utf8')))
  expect(insaneNumbers(result)).toEqual([])
})
