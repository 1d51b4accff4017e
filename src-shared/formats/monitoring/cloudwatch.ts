// The CloudWatch console's CSV: rows of Id, StatusCode, Messages and Full label above the row of labels.
import type { Problem } from '../../base/problems.js'
import { textOf, type Grid } from '../table/grid.js'
import type { ColumnFacts } from '../table/series.js'
import { coresListed } from './sysstat-columns.js'

/** CloudWatch gives these in percent, even when they are below 1. */
export function cloudWatchFacts(label: string): ColumnFacts | undefined {
  if (!/CPUUtili[sz]ation/.test(label)) return undefined
  return { role: 'utilization', unit: 'percent' }
}

/** The grid from its labels on, and by column what the full labels tell. Undefined for any other grid. */
export function asCloudWatch(grid: Grid): { grid: Grid; facts: (ColumnFacts | undefined)[] } | undefined {
  const head = grid.rows.slice(0, 12)
  const rowOf = (name: RegExp) => head.find(({ cells }) => name.test(textOf(cells[0])))
  const [labels, full, status] = [/^label$/i, /^full ?label$/i, /^status ?code$/i].map(rowOf)
  if (!labels || !(full ?? status)) return undefined
  const fullLabels = labels.cells.map((label, at) => textOf(full?.cells[at]) || textOf(label))
  const isShared = (label: unknown) => labels.cells.filter((other) => other === label).length > 1
  const cells = labels.cells.map((label, at) =>
    !at ? 'Time' : !label || isShared(label) ? fullLabels[at] : label,
  )
  const facts = cells.map((label, at): ColumnFacts | undefined => {
    const about = `${label} ${fullLabels[at]}`
    const statistic = /\b(Maximum|Minimum|p\d\d)\b/.exec(about)?.[1]
    const note =
      statistic &&
      `is the ${statistic} of each period. A fit needs the Average of a utilisation, and the Sum of a count.`
    const cpu = cloudWatchFacts(about)
    if (cpu) return { ...cpu, ...coresListed(0), note }
    return /RequestCount|Invocations/.test(about) ? { role: 'throughput', unit: 'count', note } : undefined
  })
  const warnings = cells.flatMap((label, at): Problem[] => {
    const code = textOf(status?.cells[at])
    return at && code && !/^complete$/i.test(code)
      ? [
          {
            message: `CloudWatch marks "${label}" as ${code}, so some of its values may be missing or too low.`,
          },
        ]
      : []
  })
  const rows = [{ ...labels, cells }, ...grid.rows.slice(grid.rows.indexOf(labels) + 1)]
  return { grid: { ...grid, rows, warnings: [...grid.warnings, ...warnings] }, facts }
}
