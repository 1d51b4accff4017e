// The report: one HTML file with no script and no outside reference. The PDF is this, printed.
import diagramStyles from '../diagram/diagram.css?raw'
import paletteStyles from '../diagram/palette.css?raw'
import { formatQuantity, plural } from '../base/display.js'
import { sumOf } from '../base/sums.js'
import { measuredRateOf } from '../estimation/traces/measured-load.js'
import { agreementTable } from './trace-tables.js'
import { el, render, type Child } from '../base/markup.js'
import { shortList } from '../base/suggestions.js'
import { distributionsOf } from '../evaluation/analysis.js'
import { evidenceOf } from '../evaluation/refinement.js'
import { nameById, nameOf, titleOf } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import { STATION_METRICS } from '../results/metrics.js'
import type { Result } from '../results/result.js'
import { isSimulated } from '../simulation/steady-state.js'
import { hasLoadCurve, loadCurve } from '../solver/curves.js'
import { solveByFormula } from '../solver/solve.js'
import { workingHtml } from '../working/typeset.js'
import { workingOf } from '../working/working.js'
import { assumptionsOf, exactnessInWords } from './assumptions.js'
import { loadChart, utilizationChart } from './charts.js'
import type { Contents } from './contents.js'
import { jobsChart, timeChart, timeCurveOf } from './distribution-charts.js'
import { diagramSvg } from './figures.js'
import { FONT_FACES } from './fonts.js'
import { regionSettingsTable, routeTable, settingsTable, workloadTable } from './inputs.js'
import { badge, chartsHtml, list, palette, paragraph, section, tableHtml } from './parts.js'
import { goalSection, planSections } from './plan-html.js'
import { comparisonTable, histogramChart, runInWords } from './simulation-tables.js'
import { summaryOf } from './summary.js'
import {
  classTable,
  joinTable,
  MAIN_CLASS_METRICS,
  MAIN_STATION_METRICS,
  regionTable,
  stationClassTable,
  stationTable,
  textIn,
  verdictOf,
  WAITING_METRICS,
} from './tables.js'
import { timelineSections } from './timeline-html.js'
import { timelineMethodInWords } from './timeline-summary.js'
import { WORKING_STYLES } from './working-styles.js'
import reportStyles from './report.css?raw'

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; font-src data:"
const MAX_VIOLATIONS = 12
const MAX_CLASSES_DRAWN = 4

function headline(model: Model, result: Result): Child {
  const { columns, rows } = classTable(model, result, ['throughput', 'responseTime', 'p95', 'jobs'])
  const names = result.bottlenecks.map((id) => nameById(model, id))
  const figure = (label: string, value: string) => el('div', {}, el('dt', {}, label), el('dd', {}, value))
  if (rows.length > 1 || result.status === 'saturated') return undefined
  return el(
    'dl',
    { class: 'headline' },
    columns.map((column) => figure(column.label, textIn(rows[0], column, model))),
    figure('Bottleneck', shortList(names, 2) || 'None'),
  )
}

function diagrams({ model, analysis }: Contents): Child {
  const differ =
    model.routes.some(({ probabilityByClass }) => probabilityByClass) ||
    model.classes.some(({ visits }) => visits)
  const drawn = model.classes.slice(0, differ ? MAX_CLASSES_DRAWN : 1)
  return drawn.map((jobClass) =>
    el(
      'figure',
      { class: 'wide' },
      drawn.length > 1 && el('figcaption', {}, nameOf(jobClass)),
      diagramSvg(model, jobClass, analysis),
    ),
  )
}

function results({ model, analysis: { result } }: Contents): Child {
  const tables = [
    classTable(
      model,
      result,
      model.classes.length > 1
        ? MAIN_CLASS_METRICS
        : ['lossProbability', 'attempts', 'p50', 'p90', 'p95', 'p99'],
    ),
    stationTable(
      model,
      result,
      MAIN_STATION_METRICS.filter((key) => key !== 'type' && key !== 'lossProbability'),
    ),
    regionTable(model, result),
    joinTable(model, result),
    stationClassTable(model, result),
    stationTable(model, result, WAITING_METRICS),
    classTable(model, result, [
      'throughputMin',
      'throughputMax',
      'responseTimeMin',
      'responseTimeMax',
      'kneePopulation',
    ]),
  ]
  return tables.map((table, at) =>
    tableHtml(
      at === 1 || at === 2
        ? table
        : { ...table, rows: table.rows.map((row) => ({ ...row, tag: undefined })) },
      model,
    ),
  )
}

