import { createElement, Fragment, type ReactNode } from 'react'
import type { Child } from '../../src-shared/base/markup.js'

function toReact(child: Child): ReactNode {
  if (!child || typeof child === 'string') return child
  if (Array.isArray(child)) return createElement(Fragment, null, ...child.map(toReact))
  if ('trusted' in child) return null
  const { class: className, ...attributes } = child.attributes
  return createElement(child.tag, { className, ...attributes }, ...child.children.map(toReact))
}

/** Shows a drawing that the report shares. */
export function Markup({ of }: { of: Child }) {
  return toReact(of)
}
