import { Chart } from 'chart.js'
import { useEffect, useMemo, useRef } from 'react'
import type { ChartSpec, Palette } from '../../src-shared/report/charts.js'
import { useTheme } from '../state/theme.js'

/** A canvas cannot read CSS variables, so a chart is redrawn when the theme changes. */
export function usePalette(): Palette {
  const theme = useTheme((state) => state.isDark)
  return useMemo(() => {
    const style = getComputedStyle(document.documentElement)
    return Object.assign((name: string) => style.getPropertyValue(`--${name}`).trim(), { theme })
  }, [theme])
}

export function ChartView({ spec: { title, description, config } }: { spec: ChartSpec }) {
  const canvas = useRef<HTMLCanvasElement>(null)
  useEffect(() => {
    if (!canvas.current) return
    const options = { ...config.options, maintainAspectRatio: false }
    const chart = new Chart(canvas.current, { ...config, options })
    return () => chart.destroy()
  }, [config])
  return (
    <figure className="chart">
      <figcaption>{title}</figcaption>
      <div>
        <canvas ref={canvas} role="img" aria-label={`${title}. ${description}`} />
      </div>
    </figure>
  )
}

export function ChartRow({ charts }: { charts: ChartSpec[] }) {
  return (
    <div className="chart-row">
      {charts.map((spec) => (
        <ChartView key={spec.title} spec={spec} />
      ))}
    </div>
  )
}