function charts({ model, network, analysis: { result } }: Contents): Child {
  const curves = model.classes
    .slice(0, hasLoadCurve(network, result) ? MAX_CLASSES_DRAWN : 0)
    .map((_, c) => loadCurve(network, result, c))
  const loads = curves.flatMap((curve) =>
    (['throughput', 'responseTime'] as const).map((metric) => loadChart(model, curve, metric, palette)),
  )
  const { id, distribution, occupancy } = distributionsOf(
    network,
    result.bottlenecks.at(0) ?? network.stations[0].id,
  )
  const spreads = [
    occupancy && jobsChart(occupancy, palette),
    distribution && timeChart(timeCurveOf(distribution), model, palette),
  ].map((chart) => chart && { ...chart, title: `${nameById(model, id)}: ${chart.title.toLowerCase()}` })
  return chartsHtml('chart', [utilizationChart(model, result, palette), ...loads, ...spreads])
}

function simulation({ model, analysis, simulated }: Contents): Child {
  if (!simulated) return undefined
  const histograms = model.classes
    .slice(0, MAX_CLASSES_DRAWN)
    .map(({ id }) => histogramChart(model, simulated, id, palette))
  const figures = simulated.status === 'solved' && [
    tableHtml(comparisonTable(model, simulated, evidenceOf(analysis).formula), model),
    chartsHtml('histogram', histograms, histograms.length === 1),
  ]
  return section('Simulation', paragraph(runInWords(model, simulated)), figures)
}

function method({ analysis: refined }: Contents): Child {
  const { formula, simulated } = evidenceOf(refined)
  const analysis = { ...refined, result: formula }
  const verdicts = assumptionsOf(analysis)
  const met = verdicts.filter(({ violations }) => !violations.length).map(({ name }) => name.toLowerCase())
  const broken = verdicts.flatMap(({ name, violations }) =>
    violations.slice(0, MAX_VIOLATIONS).map(({ message }) => ({ message: `${name} is broken: ${message}` })),
  )
  return [
    paragraph(`${analysis.result.method}. ${exactnessInWords(analysis)}`),
    paragraph(
      !simulated
        ? 'Figures marked ≈ are estimates by formula.'
        : formula.exact
          ? 'Figures marked ≈ have no exact formula, and are simulated.'
          : isSimulated(formula)
            ? ''
            : 'The results are therefore simulated; the curves against load are by the formulas.',
    ),
    list(broken),
    met.length > 0 && paragraph(`Assumptions met: ${met.join(', ')}.`),
  ]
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
    tableHtml(agreementTable(agreement), model),
  )
}

function terms(): Child {
  const { visits, demand, utilization, waitingTime, responseTime, residenceTime, p95 } = STATION_METRICS
  const entries = [visits, demand, utilization, waitingTime, responseTime, residenceTime, p95]
  return el(
    'dl',
    { class: 'terms' },
    entries.map(({ label, hint }) => [el('dt', {}, label), el('dd', {}, hint)]),
  )
}

function steadySections(contents: Contents): Child {
  const {
    model,
    analysis: { result },
  } = contents
  return [
    headline(model, result),
    section('Summary', summaryOf(model, result).map(paragraph), list(result.warnings)),
    !!model.notes?.trim() && section('Notes', model.notes.split(/\n+/).map(paragraph)),
    goalSection(model, contents.plan),
    section('Network', diagrams(contents)),
    section('Results', results(contents)),
    section('Charts', charts(contents)),
    simulation(contents),
  ]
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
      el('p', {}, badge(verdictOf(timeline ?? result)), ` Method: ${(timeline ?? result).method}`),
    ),
    timeline ? timelineSections(contents, timeline) : steadySections(contents),
    agreementSection(contents),
    planSections(model, contents.plan),
    section(
      'Inputs',
      [workloadTable(model), settingsTable(model), regionSettingsTable(model), routeTable(model)].map(
        (table) => tableHtml(table, model),
      ),
    ),
    section('Method', timeline ? paragraph(timelineMethodInWords(timeline)) : method(contents)),
    section('Terms', terms()),
    working && section(timeline ? 'Working, of the steady state' : 'Working', workingHtml(working, 'html')),
  )
  return `<!doctype html>\n${render(el('html', { lang: 'en' }, head, body))}\n`
}
