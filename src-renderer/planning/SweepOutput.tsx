// A sweep's charts or table, with a slider that previews its points.
import { useMemo, useState, type ReactNode } from 'react'
import { formatQuantity } from '../../src-shared/base/display.js'
import { findParameter, parameterLabel, type Parameter } from '../../src-shared/model/edits/parameters.js'
import { withValue } from '../../src-shared/model/edits/set-parameters.js'
import type { SweepSeries } from '../../src-shared/planning/sweep.js'
import { sweepCharts } from '../../src-shared/report/plan-charts.js'
import { sweepTable } from '../../src-shared/report/plan-tables.js'
import { textIn } from '../../src-shared/report/tables.js'
import { Segments } from '../controls/Fields.js'
import { ChartRow, usePalette } from '../results/ChartView.js'
import { DataTable } from '../results/DataTable.js'
import { useModel } from '../state/document.js'
import { applyAnswer } from './applying.js'
import { conditionOf } from './ConditionList.js'

interface ScrubberProps {
  parameter: Parameter
  series: SweepSeries
  previewed: number | undefined
  onPreview: (value: number | undefined) => void
}

function Scrubber({ parameter, series, previewed, onPreview }: ScrubberProps) {
  const model = useModel()
  const points = useMemo(() => series.points.toSorted((a, b) => a.value - b.value), [series])
  const shown = previewed ?? parameter.value
  const distance = (at: number) => Math.abs(points[at].value - (shown ?? Infinity))
  const nearest = points.reduce(
    (best, _, at) => (distance(at) < distance(best) ? at : best),
    points.length - 1,
  )
  const text = formatQuantity(shown, parameter.dimension, model)
  const { columns, rows } = sweepTable({ ...series, points: [points[nearest]] }, model)
  const figures =
    previewed === undefined ? '' : `: ${columns.map((column) => textIn(rows[0], column, model)).join(' · ')}`
  const apply = async () => {
    const { value } = points[nearest]
    if (await applyAnswer((current) => withValue(current, findParameter(current, parameter.name), value)))
      onPreview(undefined)
  }
  return (
    <div className="scrubber">
      <input
        type="range"
        aria-label={parameterLabel(parameter)}
        aria-valuetext={text}
        max={points.length - 1}
        value={nearest}
        onChange={({ target }) => onPreview(points[Number(target.value)].value)}
      />
      <output>
        <b>{text}</b>
        {figures}
      </output>
      <button
        type="button"
        className="button primary"
        disabled={shown === parameter.value}
        onClick={() => void apply()}
      >
        Apply
      </button>
    </div>
  )
}

export function SweepOutput({
  series,
  parameter,
  children,
}: {
  series: SweepSeries
  parameter: Parameter | undefined
  children: ReactNode
}) {
  const [model, palette] = [useModel(), usePalette()]
  const [form, setForm] = useState<'chart' | 'table'>('chart')
  const [preview, setPreview] = useState<{ name: string; value: number | undefined }>()
  const now = parameter?.name === series.parameter.name ? parameter : undefined
  const previewed =
    preview?.name === now?.name
      ? series.points.find(({ value }) => value === preview?.value)?.value
      : undefined
  const marked = previewed ?? now?.value
  const charts = useMemo(
    () =>
      sweepCharts(
        model,
        series,
        (model.goals ?? []).flatMap((goal) => conditionOf(model, goal) ?? []),
        marked,
        palette,
      ),
    [model, series, marked, palette],
  )
  const table = useMemo(() => form === 'table' && sweepTable(series, model), [form, series, model])
  return (
    <div className="sweep-output">
      <div className="form-row">
        {now && (
          <Scrubber
            parameter={now}
            series={series}
            previewed={previewed}
            onPreview={(value) => setPreview({ name: now.name, value })}
          />
        )}
        <Segments
          label="Show as"
          value={form}
          options={[
            ['chart', 'Chart'],
            ['table', 'Table'],
          ]}
          onChange={setForm}
        />
      </div>
      {children}
      {table ? (
        <div className="scrolling">
          <DataTable table={table} display={model} />
        </div>
      ) : (
        <ChartRow charts={charts} />
      )}
    </div>
  )
}
