// The one door through which a file becomes a model. Code past it trusts the types.
import type { JSONPath } from 'jsonc-parser'
import type { core } from 'zod/mini'
import { ModelError } from '../base/problems.js'
import { didYouMean, listInWords } from '../base/suggestions.js'
import { decodeText } from './decode.js'
import { locator, parseJson } from './json.js'
import { LIMITS, pastLimit } from './limits.js'
import { routeKey } from './lookup.js'
import { classSchemas, FORMAT, modelSchema, nodeSchemas, VERSION, type Model } from './schema.js'
import { isNewerKey } from './version.js'

const MAX_FAULTS = 10
const LISTS = ['classes', 'nodes', 'routes'] as const

interface Fault {
  path: JSONPath
  cause: string
}

/**
 * Reads a `.sojourn` file's text or bytes. Unknown keys are kept.
 * @throws {ModelError} naming the line and the cause, if the file is not a model.
 */
export function readModel(input: string | Uint8Array): Model {
  const text = decodeText(input)
  const data = withLists(checkHeader(parseJson(text)))
  if (data.version === 1) setClashesAside(data)
  const issues = modelSchema.safeParse(data).error?.issues.slice(0, MAX_FAULTS)
  const faults = issues?.map((issue) => faultOf(issue, data)) ?? repeats(data as Model)
  if (!faults.length) return data as Model

  const locate = locator(text)
  throw new ModelError(
    faults.slice(0, MAX_FAULTS).map(({ path, cause }) => {
      const id = valueAt(data, [...path.slice(0, 2), 'id'])
      const node = path[0] === 'nodes' && typeof id === 'string' ? id : undefined
      const message = `${locate(path)}: ${pathInWords(path, node)} ${cause}`
      return node === undefined ? { message } : { message, node }
    }),
  )
}

/** Version 1 kept any key that it did not know. One that has since got a meaning, but holds something else, is still kept. */
function setClashesAside(data: Record<string, unknown>): void {
  for (const issue of modelSchema.safeParse(data).error?.issues ?? []) {
    const path = issue.path as JSONPath
    const at = path.findIndex((key, depth) => isNewerKey(key, path[depth - 1]))
    const owner = valueAt(data, path.slice(0, at)) as Record<string, unknown> | undefined
    if (at < 0 || !owner || !Object.hasOwn(owner, path[at])) continue
    owner[`${path[at]}_v1`] = owner[path[at]]
    Reflect.deleteProperty(owner, path[at])
  }
}

function checkHeader(data: unknown): Record<string, unknown> {
  if (valueAt(data, ['format']) !== FORMAT) {
    throw new ModelError(`This is not a Sojourn model: it lacks "format": "${FORMAT}".`)
  }
  const version = valueAt(data, ['version'])
  if (typeof version === 'number' && version > VERSION) {
    throw new ModelError(
      `The file has format version ${version}, and this Sojourn reads up to version ${VERSION}. Open it with a newer Sojourn.`,
    )
  }
  return data as Record<string, unknown>
}

/** A hand-written file may leave an empty list out. */
function withLists(data: Record<string, unknown>): Record<string, unknown> {
  for (const key of LISTS) {
    const list = (data[key] ??= [])
    if (Array.isArray(list) && list.length > LIMITS[key]) {
      throw new ModelError(pastLimit(`Too many ${key}`, list.length, LIMITS[key]))
    }
  }
  return data
}

function valueAt(data: unknown, path: JSONPath): unknown {
  let value = data
  for (const key of path) {
    if (typeof value !== 'object' || value === null) return undefined
    value = (value as Record<string, unknown>)[key]
  }
  return value
}

function pathInWords(path: JSONPath, node: string | undefined): string {
  const written = (keys: JSONPath) =>
    keys.map((key, at) => (typeof key === 'number' ? `[${key}]` : at ? `.${key}` : key)).join('')
  return node === undefined || path.length < 3
    ? written(path)
    : `"${written(path.slice(2))}" of node "${node}"`
}

const EXPECTED: Record<string, string> = {
  number: 'a number',
  string: 'text in quotes',
  boolean: 'true or false',
  array: 'a list in [ ]',
}

function faultOf(issue: core.$ZodIssue, data: unknown): Fault {
  const path = issue.path as JSONPath
  const value = valueAt(data, path)
  if (value === undefined) return { path, cause: 'is missing.' }
  const found = (typeof value === 'number' ? String(value) : JSON.stringify(value)).slice(0, 40)
  const oneOf = (options: readonly unknown[]): Fault => {
    const choices = listInWords(
      options.map((option) => JSON.stringify(option)),
      'or',
    )
    const hint = typeof value === 'string' ? didYouMean(value, options.map(String)) : ''
    return { path, cause: `must be ${choices}, not ${found}.${hint}` }
  }

  if (issue.code === 'invalid_value') return oneOf(issue.values)
  if (issue.code === 'invalid_union' && path.at(-1) === 'kind') {
    return oneOf(Object.keys(path[0] === 'nodes' ? nodeSchemas : classSchemas))
  }
  if (issue.code === 'invalid_format') {
    return {
      path,
      cause: `must start with a letter and hold only letters, digits, _ and -, unlike ${found}.`,
    }
  }
  const expected =
    issue.code === 'invalid_type' ? (EXPECTED[issue.expected] ?? 'an object in { }') : 'a number'
  const hasUnits = expected === 'a number' && typeof value === 'string'
  const hint = hasUnits ? ' Files hold plain numbers, without quotes: seconds, and rates per second.' : ''
  return { path, cause: `must be ${expected}, not ${found}.${hint}` }
}

/** Ids and routes are how everything else is addressed, so two of the same cannot even be drawn. */
function repeats(model: Model): Fault[] {
  const faults: Fault[] = []
  const seen = new Set<string>()
  const note = (key: string, path: JSONPath, cause: string) => {
    if (seen.has(key)) faults.push({ path, cause })
    seen.add(key)
  }
  for (const list of ['classes', 'nodes', 'regions'] as const) {
    model[list]?.forEach(({ id }, at) => {
      note(id, [list, at], `repeats the id "${id}". Ids are unique over nodes, classes and regions.`)
    })
  }
  model.routes.forEach((route, at) => {
    note(
      routeKey(route),
      ['routes', at],
      `repeats the route from "${route.from}" to "${route.to}". Merge the two.`,
    )
  })
  return faults
}
