// The report's sections on a timeline.
import { el, type Child } from '../base/markup.js'
import { Clock } from '../model/clock.js'
import { modelInStep } from '../model/timeline.js'
import { resultInStep, worstStepOf } from '../results/step-result.js'
import type { TimelineResult } from '../results/timeline.js'
import type { Contents } from './contents.js'
import { diagramSvg } from './figures.js'
import { chartsHtml, list, palette, paragraph, section, tableHtml } from './parts.js'
import { goalSection } from './plan-html.js'
import type { Table } from './tables.js'
import { staffingChart, timelineCharts } from './timeline-charts.js'
import { staffingInWords, timelineInWords } from './timeline-summary.js'
import { staffingTable, stepTable } from './timeline-tables.js'

/** The CSV has every step. */
const MAX_ROWS = 100

function stepsHtml(table: Table, { model }: Contents): Child {
  if (table.rows.length <= MAX_ROWS) return tableHtml(table, { ...model, digits: 3 })
  const marked = table.rows.filter(({ tag }) => tag).slice(0, MAX_ROWS)
  return [
    paragraph(
      `There are too many steps to list${marked.length ? ', so these are the first that miss a goal or are overloaded' : ''}. The CSV has them all.`,
    ),
    tableHtml({ ...table, rows: marked }, { ...model, digits: 3 }),
  ]
}

export function timelineSections(contents: Contents, timeline: TimelineResult): Child {
  const { model, plan, staffing, analysis } = contents
  const worst = worstStepOf(timeline, plan.goals)
  const result = resultInStep(timeline, worst, analysis.result)
  return [
    section('Summary', timelineInWords(model, timeline, plan.goals).map(paragraph), list(timeline.warnings)),
    !!model.notes?.trim() && section('Notes', model.notes.split(/\n+/).map(paragraph)),
    goalSection(model, plan),
    section(
      `Network in ${new Clock(model).ofStep(worst)}`,
      el(
        'figure',
        { class: 'wide' },
        diagramSvg(modelInStep(model, worst), model.classes[0], { ...analysis, result }),
      ),
    ),
    section('Over time', chartsHtml('time', timelineCharts(model, timeline, plan.goals, palette))),
    section('Step by step', stepsHtml(stepTable(model, timeline, plan.goals), contents)),
    staffing &&
      section(
        'Staffing',
        paragraph(staffingInWords(model, staffing)),
        staffing.steps.length > 0 && [
          chartsHtml('staffing', [staffingChart(model, staffing, palette)], true),
          stepsHtml(staffingTable(model, staffing), contents),
        ],
      ),
  ]
}
