// The chance of n jobs, and of being done within t.
import type { ChartConfiguration } from 'chart.js'
import { displayUnit, formatNumber, formatQuantity, type DisplayOptions } from '../base/display.js'
import { sumOf } from '../base/sums.js'
import type { TimeCurve } from '../evaluation/time-curve.js'
import { PERCENTILES } from '../results/figures.js'
import { probabilitiesOf, type Occupancy } from '../solver/birth-death.js'
import { onsetsOf } from '../solver/distributions/kinds.js'
import {
  probabilityWithin,
  quantileOf,
  type TimeDistribution,
} from '../solver/distributions/time-distribution.js'
import { axis, line, lineChart, type ChartSpec, type Palette } from './charts.js'

const MAX_BARS = 48
/** The share of the time that the bars may leave out at either end. */
const FRINGE = 0.001

export function jobsChart(occupancy: Occupancy, palette: Palette): ChartSpec {
  const chances = probabilitiesOf(occupancy)
  let [first, last] = [0, chances.length - 1]
  for (let below = chances[0]; below < FRINGE && first < last;) below += chances[++first]
  for (let above = chances[last]; above < FRINGE && last > first;) above += chances[--last]
  if (first < 10) first = 0
  if (chances.length <= MAX_BARS && !occupancy.tailRatio && !occupancy.unlisted)
    last = chances.findLastIndex((chance) => chance > 1e-6)
  const width = Math.ceil((last - first + 1) / MAX_BARS)
  const starts = Array.from({ length: Math.ceil((last - first + 1) / width) }, (_, at) => first + at * width)
  const heights = starts.map((start) => 100 * sumOf(chances.slice(start, start + width)))
  const { ticks, title, border } = axis(
    palette,
    width > 1 ? `Jobs present, in steps of ${formatNumber(width)}` : 'Jobs present',
  )
  const config: ChartConfiguration<'bar'> = {
    type: 'bar',
    data: {
      labels: starts.map((start) => formatNumber(start)),
      datasets: [
        {
          data: heights,
          backgroundColor: palette('accent-fill'),
          categoryPercentage: 0.95,
          maxBarThickness: 40,
        },
      ],
    },
    options: {
      layout: { padding: { top: 6, right: 10 } },
      scales: {
        x: { ticks: { ...ticks, maxTicksLimit: 12 }, title, border, grid: { display: false } },
        y: axis(palette, 'Share of the time (%)'),
      },
      plugins: {
        legend: { display: false },
        tooltip: {
          displayColors: false,
          callbacks: { label: ({ parsed }) => `${formatNumber(parsed.y ?? 0)}%` },
        },
      },
    },
  }
  const likeliest = starts[heights.indexOf(Math.max(...heights))]
  return {
    title: 'Chance of n jobs',
    description: `The likeliest number is ${likeliest}.`,
    config,
  }
}

const POINTS = 80

export function timeCurveOf(distribution: TimeDistribution): TimeCurve {
  const marks = Object.values(PERCENTILES).map((chance) => ({
    time: quantileOf(distribution, chance),
    chance,
  }))
  const end = 1.25 * marks[marks.length - 1].time || 1
  const onsets = [...new Set(onsetsOf(distribution))].filter((time) => time > 0 && time < end)
  const jump = onsets.slice(0, POINTS).flatMap((time) => [time * (1 - 1e-9), time])
  const times = [...Array.from({ length: POINTS + 1 }, (_, at) => end * (at / POINTS) ** 1.5), ...jump].sort(
    (a, b) => a - b,
  )
  return { points: times.map((time) => ({ time, chance: probabilityWithin(distribution, time) })), marks }
}

export function timeChart(
  { points, marks }: TimeCurve,
  display: DisplayOptions,
  palette: Palette,
): ChartSpec {
  const end = points[points.length - 1].time
  const [unit, scale] = displayUnit(end / 2, 'time', display.timeUnit)
  const series = (list: TimeCurve['points']) =>
    list.map(({ time, chance }) => ({ x: time * scale, y: 100 * chance }))
  const datasets = [
    line('p50, p90, p95, p99', series(marks), palette('ink'), {
      showLine: false,
      pointRadius: 3,
      pointStyle: 'circle',
      borderWidth: 1,
      clip: false,
    }),
    line('', series(points), palette('accent')),
  ]
  return {
    title: 'Chance of being done within t',
    description: marks
      .map(({ time, chance }) => `${100 * chance}% within ${formatQuantity(time, 'time', display)}`)
      .join(', '),
    config: lineChart(
      datasets,
      axis(palette, `Response time (${unit})`, end * scale),
      axis(palette, 'Done (%)', 100),
      palette,
    ),
  }
}
