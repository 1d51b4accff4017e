import { expect, test } from 'vitest'
import { el, render } from '../../src-shared/base/markup.js'
import { parseXml } from '../../src-shared/formats/xml.js'
import { importModel } from '../../src-shared/index.js'
import { CONVERTERS } from '../../src-shared/report/convert.js'
import { line, queue } from '../support/models.js'

/** The production Char of XML 1.0. */
const isAllowed = (code) =>
  [9, 10, 13].includes(code) ||
  (code >= 0x20 && code <= 0xd7ff) ||
  (code >= 0xe000 && code <= 0xfffd) ||
  code > 0xffff
const forbiddenIn = (text) =>
  Array.from(text, (character) => character.codePointAt(0)).filter((code) => !isAllowed(code))

test('no character that XML forbids gets into text or an attribute', () => {
  const all = Array.from({ length: 0x10000 }, (_, code) => String.fromCharCode(code)).join('.')
  expect(forbiddenIn(all)).toHaveLength(29 + 2048 + 2)
  expect(forbiddenIn(render(el('p', { title: all }, all)))).toEqual([])
})

test('HTML’s noncharacters are replaced too, and whole surrogate pairs are kept', () => {
  expect(render('\uFDD0 \u{1FFFF} 😀 待ち')).toBe('\uFFFD \uFFFD 😀 待ち')
})

const awkward = 'a\uFFFF\uFFFE\uDC00\uD800\0'
const model = {
  ...line(0.1, [
    queue('x', 1, { name: awkward }),
    queue('y', 1, { name: awkward.replace('\uFFFF', '\uD801') }),
  ]),
  name: awkward,
  notes: awkward,
  annotations: [{ text: awkward, position: { x: 0, y: 0 } }],
}

test.each(['jmva', 'jsimg', 'svg'])('a .%s is well-formed whatever the names', (format) => {
  const { text } = CONVERTERS[format](model)
  expect(forbiddenIn(text)).toEqual([])
  expect(() => parseXml(text)).not.toThrow()
})

test.each(['jmva', 'jsimg'])('names that become alike stay two nodes of a .%s', (format) => {
  const { nodes } = importModel(CONVERTERS[format](model).text).model
  expect(nodes.filter(({ kind }) => kind === 'queue').map(({ id }) => id)).toEqual(['x', 'y'])
})
