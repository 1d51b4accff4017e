// What a JSIMgraph file cannot hold of a model, or JMT treats otherwise.
import type { Problem } from '../../base/problems.js'
import { durationsOf, patienceOf, quoted } from '../../model/lookup.js'
import type { Model } from '../../model/schema.js'
import { FEATURES, type Feature } from '../../network/features.js'
import { featuresLost } from '../../network/schema-keys.js'
import { commonLosses } from './write-jmva.js'

const LOST: Feature[] = ['speedups', 'batches', 'timeout']
const HELD = (Object.keys(FEATURES) as Feature[]).filter((feature) => !LOST.includes(feature))

/** Where JSIM has the feature, but not all that Sojourn does with it. */
function differencesOf({ nodes, routes, regions = [], classes }: Model): Problem[] {
  const differs = (node: string, cause: string) => ({
    message: `${cause}, so the results will differ.`,
    node,
  })
  const hasRanks = new Set(classes.map(({ priority = 0 }) => priority)).size > 1
  return [
    ...nodes.flatMap((node) => [
      ...(routes.some(({ from, background }) => background && from === node.id)
        ? [differs(node.id, `JMT has no background work. That of ${quoted(node)} was left out`)]
        : []),
      ...(durationsOf(node).some(({ values }) => values)
        ? [differs(node.id, `The measured times of ${quoted(node)} became a gamma distribution`)]
        : []),
      ...(node.kind === 'queue' && node.priorities === 'preemptive'
        ? [
            {
              message: `The pre-emptive priorities of ${quoted(node)} crash JMT 1.2.1, which lacks FCFSPRStrategyPriority. Use a later version.`,
              node: node.id,
            },
          ]
        : []),
      ...(node.kind === 'queue' && node.priorities === 'preemptive' && (node.discipline ?? 'fcfs') !== 'fcfs'
        ? [differs(node.id, `In JMT, ${quoted(node)} serves each priority in order of arrival`)]
        : []),
      ...(node.kind === 'queue' && classes.some(({ id, kind }) => kind === 'closed' && patienceOf(node, id))
        ? [
            differs(
              node.id,
              `JMT does not send a closed job that abandons ${quoted(node)} back to its reference`,
            ),
          ]
        : []),
    ]),
    ...regions.flatMap((region) => {
      const isNested = regions.some(
        (other) => other !== region && region.nodes.every((id) => other.nodes.includes(id)),
      )
      const holdsFork = nodes.some(({ id, kind }) => kind === 'fork' && region.nodes.includes(id))
      const what = isNested
        ? 'lies within another'
        : holdsFork
          ? 'holds a fork'
          : hasRanks && 'heeds priorities'
      return what
        ? differs(region.id, `The region ${quoted(region)} ${what}, which JMT may treat otherwise`)
        : []
    }),
  ]
}

export function jsimLosses(model: Model): Problem[] {
  return [...featuresLost(model, HELD, 'the JSIM file'), ...differencesOf(model), ...commonLosses(model)]
}
