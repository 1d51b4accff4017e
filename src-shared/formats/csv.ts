import Papa from 'papaparse'

export type CsvCell = string | number | null | undefined

/** Without it, Excel reads UTF-8 in the local code page and garbles accents. */
export const BYTE_ORDER_MARK = '\uFEFF'

/** With semicolons, numbers get decimal commas, as spreadsheets expect where the comma is the decimal mark. */
export type CsvStyle = 'comma' | 'semicolon' | 'tab' | 'tabAndComma'

const DELIMITERS = { comma: ',', semicolon: ';', tab: '\t', tabAndComma: '\t' }

/** Numbers keep every digit. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function writeCsv(rows: CsvCell[][], style: CsvStyle = 'comma'): string {
  const written = (cell: CsvCell) => {
    if (typeof cell === 'number')
      return style === 'semicolon' || style === 'tabAndComma' ? String(cell).replace('.', ',') : cell
    return cell && /^\s*[=+\-@]|^[\t\r]/.test(cell) ? `'${cell}` : cell
  }
  return `${Papa.unparse(
    rows.map((row) => row.map(written)),
    { newline: '\r\n', delimiter: DELIMITERS[style] },
  )}\r\n`
}
