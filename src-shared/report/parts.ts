// The building blocks of the report's HTML.
import paletteStyles from '../diagram/palette.css?raw'
import type { DisplayOptions } from '../base/display.js'
import { el, type Child } from '../base/markup.js'
import type { ChartSpec, Palette } from './charts.js'
import { chartSvg } from './figures.js'
import { textIn, type Table } from './tables.js'

/** A table this short is kept on one page. */
const SHORT_TABLE = 14
/** A table wider than the page would make the printer shrink the whole report. */
const MAX_COLUMNS = 9

export const palette: Palette = (name) =>
  new RegExp(`--${name}: *(#\\w+)`).exec(paletteStyles)?.[1] ?? 'black'

export const badge = (text: string) => el('span', { class: `badge ${text.toLowerCase()}` }, text)
export const paragraph = (text: string) => el('p', {}, text)
export const section = (title: string, ...content: Child[]) => el('section', {}, el('h2', {}, title), content)

/** Of the appendix. With no content there is no heading. */
export const subsection = (title: string, ...content: Child[]) =>
  content.some(Boolean) && el('section', {}, el('h3', {}, title), content)

export function list(items: { message: string }[], className?: string): Child {
  return (
    items.length > 0 &&
    el(
      'ul',
      { class: className },
      items.map(({ message }) => el('li', {}, message)),
    )
  )
}

export function tableHtml(table: Table, display: DisplayOptions): Child {
  const { subject, columns, rows } = table
  if (!rows.length || !columns.length) return undefined
  if (columns.length > MAX_COLUMNS) {
    const half = Math.ceil(columns.length / 2)
    return [columns.slice(0, half), columns.slice(half)].map((some) =>
      tableHtml({ ...table, columns: some }, display),
    )
  }
  const align = columns.map(({ dimension }) => ({ class: dimension ? 'number' : undefined }))
  const heads = columns.map(({ label }, at) => el('th', align[at], label))
  const body = rows.map((row) =>
    el(
      'tr',
      {},
      el('th', { scope: 'row' }, row.name, row.tag && [' ', badge(row.tag)]),
      columns.map((column, at) => el('td', align[at], textIn(row, column, display))),
    ),
  )
  const head = el('thead', {}, el('tr', {}, el('th', {}, subject), heads))
  const html = el('table', {}, head, el('tbody', {}, body))
  return rows.length <= SHORT_TABLE ? el('div', { class: 'short' }, html) : html
}

const barsIn = ({ config }: ChartSpec) =>
  config.options?.indexAxis === 'y' ? (config.data.labels?.length ?? 0) : 0

/**
 * Two to a row, and a page may end after any row. Bars, and a chart that is left over, take a whole one.
 * `name` keeps the ids inside these charts apart from those of others on the page.
 */
export function chartsHtml(name: string, charts: (ChartSpec | undefined)[]): Child[] {
  const rows: ChartSpec[][] = []
  for (const chart of charts.filter((each) => !!each)) {
    const last = rows.at(-1)
    if (last?.length === 1 && !barsIn(last[0]) && !barsIn(chart)) last.push(chart)
    else rows.push([chart])
  }
  return rows.map((row, r) =>
    el(
      'div',
      { class: 'charts' },
      row.map((chart, at) => {
        const height = barsIn(chart) ? 50 + 24 * barsIn(chart) : 200
        const svg = chartSvg(chart, `${name}${2 * r + at}`, row.length > 1 ? 332 : 680, height)
        return el('figure', {}, el('figcaption', {}, chart.title), svg)
      }),
    ),
  )
}
