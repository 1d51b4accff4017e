// Where JMVA reports other figures than Sojourn for the same model, whichever way the file travels.
import { formatNumber } from '../../base/display.js'
import type { Problem } from '../../base/problems.js'
import { quoted } from '../../model/lookup.js'
import type { Model } from '../../model/schema.js'

/** Stands for the reference station of an open class that is counted as it arrives. */
export const ARRIVALS = 'Arrival Process'

interface Named {
  id: string
  name?: string
}

export const isOnce = (visits: number) => Math.abs(visits - 1) < 1e-9

export function referenceWarning(jobClass: Named, station: Named, visits: number): Problem[] {
  if (isOnce(visits)) return []
  const count = formatNumber(visits)
  return [
    {
      message: `JMVA reports the throughput of the class ${quoted(jobClass)} at its reference station, ${quoted(station)}, where its visit count is ${count}. That figure is ${count} times Sojourn’s, which counts whole jobs.`,
      node: station.id,
    },
  ]
}

export function approximationsOf({ classes, nodes }: Model): Problem[] {
  if (!classes.some(({ kind }) => kind === 'closed')) return []
  return nodes
    .filter((node) => node.kind === 'queue' && (node.servers ?? 1) > 1)
    .map((node) => ({
      message: `${quoted(node)} has several servers, which JMVA only approximates in a closed or mixed model, so its figures are not Sojourn’s.`,
      node: node.id,
    }))
}
