// The rows of a preview: one for each file or sheet, and one for all the traces together.
import { plural } from '../../src-shared/base/display.js'
import {
  MODEL_KINDS,
  TABLE_KINDS,
  type Candidate,
  type Identity,
  type Kind,
} from '../../src-shared/formats/door/kinds.js'
import type { Incoming } from '../state/messages.js'

export interface Entry {
  /** By which its choices are remembered. */
  key: string
  title: string
  /** Places among the files. */
  files: number[]
  sheet?: string
  candidates: Candidate[]
  /** What it can be read as, the likeliest first. */
  kinds: Kind[]
  isTable: boolean
  fault?: string
  /** What it is taken for. Absent if it is left out. */
  guess?: Kind
}

/** The window holds one model, one observation and one load test. */
export const slotOf = (kind: Kind | undefined) =>
  kind && MODEL_KINDS.includes(kind)
    ? 'model'
    : kind === 'observation' || kind === 'load-test'
      ? kind
      : undefined

function entriesOfFile(
  { name }: File,
  at: number,
  { candidates, form, fault, sheets = [] }: Identity,
): Entry[] {
  const entry = (own: Candidate[], sheet?: string): Entry => ({
    key: `${name}/${sheet ?? ''}`,
    title: sheet && sheets.length > 1 ? `${name}, sheet "${sheet}"` : name,
    files: [at],
    sheet,
    candidates: own,
    kinds: [...new Set([...own.map(({ kind }) => kind), ...(form === 'table' ? TABLE_KINDS : [])])],
    isTable: form === 'table',
    fault,
  })
  return sheets.length > 1 ? sheets.map((sheet) => entry(sheet.candidates, sheet.name)) : [entry(candidates)]
}

export function entriesOf({ files, wanted, earlier }: Incoming, identities: Identity[]): Entry[] {
  const all = identities.flatMap((identity, at) => entriesOfFile(files[at], at, identity))
  const traces = all.filter(({ kinds }) => kinds[0] === 'traces')
  const together = traces.length > 1 && {
    ...traces[0],
    title: `${plural(traces.length, 'file')} of traces`,
    files: traces.flatMap((each) => each.files),
  }
  const entries = together ? [together, ...all.filter((each) => !traces.includes(each))] : all
  // Throughputs that come with utilisations are to be joined to them.
  const likely =
    wanted ??
    (entries.some(({ candidates }) => candidates.at(0)?.kind === 'monitoring') ? 'monitoring' : undefined)
  const filled = new Set<string>()
  return entries.map((entry) => {
    const { key, candidates, isTable, fault } = entry
    const unknown = isTable && !fault && entries.length === 1 ? (wanted ?? 'stations') : undefined
    const best = (candidates.find(({ kind }) => kind === likely) ?? candidates.at(0))?.kind ?? unknown
    const guess = earlier && key in earlier ? earlier[key].as : best
    const slot = slotOf(guess)
    if (slot && filled.has(slot)) return entry
    if (slot) filled.add(slot)
    return { ...entry, guess }
  })
}
