import { BrowserWindow } from 'electron'
import { withTemporaryPage } from './temporary-page.js'

const PAGE_NUMBER =
  '<div style="width:100%;margin:0 16mm 4mm;text-align:right;font:8pt sans-serif;color:#586377"><span class="pageNumber"></span> / <span class="totalPages"></span></div>'

/** From this version on, Chromium prints the page numbers that the report's own styles ask for. */
const HAS_MARGIN_BOXES = 131

export function printToPdf(html: string): Promise<Uint8Array> {
  return withTemporaryPage(html, async (page) => {
    const window = new BrowserWindow({
      show: false,
      webPreferences: { javascript: false, sandbox: true, spellcheck: false },
    })
    try {
      await window.loadFile(page)
      return await window.webContents.printToPDF({
        preferCSSPageSize: true,
        printBackground: true,
        displayHeaderFooter: parseInt(process.versions.chrome) < HAS_MARGIN_BOXES,
        headerTemplate: '<span></span>',
        footerTemplate: PAGE_NUMBER,
      })
    } finally {
      window.destroy()
    }
  })
}
