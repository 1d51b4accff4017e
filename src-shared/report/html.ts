// The report: one HTML file with no script and no outside reference. The PDF is this, printed.
import diagramStyles from '../diagram/diagram.css?raw'
import paletteStyles from '../diagram/palette.css?raw'
import { formatQuantity, plural } from '../base/display.js'
import { el, render, type Child } from '../base/markup.js'
import { shortList } from '../base/suggestions.js'
import { sumOf } from '../base/sums.js'
import { measuredRateOf } from '../estimation/traces/measured-load.js'
import { nameById, titleOf } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import type { Result } from '../results/result.js'
import { solveByFormula } from '../solver/solve.js'
import { workingHtml } from '../working/typeset.js'
import { workingOf } from '../working/working.js'
import { appendixHtml } from './appendix-html.js'
import { utilizationChart } from './charts.js'
import type { Contents } from './contents.js'
import { decisionHtml } from './decision-html.js'
import { FONT_FACES } from './fonts.js'
import { chartsHtml, palette, paragraph, section, subsection, tableHtml } from './parts.js'
import { scenarioSection, sweepSections } from './plan-html.js'
import { displayFor, summaryOf } from './summary.js'
import { classTable, textIn } from './tables.js'
import { timelineSections } from './timeline-html.js'
import { agreementTable } from './trace-tables.js'
import { WORKING_STYLES } from './working-styles.js'
import reportStyles from './report.css?raw'

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; font-src data:"

function headline(model: Model, result: Result): Child {
  const { columns, rows } = classTable(model, result, ['throughput', 'responseTime', 'p95', 'jobs'])
  const names = result.bottlenecks.map((id) => nameById(model, id))
  const figure = (label: string, value: string) => el('div', {}, el('dt', {}, label), el('dd', {}, value))
  if (rows.length !== 1 || result.status === 'saturated') return undefined
  return el(
    'dl',
    { class: 'headline' },
    columns.map((column) => figure(column.label, textIn(rows[0], column, displayFor(model, result)))),
    figure('Bottleneck', shortList(names, 2) || 'None'),
  )
}

function agreementSection({ model, agreement }: Contents): Child {
  if (!agreement.length) return undefined
  const requests = plural(sumOf(agreement.map(({ measured }) => measured.requests)), 'request')
  const rate = formatQuantity(measuredRateOf(model), 'rate', { ...model, digits: 3 })
  return section(
    'Beside the traces',
    paragraph(
      `The model was made from the traces of ${requests}, at a load of ${rate}. This is the model as it now is, at that load.`,
    ),
    tableHtml(agreementTable(agreement), { ...model, digits: 3 }),
  )
}

function presentSection({ model, analysis: { result } }: Contents): Child {
  return section(
    'The system as it is now',
    headline(model, result),
    summaryOf(model, result).map(paragraph),
    chartsHtml('utilization', [utilizationChart(model, result, palette)]),
  )
}

export function reportHtml(contents: Contents, date = new Date()): string {
  const { model, network, analysis, explain, timeline } = contents
  const { result } = analysis
  const working = explain && workingOf(network, solveByFormula(network) ?? { result })
  const styles = [FONT_FACES, paletteStyles, diagramStyles, reportStyles, working ? WORKING_STYLES : '']
  const head = el(
    'head',
    {},
    el('meta', { charset: 'utf-8' }),
    el('meta', { 'http-equiv': 'Content-Security-Policy', content: POLICY }),
    el('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' }),
    el('title', {}, titleOf(model)),
    el('style', {}, { trusted: styles.join('\n') }),
  )
  const body = el(
    'body',
    {},
    el(
      'header',
      {},
      paragraph(`Capacity report · ${date.toLocaleDateString('en-GB', { dateStyle: 'long' })}`),
      el('h1', {}, titleOf(model)),
    ),
    decisionHtml(contents),
    timeline ? timelineSections(contents, timeline) : presentSection(contents),
    agreementSection(contents),
    scenarioSection(model, contents.plan),
    sweepSections(model, contents.plan),
    !!model.notes?.trim() && section('Notes', model.notes.split(/\n+/).map(paragraph)),
    appendixHtml(contents),
    working &&
      subsection(timeline ? 'Working, of the steady state' : 'Working', workingHtml(working, 'html')),
  )
  return `<!doctype html>\n${render(el('html', { lang: 'en' }, head, body))}\n`
}
