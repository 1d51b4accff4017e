import { BYTE_ORDER_MARK } from '../formats/csv.js'
import type { ExportFormat } from '../host.js'
import type { Contents } from './contents.js'
import { resultCsv } from './csv.js'
import { reportHtml } from './html.js'

/** The text of an exported file. For a PDF, it is the HTML to print. */
export function exportText(format: ExportFormat, contents: Contents): string {
  return format === 'csv'
    ? BYTE_ORDER_MARK + resultCsv(contents.model, contents.analysis.result)
    : reportHtml(contents)
}
