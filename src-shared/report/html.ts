// The report: one HTML file with no script and no outside reference. The PDF is this, printed.
import regular from '@fontsource/inter/files/inter-latin-400-normal.woff2?inline'
import semibold from '@fontsource/inter/files/inter-latin-600-normal.woff2?inline'
import diagramStyles from '../diagram/diagram.css?raw'
import paletteStyles from '../diagram/palette.css?raw'
import { el, render, type Child } from '../formats/markup.js'
import { titleOf } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import { shortList } from '../model/suggestions.js'
import type { Solved } from '../solver/analysis.js'
import type { Result } from '../solver/result.js'
import { chartsOf, type Palette } from './charts.js'
import { chartSvg, diagramSvg } from './figures.js'
import { routeTable, workloadTable } from './inputs.js'
import reportStyles from './report.css?raw'
import { summaryOf } from './summary.js'
import { cellText, classTable, stationTable, verdictOf, type Table } from './tables.js'

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; font-src data:"
/** A table this short is kept on one page. */
const SHORT_TABLE = 14

const palette: Palette = (name) => new RegExp(`--${name}: *(#\\w+)`).exec(paletteStyles)?.[1] ?? 'black'
const fontFace = (weight: number, url: string) =>
  `@font-face{font-family:Inter;font-weight:${weight};src:url(${url})}`

function tableHtml({ subject, columns, rows }: Table, model: Model): Child {
  if (!rows.length || !columns.length) return undefined
  const align = columns.map(({ dimension }) => ({ class: dimension ? 'number' : undefined }))
  const heads = columns.map(({ label }, at) => el('th', align[at], label))
  const body = rows.map(({ name, tag, cells }) =>
    el(
      'tr',
      {},
      el(
        'th',
        { scope: 'row' },
        name,
        tag && [' ', el('span', { class: `badge ${tag.toLowerCase()}` }, tag)],
      ),
      columns.map((column, at) => el('td', align[at], cellText(cells[column.key], column, model))),
    ),
  )
  const head = el('thead', {}, el('tr', {}, el('th', {}, subject), heads))
  return el('table', { class: rows.length <= SHORT_TABLE ? 'short' : undefined }, head, el('tbody', {}, body))
}

function headline(model: Model, result: Result): Child {
  const { columns, rows } = classTable(model, result, ['throughput', 'responseTime', 'jobs'])
  const names = stationTable(model, result).rows.filter(({ id }) => result.bottlenecks.includes(id))
  const figure = (label: string, value: string) => el('div', {}, el('dt', {}, label), el('dd', {}, value))
  if (rows.length > 1 || result.status === 'saturated') return undefined
  return el(
    'dl',
    { class: 'headline' },
    columns.map((column) => figure(column.label, cellText(rows[0].cells[column.key], column, model))),
    figure(
      'Bottleneck',
      shortList(
        names.map(({ name }) => name),
        2,
      ) || 'None',
    ),
  )
}

const section = (title: string, ...content: Child[]) => el('section', {}, el('h2', {}, title), content)
const list = (items: { message: string }[]) =>
  items.length > 0 &&
  el(
    'ul',
    {},
    items.map(({ message }) => el('li', {}, message)),
  )

export function reportHtml(model: Model, analysis: Solved, date = new Date()): string {
  const { result, curve } = analysis
  const verdict = verdictOf(result)
  const table = (content: Table) => tableHtml(content, model)
  const results = stationTable(model, result, [
    'utilization',
    'throughput',
    'jobs',
    'waitingTime',
    'responseTime',
    'residenceTime',
  ])
  const inputs = stationTable(model, result, ['type', 'servers', 'service', 'visits', 'demand'])
  const charts = chartsOf(model, result, curve, palette).map((chart, at) => {
    const bars = chart.config.type === 'bar' ? (chart.config.data.labels?.length ?? 0) : 0
    const svg = bars
      ? chartSvg(chart, `chart${at}`, 680, 50 + 24 * bars)
      : chartSvg(chart, `chart${at}`, 332, 250)
    return el('figure', { class: bars ? 'wide' : undefined }, el('figcaption', {}, chart.title), svg)
  })
  const terms = [...results.columns, ...inputs.columns.slice(-2)].map(({ label, hint }) => [
    el('dt', {}, label),
    el('dd', {}, hint),
  ])

  const head = el(
    'head',
    {},
    el('meta', { charset: 'utf-8' }),
    el('meta', { 'http-equiv': 'Content-Security-Policy', content: POLICY }),
    el('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' }),
    el('title', {}, titleOf(model)),
    el(
      'style',
      {},
      {
        trusted: [
          fontFace(400, regular),
          fontFace(600, semibold),
          paletteStyles,
          diagramStyles,
          reportStyles,
        ].join('\n'),
      },
    ),
  )
  const body = el(
    'body',
    {},
    el(
      'header',
      {},
      el(
        'p',
        { class: 'kicker' },
        `Capacity report · ${date.toLocaleDateString('en-GB', { dateStyle: 'long' })}`,
      ),
      el('h1', {}, titleOf(model)),
      el(
        'p',
        {},
        el('span', { class: `badge ${verdict.toLowerCase()}` }, verdict),
        ` Method: ${result.method}`,
      ),
    ),
    headline(model, result),
    section(
      'Summary',
      summaryOf(model, result).map((paragraph) => el('p', {}, paragraph)),
      list(result.warnings),
    ),
    !!model.notes?.trim() &&
      section(
        'Notes',
        model.notes.split(/\n+/).map((paragraph) => el('p', {}, paragraph)),
      ),
    section('Network', diagramSvg(model, model.classes[0], analysis)),
    section('Results', table(results), table(classTable(model, result))),
    section('Charts', el('div', { class: 'charts' }, charts)),
    section(
      'Inputs',
      table(workloadTable(model)),
      table({ ...inputs, rows: inputs.rows.map((row) => ({ ...row, tag: undefined })) }),
      table(routeTable(model)),
    ),
    section('Terms', el('dl', { class: 'terms' }, terms)),
  )
  return `<!doctype html>\n${render(el('html', { lang: 'en' }, head, body))}\n`
}
