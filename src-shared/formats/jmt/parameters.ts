// JSIM's files are serialised Java objects. These find things in them by name, since their order and packages vary.
import type { XmlNode } from '../xml.js'

/** The last part of its class path. */
export const typeOf = (node: XmlNode | undefined) => node?.get('classPath')?.split('.').at(-1) ?? ''

export const partsOf = (node: XmlNode | undefined) =>
  node?.children.filter(({ tag }) => tag === 'subParameter' || tag === 'parameter') ?? []

export const partNamed = (node: XmlNode | undefined, name: string) =>
  partsOf(node).find((part) => part.get('name') === name)

export const valueOf = (node: XmlNode | undefined) => node?.first('value')?.text.trim()

export function numberNamed(node: XmlNode, name: string): number {
  const part = partNamed(node, name)
  if (!part) throw node.fault(`lacks "${name}".`)
  return part.number(valueOf(part) ?? '')
}

/** The entry of a list that follows the `refClass` with this name. Several classes may share one. */
export function entryOf(list: XmlNode | undefined, className: string): XmlNode | undefined {
  const at =
    list?.children.findIndex(({ tag, text }) => tag === 'refClass' && text.trim() === className.trim()) ?? -1
  return at < 0 ? undefined : list?.children.slice(at).find(({ tag }) => tag === 'subParameter')
}

/** Every value in it, however deep. */
export const valuesIn = (node: XmlNode): string[] =>
  node.tag === 'value' ? [node.text.trim()] : node.children.flatMap(valuesIn)
