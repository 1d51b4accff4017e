// A note's lines and size, the same on the canvas and in a report.
import { el, type Element } from '../base/markup.js'
import type { Model } from '../model/schema.js'
import { boxAround, type Box } from './geometry.js'
import { textWidth } from './text.js'

const NOTE = { width: 220, padding: 10, font: 12, line: 17, mostLines: 40 }

function wrapped(paragraph: string): string[] {
  const lines = ['']
  for (const word of paragraph.match(/\S{1,28}/gu) ?? []) {
    const longer = `${lines[lines.length - 1]} ${word}`.trim()
    if (textWidth(longer, NOTE.font) <= NOTE.width - 2 * NOTE.padding || longer === word)
      lines[lines.length - 1] = longer
    else lines.push(word)
  }
  return lines
}

/** Centred on (0, 0). */
export function noteShape(text: string): { width: number; height: number; drawing: Element } {
  const all = text.slice(0, 4000).split('\n').flatMap(wrapped)
  const lines = all.length > NOTE.mostLines ? [...all.slice(0, NOTE.mostLines), '…'] : all
  const width = Math.ceil(Math.max(60, ...lines.map((line) => textWidth(line, NOTE.font))) + 2 * NOTE.padding)
  const height = lines.length * NOTE.line + 2 * NOTE.padding
  const drawing = el(
    'g',
    { class: 'sticky' },
    el('rect', { x: -width / 2, y: -height / 2, width, height, rx: 6 }),
    lines.map((line, at) =>
      el('text', { x: NOTE.padding - width / 2, y: NOTE.padding + 12.5 + at * NOTE.line - height / 2 }, line),
    ),
  )
  return { width, height, drawing }
}

export const noteBoxes = ({ annotations = [] }: Model): Box[] =>
  annotations.map(({ text, position }) => boxAround(position, noteShape(text)))
