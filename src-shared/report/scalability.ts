// A load test's fitted curve, in a sentence. Its chart is in `scalability-chart.ts`.
import { formatQuantity, plural } from '../base/display.js'
import type { ScalabilityFit } from '../estimation/scalability.js'

export function scalabilityInWords({ scalability, points }: ScalabilityFit): string {
  const { usable, peakUsers, peakThroughput, limitThroughput } = scalability
  if (!usable) return 'The fit is too poor to use'
  if (peakUsers === null)
    return limitThroughput === null
      ? 'Throughput shows no limit yet'
      : `Throughput levels off towards ${formatQuantity(limitThroughput, 'rate')}`
  const verb = peakUsers > points[points.length - 1].users ? 'would peak' : 'peaks'
  return `Throughput ${verb} at ${formatQuantity(peakThroughput, 'rate')} with ${plural(Math.round(peakUsers), 'user')}`
}
