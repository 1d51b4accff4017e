// HTML and SVG as a tree. Text is escaped in one place, on the way out, so a name can never become markup.

export type Attributes = Record<string, string | number | undefined>
export type Child = Element | Trusted | string | false | undefined | Child[]

export interface Element {
  tag: string
  attributes: Attributes
  children: Child[]
}

/** Markup that Sojourn itself made, such as a style sheet. */
export interface Trusted {
  trusted: string
}

export function el(tag: string, attributes: Attributes = {}, ...children: Child[]): Element {
  return { tag, attributes, children }
}

/**
 * XML forbids control characters, lone surrogates, U+FFFE and U+FFFF, and HTML every noncharacter.
 * In a terminal, control characters are commands.
 */
export function printable(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ').replace(/[\p{Cs}\p{Noncharacter_Code_Point}]/gu, '\uFFFD')
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' }
const VOID_TAGS = new Set(['meta', 'br'])

function escape(text: string): string {
  return printable(text).replace(/[&<>"]/g, (character) => ENTITIES[character])
}

function attributesText(attributes: Attributes): string {
  return Object.entries(attributes)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${escape(String(value))}"`))
    .join('')
}

export function render(child: Child): string {
  if (!child) return ''
  if (typeof child === 'string') return escape(child)
  if (Array.isArray(child)) return child.map(render).join('')
  if ('trusted' in child) return child.trusted
  const end = VOID_TAGS.has(child.tag) ? '' : `${render(child.children)}</${child.tag}>`
  return `<${child.tag}${attributesText(child.attributes)}>${end}`
}

function xmlLines(child: Child): string[] {
  if (!child) return []
  if (Array.isArray(child)) return child.flatMap(xmlLines)
  if (typeof child === 'string' || 'trusted' in child) return [render(child)]
  if (child.children.some((each) => each && typeof each === 'string')) return [render(child)]
  const [start, content] = [`<${child.tag}${attributesText(child.attributes)}`, xmlLines(child.children)]
  // White space counts as content, both to a schema and to JMT's loader.
  return content.length ? [`${start}>`, ...content, `</${child.tag}>`] : [`${start}/>`]
}

/** A file of its own, with one element a line. */
export function xmlText(root: Element): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${xmlLines(root).join('\n')}\n`
}
