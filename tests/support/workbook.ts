import { strToU8, zipSync } from 'fflate'

/** An .xlsx whose sheets start at B3. A cell is text, a number, `{ percent }`, `{ value, format }` or `{ error }`. */
export function workbook(...sheets) {
  const cells = sheets.flat(2)
  const strings = cells.filter((cell) => typeof cell === 'string')
  const formats = [...new Set(cells.flatMap((cell) => cell.format ?? []))]
  const cell = (value, r) => {
    if (typeof value === 'string') return `<c r="${r}" t="s"><v>${strings.indexOf(value)}</v></c>`
    if (value.error) return `<c r="${r}" t="e"><f>1/0</f><v>${value.error}</v></c>`
    const style = value.format ? 2 + formats.indexOf(value.format) : value.percent ? 1 : 0
    return `<c r="${r}" s="${style}"><f>1+1</f><v>${value.percent ?? value.value ?? value}</v></c>`
  }
  const each = (list, write) => list.map(write).join('')
  const row = (values, i) =>
    `<row r="${i + 3}">${each(values, (value, j) => cell(value, `${'BCDEF'[j]}${i + 3}`))}</row>`
  const parts = {
    'xl/workbook.xml': `<workbook><sheets>${each(sheets, (_, at) => `<sheet name="Sheet ${at + 1}" r:id="r${at}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each(sheets, (_, at) => `<Relationship Id="r${at}" Target="worksheets/${at}.xml"/>`)}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${each(strings, (text) => `<si><r><t>${text}</t></r></si>`)}</sst>`,
    'xl/styles.xml': `<styleSheet><numFmts>${each(formats, (code, at) => `<numFmt numFmtId="${164 + at}" formatCode="${code.replace(/["<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)}"/>`)}</numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="10"/>${each(formats, (_, at) => `<xf numFmtId="${164 + at}"/>`)}</cellXfs></styleSheet>`,
    ...Object.fromEntries(
      sheets.map((rows, at) => [
        `xl/worksheets/${at}.xml`,
        `<worksheet><sheetData>${each(rows, row)}</sheetData></worksheet>`,
      ]),
    ),
  }
  return zipSync(Object.fromEntries(Object.entries(parts).map(([path, text]) => [path, strToU8(text)])), {
    mtime: '2020-01-01',
  })
}
