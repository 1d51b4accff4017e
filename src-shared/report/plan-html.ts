// The report's sections on scenarios and sweeps.
import { el, type Child } from '../base/markup.js'
import type { Model } from '../model/schema.js'
import type { Plan } from '../planning/plan.js'
import { parameterInWords } from './change-words.js'
import { chartsHtml, palette, paragraph, section, subsection, tableHtml } from './parts.js'
import { scenarioChart, sweepCharts } from './plan-charts.js'
import { differenceTable, sweepTable } from './plan-tables.js'
import { scenarioInWords, sweepInWords } from './plan-words.js'

/** The CSV has every point. */
const MAX_ROWS = 11
/** Beside the baseline. */
const SCENARIOS_A_TABLE = 3

export function scenarioSection(model: Model, { scenarios }: Plan): Child {
  if (!scenarios.length) return undefined
  const differences = differenceTable(model, scenarios)
  const [baseline, ...others] = differences.columns
  const tables = others.flatMap((_, at) =>
    at % SCENARIOS_A_TABLE
      ? []
      : [{ ...differences, columns: [baseline, ...others.slice(at, at + SCENARIOS_A_TABLE)] }],
  )
  // An open system's throughput is its arrival rate in every scenario, which is one line and no news.
  const metrics = scenarios[0].curve.isOpen
    ? (['responseTime'] as const)
    : (['throughput', 'responseTime'] as const)
  const charts = metrics.map((metric) => scenarioChart(model, scenarios, metric, palette, false))
  return section(
    'Scenarios',
    scenarios
      .slice(1)
      .map((scenario) =>
        el('p', {}, el('b', {}, `${scenario.name}.`), ' ', scenarioInWords(model, scenario, scenarios[0])),
      ),
    tables.map((table) => tableHtml(table, model)),
    chartsHtml('scenarios', charts),
  )
}

export function sweepSections(model: Model, { goals, sweeps }: Plan): Child {
  const conditions = goals.flatMap(({ parsed }) => parsed ?? [])
  return sweeps.map((series, at) =>
    section(
      `Sweep of ${parameterInWords(series.parameter)}`,
      paragraph(sweepInWords(model, series)),
      chartsHtml(`sweep${at}-`, sweepCharts(model, series, conditions, series.parameter.value, palette)),
    ),
  )
}

export function sweepTables(model: Model, { sweeps }: Plan): Child {
  return sweeps.map((series) => {
    const table = sweepTable(series, model)
    const every = Math.ceil((table.rows.length - 1) / (MAX_ROWS - 1)) || 1
    const rows = table.rows.filter((_, row) => row % every === 0 || row === table.rows.length - 1)
    const digits = series.points.every(({ basis }) => basis === 'exact') ? undefined : 3
    return subsection(
      `Points of the sweep of ${parameterInWords(series.parameter)}`,
      tableHtml({ ...table, rows }, { ...model, digits }),
    )
  })
}
