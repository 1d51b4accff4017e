import { useMemo } from 'react'
import type { Solved } from '../../src-shared/evaluation/analysis.js'
import type { Model } from '../../src-shared/model/schema.js'
import { chartsOf } from '../../src-shared/report/charts.js'
import { ChartView, usePalette } from './ChartView.js'

export default function Charts({ model, analysis: { result, curve } }: { model: Model; analysis: Solved }) {
  const palette = usePalette()
  const charts = useMemo(() => chartsOf(model, result, curve, palette), [model, result, curve, palette])
  return (
    <div className="charts">
      {charts.map((spec) => (
        <ChartView key={spec.title} spec={spec} />
      ))}
    </div>
  )
}
