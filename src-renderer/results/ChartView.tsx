import { Chart, type Plugin } from 'chart.js'
import { useEffect, useMemo, useRef, type MouseEvent } from 'react'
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

interface ChartViewProps {
  spec: ChartSpec
  /** A value of the horizontal axis to mark. */
  cursor?: number
  onPick?: (value: number) => void
}

export function ChartView({ spec: { title, description, config }, cursor, onPick }: ChartViewProps) {
  const canvas = useRef<HTMLCanvasElement>(null)
  const marked = useRef(cursor)
  useEffect(() => {
    if (!canvas.current) return
    const options = { ...config.options, maintainAspectRatio: false }
    const mark: Plugin = {
      id: 'cursor',
      afterDatasetsDraw({ ctx, canvas: element, scales: { x }, chartArea: { top, height } }) {
        if (marked.current === undefined) return
        ctx.fillStyle = getComputedStyle(element).getPropertyValue('--ink-soft')
        ctx.fillRect(Math.round(x.getPixelForValue(marked.current)), top, 1, height)
      },
    }
    const chart = new Chart(canvas.current, {
      ...config,
      options,
      plugins: [...(config.plugins ?? []), mark],
    })
    return () => chart.destroy()
  }, [config])
  useEffect(() => {
    if (marked.current === cursor || !canvas.current) return
    marked.current = cursor
    Chart.getChart(canvas.current)?.draw()
  }, [cursor])
  const pick = ({ currentTarget, nativeEvent }: MouseEvent<HTMLCanvasElement>) => {
    const value = Chart.getChart(currentTarget)?.scales.x.getValueForPixel(nativeEvent.offsetX)
    if (value !== undefined) onPick?.(value)
  }
  return (
    <figure className="chart">
      <figcaption>{title}</figcaption>
      <div>
        <canvas ref={canvas} role="img" aria-label={`${title}. ${description}`} onClick={onPick && pick} />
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
