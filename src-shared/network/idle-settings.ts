// Settings that are sound, but change nothing in this model. Whoever made them expects otherwise.
import type { Problem } from '../base/problems.js'
import { shortList } from '../base/suggestions.js'
import { quoted, sourcesOf, timeoutOf } from '../model/lookup.js'
import { uses } from './features.js'
import type { Network } from './network.js'

export function idleSettingWarnings(network: Network): Problem[] {
  const { model, stations, regions, features } = network
  const warnings: Problem[] = []
  for (const { node, id } of stations) {
    const isHeeded = () => features.some((use) => use.feature === 'priorities' && use.node === id)
    if (node.kind === 'queue' && node.priorities && !isHeeded())
      warnings.push({
        message: `${quoted(node)} serves by priority, but all the jobs there have the same one. Give a class a priority.`,
        node: id,
      })
  }
  const hasRanks = new Set(model.classes.map(({ priority = 0 }) => priority)).size > 1
  if (hasRanks && !uses(network, 'priorities') && !regions.length && !warnings.length)
    warnings.push({
      message: 'The classes’ priorities have no effect until a queue is set to serve by priority.',
    })
  for (const jobClass of model.classes)
    if (timeoutOf(jobClass) && !sourcesOf(model, jobClass.id).length)
      warnings.push({
        message: `The time-out of ${quoted(jobClass)} has no effect: a job keeps that of the class that it arrives as.`,
      })
  const measured = stations.flatMap(({ node }) =>
    node.kind === 'delay' && node.measured ? quoted(node) : [],
  )
  if (measured.length)
    warnings.push({
      message: `The measured time of ${shortList(measured, 3)} stays the same at any load, so the model cannot yet predict saturation there. Give ${measured.length > 1 ? 'each' : 'it'} its servers.`,
    })
  return warnings
}
