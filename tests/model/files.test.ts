import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { ModelError, readModel, solve, writeModel } from '../../src-shared/index.js'
import { emptyModel } from '../../src-shared/model/edits/edits.js'
import { closedModels, openModels } from '../support/arbitraries.js'
import { line, queue, reference, referencePath } from '../support/models.js'
import { insaneNumbers } from '../support/numbers.js'

const text = readFileSync(referencePath('open-cpu-two-disks'), 'utf8')
const named = writeModel({ ...line(1, [queue('a', 0.1)]), name: 'Café ☕' })

describe('encodings', () => {
  const utf16 = Buffer.from(`\uFEFF${named}`, 'utf16le')
  test.each([
    ['a byte-order mark in a string', `\uFEFF${named}`],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${named}`)],
    ['UTF-16LE', utf16],
    ['UTF-16LE without a mark', utf16.subarray(2)],
    ['UTF-16BE', Buffer.from(utf16).swap16()],
    ['Windows line ends', named.replaceAll('\n', '\r\n')],
  ])('%s', (_, input) => expect(readModel(input).name).toBe('Café ☕'))

  test('a legacy code page is refused, not guessed', () => {
    expect(() => readModel(Buffer.from(named, 'latin1'))).toThrow('Line 4 is not UTF-8')
  })
})

describe('a bad file gets its place and its cause', () => {
  const file = writeModel(reference('open-cpu-two-disks'))
  test.each([
    ['', /empty/],
    ['[1]', /not a Sojourn model/],
    [file.replace('"version": 1', '"version": 3'), /version 3.*newer Sojourn/],
    [file.replace('"rate": 2 },', '"rate": 2 }'), /^Line 10, column 5: a comma is missing/],
    [
      file.replace('0.08', '"80 ms"'),
      /^Line 10, .*"service.mean" of node "cpu" must be a number, not "80 ms"/,
    ],
    [file.replace('0.08', '1e999'), /"service.mean" of node "cpu" must be a number/],
    [file.replace('"queue"', '"qeueu"'), /^Line 10, .*Did you mean "queue"/],
    [file.replace('"id": "disk2"', '"id": "disk1"'), /^Line 12, .*repeats the id "disk1"/],
    [file.replace('"id": "cpu"', '"id": "1st"'), /must start with a letter/],
    [file.replace('"rate": 2', '"rate": 2, "rate": 3'), /^Line 9, .*"rate" is given twice/],
    [file.replace('"from": "disk2"', '"from": "disk1"'), /repeats the route/],
    ['['.repeat(100_000), /nesting is past the limit/],
    [' '.repeat(20_000_001), /limit of 20 MB/],
    [JSON.stringify({ ...emptyModel(), nodes: Array(5001).fill({}) }), /limit of 5,000/],
  ])('case %#', (input, message) => expect(() => readModel(input)).toThrow(message))
})

test('an unfinished drawing saves and opens', () => {
  const unfinished = {
    ...emptyModel(),
    nodes: [{ id: 'a', kind: 'queue' }],
    routes: [{ from: 'a', to: 'gone' }],
  }
  expect(readModel(writeModel(unfinished))).toEqual(unfinished)
})

test('unknown keys survive, at every level', () => {
  const odd = text
    .replace('"version": 1', '"version": 1, "owner": { "team": ["a, b", {}] }, "__proto__": 1')
    .replace('"mean": 0.08', '"mean": 0.08, "measured": "2024"')
  expect(JSON.parse(writeModel(readModel(odd)))).toEqual(JSON.parse(odd))
})

test('the order of keys in memory does not change the file', () => {
  const reversed = JSON.parse(text, (_, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value,
  )
  expect(writeModel(reversed)).toBe(writeModel(readModel(text)))
})

test('any model, under any name, reads back as it was written', () => {
  const models = fc.tuple(fc.oneof(openModels(), closedModels()), fc.string({ unit: 'binary' }))
  fc.assert(
    fc.property(models, ([model, name]) => {
      expect(readModel(writeModel({ ...model, name }))).toEqual({ ...model, name })
    }),
    { seed: 4 },
  )
})

test('a damaged file gives a clear error or sane numbers, never a crash', () => {
  const splices = fc.tuple(
    fc.nat(text.length),
    fc.nat(6),
    fc.constantFrom('', '-', '0', '"', '}', 'null', '1e308', '[]', ','),
  )
  const swaps = fc.tuple(fc.nat(70), fc.jsonValue({ maxDepth: 1 }))
  const damaged = fc.oneof(
    splices.map(([at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut)),
    swaps.map(([nth, put]) => JSON.stringify(JSON.parse(text), (_, value) => (nth-- === 0 ? put : value))),
  )
  fc.assert(
    fc.property(damaged, (input) => {
      let result
      try {
        result = solve(readModel(input))
      } catch (error) {
        expect(error).toBeInstanceOf(ModelError)
      }
      expect(insaneNumbers(result)).toEqual([])
    }),
    { seed: 5, numRuns: 3000 },
  )
})
