import { expect, test } from 'vitest'
import { acceleratorOf } from '../../src-renderer/commands/keys.js'

test.each([
  ['Russian', 'ы', 'KeyS', 'S'],
  ['Greek', 'ζ', 'KeyZ', 'Z'],
  ['Hebrew', 'ל', 'KeyK', 'K'],
  ['Thai, a vowel mark', 'ื', 'KeyN', 'N'],
  ['Thai, a sign', 'ข', 'Minus', '-'],
  ['French, a digit', 'à', 'Digit0', '0'],
  ['French, a moved letter', 'z', 'KeyW', 'Z'],
  ['Dvorak, a moved letter', 'o', 'KeyS', 'O'],
  ['Dvorak, a sign where Z was', ';', 'KeyZ', ';'],
  ['Turkish F, whose E is elsewhere', 'ğ', 'KeyE', 'ğ'],
])('%s', (_, key, code, name) => {
  expect(acceleratorOf({ key, code, ctrlKey: true }, false)).toBe(`CmdOrCtrl+${name}`)
})

test('Shift counts with a letter of any script', () => {
  expect(acceleratorOf({ key: 'Ы', code: 'KeyS', ctrlKey: true, shiftKey: true }, false)).toBe(
    'CmdOrCtrl+Shift+S',
  )
})

test('on macOS the modifier is ⌘, and Control is not', () => {
  expect(acceleratorOf({ key: 'e', code: 'KeyE', metaKey: true }, true)).toBe('CmdOrCtrl+E')
  expect(acceleratorOf({ key: 'e', code: 'KeyE', ctrlKey: true }, true)).toBe('System+E')
})
