// JSIM's files are serialised Java objects. These find things in them by name, since their order and packages vary.
import { XmlNode } from '../xml.js'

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

/** JMT's simulator takes a list that names no class in the order of the classes. This writes their names into such lists. */
export function nameEntries(sim: XmlNode): void {
  const names = sim.all('userClass').map((each) => each.need('name'))
  for (const parameter of sim.all('node', 'section', 'parameter'))
    for (const list of parameter.get('name') === 'matrix'
      ? [parameter, ...partsOf(parameter)]
      : [parameter]) {
      if (list.get('array') !== 'true' || list.first('refClass')) continue
      partsOf(list)
        .slice(0, names.length)
        .forEach((entry, at) => {
          const refClass = Object.assign(new XmlNode('refClass', {}, entry.line), { text: names[at] })
          list.children.splice(list.children.indexOf(entry), 0, refClass)
        })
    }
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
