// JSON with errors that name their place, which JSON.parse does not do on every engine.
import { findNodeAtLocation, parseTree, printParseErrorCode, visit, type JSONPath } from 'jsonc-parser'
import { ModelError } from '../base/problems.js'
import { LIMITS } from './limits.js'

const CAUSES: Record<string, string> = {
  InvalidSymbol: 'this is not a JSON value. Text goes in straight double quotes',
  InvalidNumberFormat: 'this number is malformed',
  PropertyNameExpected: 'a key in double quotes is expected. Look for a stray comma or a decimal comma',
  ValueExpected: 'a value is expected. Look for a stray comma',
  ColonExpected: 'a colon is missing',
  CommaExpected: 'a comma is missing',
  CloseBraceExpected: 'a closing } is missing',
  CloseBracketExpected: 'a closing ] is missing',
  EndOfFileExpected: 'there is text after the end of the model',
  InvalidCommentToken: 'JSON has no comments. Put remarks in "notes"',
  UnexpectedEndOfString: 'a closing quote is missing',
  InvalidCharacter: 'a tab or another control character stands inside quotes',
  InvalidEscapeCharacter: 'a backslash inside quotes must be doubled',
}

function placeOf(text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n?|\n/)
  return `Line ${lines.length}, column ${lines[lines.length - 1].length + 1}`
}

export function parseJson(text: string): unknown {
  if (!text.trim()) throw new ModelError('The file is empty.')
  const fail = (offset: number, cause: string): never => {
    throw new ModelError(`${placeOf(text, offset)}: ${cause}.`)
  }
  const keysByDepth: (Set<string> | undefined)[] = []
  const enter = (offset: number) => {
    if (keysByDepth.push(undefined) > LIMITS.nesting) {
      fail(offset, `the nesting is past the limit of ${LIMITS.nesting} levels`)
    }
  }
  const leave = () => void keysByDepth.pop()
  visit(
    text,
    {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: leave,
      onArrayEnd: leave,
      onObjectProperty(key, offset) {
        const keys = (keysByDepth[keysByDepth.length - 1] ??= new Set())
        if (keys.has(key)) fail(offset, `the key "${key}" is given twice`)
        keys.add(key)
      },
      onError: (code, offset) => fail(offset, CAUSES[printParseErrorCode(code)] ?? 'this is not valid JSON'),
    },
    { disallowComments: true },
  )
  return JSON.parse(text)
}

/** Gives "Line 3, column 7" for a path into `text`, or for its nearest ancestor that exists. */
export function locator(text: string): (path: JSONPath) => string {
  const tree = parseTree(text)
  return (path) => {
    for (let depth = path.length; tree && depth > 0; depth--) {
      const node = findNodeAtLocation(tree, path.slice(0, depth))
      if (node) return placeOf(text, node.offset)
    }
    return placeOf(text, tree?.offset ?? 0)
  }
}
