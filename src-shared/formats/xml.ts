// XML as a tree. No DTD is read and no entity is expanded or fetched, beyond XML's own five.
import { SaxesParser } from 'saxes'
import { ModelError } from '../base/problems.js'
import { LIMITS } from '../model/limits.js'

export class XmlNode {
  readonly children: XmlNode[] = []
  text = ''

  constructor(
    readonly tag: string,
    private readonly attributes: Record<string, string>,
    readonly line: number,
  ) {}

  get(name: string): string | undefined {
    return Object.hasOwn(this.attributes, name) ? this.attributes[name] : undefined
  }

  /** The descendants along a path of tags. */
  all(...path: string[]): XmlNode[] {
    return path.reduce(
      (nodes: XmlNode[], tag) =>
        nodes.flatMap(({ children }) => children.filter((child) => child.tag === tag)),
      [this],
    )
  }

  first(...path: string[]): XmlNode | undefined {
    return this.all(...path).at(0)
  }

  fault(cause: string): ModelError {
    return new ModelError(
      `Line ${this.line}: <${this.tag}${this.get('name') === undefined ? '' : ` name="${this.get('name')}"`}> ${cause}`,
    )
  }

  need(name: string): string {
    const value = this.get(name)
    if (value === undefined) throw this.fault(`lacks "${name}".`)
    return value
  }

  /** Reads `text`, which is one of this element's, as a number. */
  number(text = this.text): number {
    if (/^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(text) && Number.isFinite(Number(text)))
      return Number(text)
    throw this.fault(`has "${text.trim().slice(0, 40)}" where a number is needed.`)
  }
}

/** Processing instructions become elements whose tags start with "?". */
export function parseXml(text: string): XmlNode {
  if (!text.trim()) throw new ModelError('Line 1: the file is empty.')
  const parser = new SaxesParser()
  const top = new XmlNode('', {}, 0)
  const open = [top]
  const current = () => open[open.length - 1]
  parser.on('error', ({ message }) => {
    const cause = message.replace(/^[\d:]+ /, '')
    const hint = /entity/.test(cause) ? ' Entities are never expanded; write & as &amp;.' : ''
    throw new ModelError(
      `Line ${parser.line}, column ${parser.column}: the XML is damaged: ${cause.replace(/\.?$/, '.')}${hint}`,
    )
  })
  parser.on('opentag', ({ name, attributes }) => {
    if (open.length > LIMITS.nesting)
      throw new ModelError(`Line ${parser.line}: the XML is nested more than ${LIMITS.nesting} deep.`)
    const node = new XmlNode(name.slice(name.indexOf(':') + 1), attributes, parser.line)
    current().children.push(node)
    open.push(node)
  })
  parser.on('closetag', () => open.pop())
  parser.on('processinginstruction', ({ target, body }) =>
    current().children.push(Object.assign(new XmlNode(`?${target}`, {}, parser.line), { text: body })),
  )
  for (const event of ['text', 'cdata'] as const) parser.on(event, (chunk) => (current().text += chunk))
  // Blank lines before the declaration are a common slip.
  parser.write(text.replace(/^(\s+)(<\?xml [^>]*>)/, '$2$1')).close()
  return top.children.find(({ tag }) => !tag.startsWith('?')) ?? top
}
