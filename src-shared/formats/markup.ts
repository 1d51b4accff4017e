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

/** Control characters are not allowed in XML, and in a terminal they are commands. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ')
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' }
const VOID_TAGS = new Set(['meta', 'br'])

function escape(text: string): string {
  return printable(text).replace(/[&<>"]/g, (character) => ENTITIES[character])
}

export function render(child: Child): string {
  if (!child) return ''
  if (typeof child === 'string') return escape(child)
  if (Array.isArray(child)) return child.map(render).join('')
  if ('trusted' in child) return child.trusted
  const attributes = Object.entries(child.attributes)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${escape(String(value))}"`))
    .join('')
  const end = VOID_TAGS.has(child.tag) ? '' : `${render(child.children)}</${child.tag}>`
  return `<${child.tag}${attributes}>${end}`
}

/** A file of its own, with one element a line. */
export function xmlText(root: Element): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${render(root).replace(/><(?!\/(value|refClass|text|tspan)>)/g, '>\n<')}\n`
}
