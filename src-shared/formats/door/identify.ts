// The one place that says what a file is. It goes by the content, and by the name only where that says nothing.
import { orFault } from '../../base/problems.js'
import { encodingOf } from '../../model/decode.js'
import { logToolOf, readLog } from '../load-tests/read-load-test.js'
import { exportToolOf } from '../monitoring/read-table.js'
import { readDelimited, type Grid } from '../table/grid.js'
import { isWorkbook, readGrid } from '../table/read-grid.js'
import { holdsJobLog } from '../table/job-log.js'
import { readXlsx } from '../table/xlsx.js'
import { FOREIGN_JSON, foreignXml, JOB_LOG, knownBinary, latin1, unknownBinary } from './foreign.js'
import type { Identity, Kind } from './kinds.js'
import { candidatesOf } from './tables.js'

/** The bytes that are enough to tell any file by, but a table. */
export const HEAD = 1 << 16

const JMT_NAME = /\.(jmva|jsim[gw]?)$/i
const JSON_START = /^(\{|\[\s*[[{\]"\d-])/
const OF_A_MODEL = /"sojourn-model"|^\{\s*"format"\s*:|"(classes|routes)"\s*:\s*\[/
const OF_A_SPAN = /[{,]\s*"(resource_?Spans|trace_?Id|span_?Id)"\s*:/i
/** Exports whose first span may come late, or that have none. A collector's file may begin with its metrics or logs. */
const OF_AN_EXPORT =
  /^(\[\s*\]|\{\s*"(resource_?(Metrics|Logs)|batches|traces?|spans|processes)"\s*:|\{\s*"data"\s*:\s*(null|\[\s*(\]|$)))/i

const as = (kind: Kind, reason: string, form: Identity['form'] = 'document'): Identity => ({
  candidates: [{ kind, reason }],
  form,
})
const foreign = (fault: string, form: Identity['form'] = 'document'): Identity => ({
  candidates: [],
  form,
  fault,
})

function textOfHead(content: string | Uint8Array): string {
  if (typeof content === 'string') return content.slice(0, HEAD).replace(/^\uFEFF+|\0/g, '')
  // A file that was emptied while it was being written begins with NULs.
  const first = content[0] === 0 && content[1] === 0 ? content.findIndex((byte) => byte !== 0) : 0
  const head = content.subarray(Math.max(0, first), Math.max(0, first) + HEAD)
  return new TextDecoder(encodingOf(head)).decode(head).replace(/^\uFEFF+|\0/g, '')
}

/** Undefined if it is a table, which takes more than its beginning to tell. `content` may be only that. */
export function identifyByHead(content: string | Uint8Array, name = ''): Identity | undefined {
  const binary = typeof content !== 'string' && knownBinary(content)
  if (binary) return foreign(binary)
  if (isWorkbook(content)) return undefined
  const head = textOfHead(content)
  const text = head.trimStart()
  if (JSON_START.test(text) && (OF_A_MODEL.test(text) || /\.sojourn$/i.test(name)))
    return as('model', 'It is in Sojourn’s own format.')
  const root =
    /^<[?!a-z]/i.test(text) && (/<([a-z][\w.:-]*)/i.exec(text.replace(/<!--[^]*?-->/g, ''))?.[1] ?? 'model')
  if (root)
    return ['model', 'archive', 'sim'].includes(root) || JMT_NAME.test(name)
      ? as('jmt', 'It is JMT’s XML.')
      : foreign(foreignXml(root))
  const log = logToolOf(head)
  if (log) return as('load-test', `${log} wrote it.`, 'stream')
  const tool = exportToolOf(head) ?? (typeof content === 'string' ? undefined : exportToolOf(latin1(content)))
  if (tool) return as('monitoring', `${tool} wrote it.`)
  const isPadding = !head && content.length >= HEAD
  if (OF_A_SPAN.test(text) || OF_AN_EXPORT.test(text) || isPadding)
    return as('traces', 'It holds spans.', 'stream')
  if (
    (/\.sojourn$/i.test(name) || JMT_NAME.test(name)) &&
    !unknownBinary(head) &&
    !/[\t,;].*\n.*[\t,;]/.test(text)
  )
    return as(/\.sojourn$/i.test(name) ? 'model' : 'jmt', 'Its name says so.')
  const fault = JSON_START.test(text) ? FOREIGN_JSON : unknownBinary(head)
  return fault ? foreign(fault) : undefined
}

/** The first lines of a long table tell as much as all of it. */
function sampleOf(content: string | Uint8Array): Grid {
  if (content.length <= 2 * HEAD) return readDelimited(content)
  const text = textOfHead(content)
  const { value } = orFault(() => readDelimited(text.slice(0, text.lastIndexOf('\n') + 1)))
  return value && value.rows.length > 10 ? value : readDelimited(content)
}

function ofTable(grid: Grid, name: string): Identity {
  // A log that a spreadsheet has saved again may not begin as its tool's does.
  const log = orFault(() => readLog(grid)).value?.tool
  if (log) return as('load-test', `${log} wrote it.`, 'table')
  return holdsJobLog(grid)
    ? foreign(JOB_LOG, 'table')
    : { candidates: candidatesOf(grid, name), form: 'table' }
}

function ofWorkbook(bytes: Uint8Array, name: string, sheet: string | undefined): Identity {
  const all = Array.from(readXlsx(bytes), (grid) => ({ ...ofTable(grid, name), name: grid.sheet ?? '' }))
  const sheets = all.map(({ name, candidates }) => ({ name, candidates }))
  if (sheet !== undefined) return { ...ofTable(readGrid(bytes, undefined, sheet), name), sheets }
  const candidates = all.flatMap((each) => each.candidates)
  const firsts = candidates.filter(
    ({ kind }, at) => candidates.findIndex((each) => each.kind === kind) === at,
  )
  return { candidates: firsts, form: 'table', fault: firsts.length ? undefined : all.at(0)?.fault, sheets }
}

/** `content` is the whole file, unzipped. Of a workbook, every sheet counts unless one is named. */
export function identify(content: string | Uint8Array, name = '', sheet?: string): Identity {
  const byHead = identifyByHead(content, name)
  if (byHead) return byHead
  const { value, fault = '' } = orFault(() =>
    typeof content !== 'string' && isWorkbook(content)
      ? ofWorkbook(content, name, sheet)
      : ofTable(sampleOf(content), name),
  )
  return value ?? foreign(fault, 'table')
}
