import { distance } from 'fastest-levenshtein'

const MAX_WORD = 80

/** The candidates that `word` is probably a slip for, nearest first. */
export function nearMatches(word: string, candidates: Iterable<string>, most = 3): string[] {
  if (word.length > MAX_WORD) return []
  const typed = word.toLowerCase()
  const allowed = Math.max(2, Math.floor(typed.length / 3))
  return [...candidates]
    .map((candidate) => ({ candidate, apart: distance(typed, candidate.toLowerCase()) }))
    .filter(({ apart }) => apart <= allowed && apart < typed.length)
    .sort((a, b) => a.apart - b.apart)
    .slice(0, most)
    .map(({ candidate }) => candidate)
}

export function listInWords(words: readonly string[], conjunction = 'and'): string {
  if (words.length <= 1) return words.join('')
  return `${words.slice(0, -1).join(', ')} ${conjunction} ${words[words.length - 1]}`
}

/** As `listInWords`, but a long list ends in "and 12 more". */
export function shortList(words: readonly string[], most = 4): string {
  return listInWords(
    words.length > most ? [...words.slice(0, most - 1), `${words.length - most + 1} more`] : words,
  )
}

/** A sentence to append to a message, with its leading space; empty when nothing is near. */
export function didYouMean(word: string, candidates: Iterable<string>, most = 1): string {
  const near = nearMatches(word, candidates, most).map((match) => `"${match}"`)
  return near.length ? ` Did you mean ${listInWords(near, 'or')}?` : ''
}

/** As `didYouMean`, for names such as `cpu.service`. With nothing near, it lists what the same owner has. */
export function nearNames(name: string, names: string[]): string {
  const siblings = names.filter((each) => each.startsWith(`${name.split('.')[0]}.`))
  if (!names.length) return ''
  return (
    didYouMean(name, siblings.length ? siblings : names, 3) ||
    ` Try ${shortList(siblings.length ? siblings : names, 8)}.`
  )
}
