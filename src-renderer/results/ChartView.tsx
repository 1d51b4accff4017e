import { Chart } from 'chart.js'
import { useEffect, useMemo, useRef, useSyncExternalStore } from 'react'
import type { ChartSpec, Palette } from '../../src-shared/report/charts.js'

const dark = matchMedia('(prefers-color-scheme: dark)')

function onThemeChange(listener: () => void): () => void {
  dark.addEventListener('change', listener)
  return () => dark.removeEventListener('change', listener)
}

/** A canvas cannot read CSS variables, so a chart is redrawn when the theme changes. */
export function usePalette(): Palette {
  const theme = useSyncExternalStore(onThemeChange, () => (dark.matches ? 'dark' : 'light'))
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
