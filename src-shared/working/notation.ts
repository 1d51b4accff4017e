// Formulas are written once, in a small part of TeX, and can also be read out as plain text.
import { powerOfTen, formatNumber } from '../base/display.js'

export interface Line {
  /** Whom the line is about. */
  label?: string
  tex: string
}

export interface Step {
  title: string
  note?: string
  lines: Line[]
}

export const tex = String.raw

/** Six digits, so that a line can be checked from the lines before it. */
export function num(value: number | null | undefined): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return '∞'
  const power = powerOfTen(value, 6, 1e-4)
  return power ? `${power[0]}×10^{${power[1]}}` : formatNumber(value, 6).replaceAll(',', '')
}

export const seconds = (value: number | null | undefined) => tex`${num(value)}\text{ s}`
export const perSecond = (value: number | null | undefined) => tex`${num(value)}\text{/s}`
export const frac = (above: string, below: string) => tex`\dfrac{${above}}{${below}}`

/** A symbol with ids as its subscript. Ids hold nothing that TeX reads specially but the underscore. */
export function symbol(letter: string, ...ids: (string | undefined)[]): string {
  const subscript = ids.filter(Boolean).join(',').replaceAll('_', '\\_')
  return subscript ? tex`${letter}_{\text{${subscript}}}` : letter
}

/** Joins the sides of an equation, without repeating one that says nothing new. */
export function equation(...sides: (string | false | undefined)[]): string {
  const kept = sides.filter((side) => typeof side === 'string')
  return kept
    .filter((side, at) => kept[at + 1] !== side && !kept[at + 1]?.startsWith(`${side}\\text`))
    .join(' = ')
}

const MAX_TERMS = 12

export function added(terms: string[]): string {
  return (terms.length > MAX_TERMS ? [...terms.slice(0, MAX_TERMS - 1), '…'] : terms).join(' + ') || '0'
}

const GROUP = String.raw`\{([^{}]*)\}`
const grouped = (text: string) => (/[ +·×/−-]/.test(text.replace(/\([^()]*\)/g, '')) ? `(${text})` : text)

export function plainText(formula: string): string {
  let text = formula.replace(/\\(min|max|left|right)/g, (_, word: string) =>
    word.startsWith('m') ? word : '',
  )
  for (let before = ''; before !== text;) {
    before = text
    text = text
      .replace(new RegExp(String.raw`\\text${GROUP}`, 'g'), '$1')
      .replace(new RegExp(`_${GROUP}`, 'g'), '[$1]')
      .replace(
        new RegExp(String.raw`\^${GROUP}`, 'g'),
        (_, power: string) => `^${/^-?[\w*]+$/.test(power) ? power : `(${power})`}`,
      )
      .replace(
        new RegExp(String.raw`\\dfrac${GROUP}${GROUP}`, 'g'),
        (_, a: string, b: string) => `${grouped(a)} / ${grouped(b)}`,
      )
  }
  return text
    .replaceAll('\\quad', ' ')
    .replaceAll('\\_', '_')
    .replaceAll('\\sum', 'Σ')
    .replaceAll('\\prod', 'Π')
    .replace(/ +/g, ' ')
}
