import { evidenceOf } from '../evaluation/refinement.js'
import { BYTE_ORDER_MARK } from '../formats/csv.js'
import type { Contents } from './contents.js'
import { resultParts, tablesCsv } from './csv.js'
import type { ReportFormat } from './formats.js'
import { reportHtml } from './html.js'
import { planParts } from './plan-tables.js'
import { simulationFigures } from './simulation-tables.js'
import { verdictOf } from './tables.js'
import { staffingPart, timelineParts } from './timeline-tables.js'

/** The text of an exported file. For a PDF, it is the HTML to print. */
export function exportText(format: ReportFormat, contents: Contents): string {
  if (format !== 'csv') return reportHtml(contents)
  const { model, analysis, plan, simulated, csvStyle, timeline, staffing } = contents
  if (timeline) {
    const staffed = staffing ? [staffingPart(model, staffing)] : []
    const all = [...timelineParts(model, timeline), ...staffed, ...planParts(model, plan)]
    return BYTE_ORDER_MARK + tablesCsv(all, verdictOf(timeline), csvStyle)
  }
  const parts = [...resultParts(model, analysis.result), ...planParts(model, plan)]
  if (simulated) parts.push(['simulation', simulationFigures(model, simulated, evidenceOf(analysis).formula)])
  return BYTE_ORDER_MARK + tablesCsv(parts, verdictOf(analysis.result), csvStyle)
}
