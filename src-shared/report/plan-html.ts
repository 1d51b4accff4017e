// The report's sections on goals, sweeps and scenarios.
import type { Child } from '../base/markup.js'
import { parameterLabel } from '../model/edits/parameters.js'
import type { Model } from '../model/schema.js'
import type { Plan } from '../planning/plan.js'
import { chartsHtml, list, palette, paragraph, section, tableHtml } from './parts.js'
import { scenarioChart, sweepCharts } from './plan-charts.js'
import { changesInWords, differenceTable, goalTable, sweepTable } from './plan-tables.js'

/** The CSV has every point. */
const MAX_ROWS = 11
/** Beside the baseline. */
const SCENARIOS_A_TABLE = 3

export function goalSection(model: Model, { goals, headroom, faults }: Plan): Child {
  if (!goals.length && !faults.length) return undefined
  return section(
    !goals.length
      ? 'Plan'
      : goals.every(({ basis }) => basis === 'simulated')
        ? 'Goals, by simulation'
        : 'Goals',
    tableHtml(goalTable(model, goals), model),
    headroom && paragraph(headroom),
    list(faults),
  )
}

export function planSections(model: Model, { goals, sweeps, scenarios }: Plan): Child {
  const conditions = goals.flatMap(({ parsed }) => parsed ?? [])
  const swept = sweeps.map((series, at) => {
    const charts = sweepCharts(model, series, conditions, series.parameter.value, palette)
    const table = sweepTable(series, model)
    const every = Math.ceil((table.rows.length - 1) / (MAX_ROWS - 1)) || 1
    const rows = table.rows.filter((_, row) => row % every === 0 || row === table.rows.length - 1)
    return section(
      `Sweep of ${parameterLabel(series.parameter)}`,
      chartsHtml(`sweep${at}-`, charts, charts.length === 1),
      tableHtml({ ...table, rows }, model),
    )
  })
  if (!scenarios.length) return swept
  const differences = differenceTable(model, scenarios)
  const [baseline, ...others] = differences.columns
  const tables = others.flatMap((_, at) =>
    at % SCENARIOS_A_TABLE
      ? []
      : [{ ...differences, columns: [baseline, ...others.slice(at, at + SCENARIOS_A_TABLE)] }],
  )
  return [
    section(
      'Scenarios',
      list(
        (model.scenarios ?? []).map(({ name, set }) => ({
          message: `${name}: ${changesInWords(set) || 'no change'}`,
        })),
      ),
      tables.map((table) => tableHtml(table, model)),
      chartsHtml('scenarios', [
        scenarioChart(model, scenarios, 'throughput', palette),
        scenarioChart(model, scenarios, 'responseTime', palette),
      ]),
    ),
    swept,
  ]
}
