// Names as they may enter a model. Many programs put a URL or a query where an operation's name belongs.

const MAX_LENGTH = 80
const MAX_REMEMBERED = 50_000

const QUERY =
  /^\s*(select|insert|update|delete|merge|with|call)\s.*(\b(from|into|set|where|values)\b|[('"])/is
const HOST = /\b[a-z][\w+.-]*:\/\/[^/\s]*|(?<![\w/.-])[\w.-]+:\d+(?=\/)/gi
/** A part of a path or a word that is a number, a hash, a UUID or an address. */
const IDENTIFIER =
  /(?<=[/\s:=])(\d+|(?=[\w-]*\d)([\da-f-]{8,}|[\w-]{20,})|[^/\s]*@[^/\s]*)(?=[/\s]|\.[a-z]|$)/gi

function withoutData(name: string): string {
  const text = name.slice(0, 5 * MAX_LENGTH)
  const verb = QUERY.exec(text)?.[1]
  if (verb) return verb.toUpperCase()
  return text
    .replace(HOST, '')
    .replace(/[?#;].*|\s[{['"].*/s, '')
    .replace(IDENTIFIER, '{id}')
    .trim()
    .slice(0, MAX_LENGTH)
}

/** A million spans have few names, so each is worked out and held once. */
function remembered(clean: (name: string) => string): (name: unknown) => string {
  const known = new Map<string, string>()
  return (name) => {
    if (typeof name !== 'string') return ''
    const cleaned = known.get(name) ?? clean(name)
    if (known.size < MAX_REMEMBERED) known.set(name, cleaned)
    return cleaned
  }
}

const isAddress = (name: string) => /:\/\/|^[\d.:]+$/.test(name)

export class Names {
  readonly operation = remembered(withoutData)
  readonly service = remembered((name) => name.trim().slice(0, MAX_LENGTH))
  readonly remote = remembered((name) => (isAddress(name) ? '' : name.trim().slice(0, MAX_LENGTH)))
}
