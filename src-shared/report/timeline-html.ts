// The report's sections on a timeline.
import { el, type Child } from '../base/markup.js'
import type { TimelineResult } from '../results/timeline.js'
import type { Contents } from './contents.js'
import { chartsHtml, palette, paragraph, section, subsection, tableHtml } from './parts.js'
import type { Table } from './tables.js'
import { staffingChart, timelineCharts } from './timeline-charts.js'
import { staffingInWords, timelineInWords } from './timeline-summary.js'
import { staffingTable, stepTable } from './timeline-tables.js'

/** The CSV has every step. */
const MAX_ROWS = 100
/** A schedule this short is kept on one page, to be handed on. */
const ROWS_A_PAGE = 36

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

/** The schedule that page 1 recommends comes first. */
export function timelineSections(contents: Contents, timeline: TimelineResult): Child {
  const { model, plan, staffing } = contents
  return [
    !!staffing?.steps.length &&
      section(
        'Staffing',
        chartsHtml('staffing', [staffingChart(model, staffing, palette)]),
        paragraph(staffingInWords(model, staffing)),
        el(
          'div',
          { class: staffing.steps.length <= ROWS_A_PAGE ? 'short' : undefined },
          stepsHtml(staffingTable(model, staffing), contents),
        ),
      ),
    section(
      'Over time, as it is now',
      timelineInWords(model, timeline, plan.goals).map(paragraph),
      chartsHtml('time', timelineCharts(model, timeline, plan.goals, palette)),
    ),
  ]
}

export const stepSection = (contents: Contents, timeline: TimelineResult) =>
  subsection('Step by step', stepsHtml(stepTable(contents.model, timeline, contents.plan.goals), contents))
