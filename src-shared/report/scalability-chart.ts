// A load test's measurements, with the fitted curve and its peak.
import { displayUnit, plural } from '../base/display.js'
import { throughputAt, type ScalabilityFit } from '../estimation/scalability.js'
import { axis, line, lineChart, type ChartSpec, type Palette } from './charts.js'
import { scalabilityInWords } from './scalability.js'

const CURVE_POINTS = 80
const MAX_DOTS = 400
/** A peak more than this many times past the test would squeeze the measurements into a corner. */
const MAX_REACH = 3

export function scalabilityChart(fit: ScalabilityFit, palette: Palette): ChartSpec {
  const { scalability, points } = fit
  const tested = points[points.length - 1].users
  const peak =
    scalability.peakUsers !== null && scalability.peakUsers <= MAX_REACH * tested
      ? [scalability.peakUsers]
      : []
  const end = 1.2 * Math.max(tested, ...peak)
  const highest = points.reduce((most, { throughput }) => Math.max(most, throughput), 0)
  const top = 1.12 * Math.max(highest, throughputAt(scalability, peak.at(0) ?? end))
  const [unit, scale] = displayUnit(top / 2, 'rate')
  const onCurve = (users: number) => ({ x: users, y: scale * throughputAt(scalability, users) })
  const curve = (from: number, to: number) =>
    Array.from({ length: CURVE_POINTS + 1 }, (_, at) => onCurve(from + ((to - from) * at) / CURVE_POINTS))
  const stride = Math.ceil(points.length / MAX_DOTS)
  const dots = points
    .filter((_, at) => at % stride === 0)
    .map(({ users, throughput }) => ({ x: users, y: scale * throughput }))
  const datasets = [
    line('Measured', dots, palette('ink'), {
      showLine: false,
      pointRadius: dots.length > 30 ? 2 : 3,
      pointStyle: 'circle',
      borderWidth: 0,
    }),
    line('Fitted', curve(1, tested), palette('accent')),
    // Beyond the test, the curve is only the law's word.
    line('', curve(tested, end), palette('accent'), { borderWidth: 0.75 }),
    ...peak.map((users) =>
      line(
        `Peak, ${plural(Math.round(users), 'user')}`,
        [{ x: users, y: 0 }, onCurve(users)],
        palette('warning-fill'),
        { borderWidth: 1.5 },
      ),
    ),
  ]
  return {
    title: 'Throughput against users',
    description: `${scalabilityInWords(fit)}.`,
    config: lineChart(
      datasets,
      axis(palette, 'Users', end),
      axis(palette, `jobs${unit}`, top * scale),
      palette,
    ),
  }
}
