// The detail behind the decision: every figure, the inputs and the method.
import { el, type Child } from '../base/markup.js'
import { distributionsOf } from '../evaluation/analysis.js'
import { evidenceOf } from '../evaluation/refinement.js'
import { findClass, nameById } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import { completingClasses } from '../results/figures.js'
import { STATION_METRICS } from '../results/metrics.js'
import type { Result } from '../results/result.js'
import { isSimulated } from '../simulation/steady-state.js'
import { hasLoadCurve, loadCurve } from '../solver/curves.js'
import { assumptionsOf, exactnessInWords } from './assumptions.js'
import { loadChart } from './charts.js'
import type { Contents } from './contents.js'
import { diagramsOf, isOfOverload } from './decision-html.js'
import { jobsChart, timeChart, timeCurveOf } from './distribution-charts.js'
import { regionSettingsTable, routeTable, settingsTable, workloadTable } from './inputs.js'
import { chartsHtml, list, palette, paragraph, subsection, tableHtml } from './parts.js'
import { sweepTables } from './plan-html.js'
import { comparisonTable, histogramChart, runInWords } from './simulation-tables.js'
import { displayFor } from './summary.js'
import {
  classTable,
  joinTable,
  MAIN_CLASS_METRICS,
  MAIN_STATION_METRICS,
  regionTable,
  stationClassTable,
  stationTable,
  WAITING_METRICS,
  type Table,
} from './tables.js'
import { stepSection } from './timeline-html.js'
import { timelineMethodInWords } from './timeline-summary.js'

const MAX_VIOLATIONS = 12
const MAX_CLASSES_DRAWN = 4

/** A variance in s² is a row of zeros for most systems, so its root stands in for it. */
function waitingTable(model: Model, result: Result): Table {
  const table = stationTable(model, result, WAITING_METRICS)
  const key = 'waitingTimeVariance'
  const deviation = { key, label: 'Std. dev. of wait', hint: '', dimension: 'time' as const }
  return {
    ...table,
    columns: table.columns.map((column) => (column.key === key ? deviation : column)),
    rows: table.rows.map((row) => {
      const variance = row.cells[key]
      return typeof variance === 'number'
        ? { ...row, cells: { ...row.cells, [key]: Math.sqrt(Math.max(0, variance)) } }
        : row
    }),
  }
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
    waitingTable(model, result),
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
      displayFor(model, result),
    ),
  )
}

function charts({ model, network, analysis: { result } }: Contents): Child[] {
  const curves = completingClasses(model, result)
    .slice(0, hasLoadCurve(network, result) ? MAX_CLASSES_DRAWN : 0)
    .map((jobClass) => loadCurve(network, result, model.classes.indexOf(jobClass)))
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
  return chartsHtml('chart', [...loads, ...spreads])
}

function simulation({ model, analysis, simulated, simulate }: Contents): Child {
  if (!simulated) return undefined
  const classes = completingClasses(model, analysis.result)
  const histograms = classes
    .slice(0, MAX_CLASSES_DRAWN)
    .map(({ id }) => histogramChart(model, simulated, id, palette))
  const comparison = () => {
    const { formula } = evidenceOf(analysis)
    const table = comparisonTable(model, simulated, formula)
    // Where the means are exact, it was run for the percentiles, and a row for each station's mean would add nothing.
    const isShown = (id: string) =>
      findClass(model, id) ? classes.some((each) => each.id === id) : !formula.exact || simulate
    return { ...table, rows: table.rows.filter(({ id }) => isShown(id)) }
  }
  const figures = simulated.status === 'solved' && [
    tableHtml(comparison(), model),
    chartsHtml('histogram', histograms),
  ]
  return subsection('Simulation', paragraph(runInWords(model, simulated)), figures)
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

function terms(isOverTime: boolean): Child {
  const { visits, demand, utilization, waitingTime, responseTime, residenceTime, p95 } = STATION_METRICS
  const entries = isOverTime
    ? [utilization, waitingTime, responseTime, p95]
    : [visits, demand, utilization, waitingTime, responseTime, residenceTime, p95]
  return el(
    'dl',
    { class: 'terms' },
    entries.map(({ label, hint }) => [el('dt', {}, label), el('dd', {}, hint)]),
  )
}

export function appendixHtml(contents: Contents): Child {
  const { model, plan, timeline } = contents
  const { result } = contents.analysis
  const inputs = [workloadTable, settingsTable, regionSettingsTable, routeTable].map((tableOf) =>
    tableHtml(tableOf(model), model),
  )
  return [
    el('h2', { class: 'appendix' }, 'Appendix'),
    timeline
      ? stepSection(contents, timeline)
      : [
          subsection(
            'Results',
            list(result.warnings.filter((each) => isOfOverload(result, each))),
            results(contents),
          ),
          subsection('Charts', ...charts(contents)),
          simulation(contents),
        ],
    sweepTables(model, plan),
    subsection(
      'More diagrams',
      ...diagramsOf(contents)
        .slice(1)
        .map((draw) => draw()),
    ),
    subsection('Inputs', inputs),
    subsection('Method', timeline ? paragraph(timelineMethodInWords(timeline)) : method(contents)),
    subsection('Terms', terms(!!timeline)),
  ]
}
