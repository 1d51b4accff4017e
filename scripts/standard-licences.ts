// Licence texts that a package names but does not ship.
import { readFileSync } from 'node:fs'

/** Each is read from a file that has the standard wording, from where the copyright lines end. */
const WORDINGS: Record<string, [file: string, start: string] | undefined> = {
  MIT: ['LICENSE', 'Permission is hereby granted'],
  ISC: ['node_modules/which/LICENSE', 'Permission to use'],
  'OFL-1.1': ['node_modules/@fontsource/inter/LICENSE', 'This Font Software is licensed'],
}

export function standardText(licence: string | undefined, holder: string): string | undefined {
  const wording = WORDINGS[licence ?? '']
  if (!wording) return undefined
  const [file, start] = wording
  const text = readFileSync(file, 'utf8')
  if (!text.includes(start)) throw new Error(`${file} no longer has the wording of ${licence}.`)
  return `Copyright (c) ${holder}\n\n${text.slice(text.indexOf(start)).trim()}`
}

/** KaTeX's licence file covers its code. Its fonts state other terms, inside themselves. */
export function fontNotices(packageName: string): string[] {
  const holders =
    '2009-2010 Design Science, Inc. and 2014-2018 Khan Academy,\nwith the KaTeX fonts’ names as Reserved Font Names.'
  return packageName === 'katex' ? [`The KaTeX fonts:\n\n${standardText('OFL-1.1', holders)}`] : []
}
