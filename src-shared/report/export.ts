import { BYTE_ORDER_MARK } from '../formats/csv.js'
import type { ExportFormat } from '../host.js'
import type { Model } from '../model/schema.js'
import type { Solved } from '../solver/analysis.js'
import { resultCsv } from './csv.js'
import { reportHtml } from './html.js'

/** The text of an exported file. For a PDF, it is the HTML to print. */
export function exportText(format: ExportFormat, model: Model, analysis: Solved): string {
  return format === 'csv' ? BYTE_ORDER_MARK + resultCsv(model, analysis.result) : reportHtml(model, analysis)
}
