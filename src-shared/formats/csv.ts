import Papa from 'papaparse'

export type CsvCell = string | number | null | undefined

/** Without it, Excel reads UTF-8 in the local code page and garbles accents. */
export const BYTE_ORDER_MARK = '\uFEFF'

/** Numbers keep every digit. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function writeCsv(rows: CsvCell[][]): string {
  return `${Papa.unparse(rows, { newline: '\r\n', escapeFormulae: /^\s*[=+\-@]|^[\t\r]/ })}\r\n`
}
