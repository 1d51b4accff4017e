// A timeline that repeats goes on for ever, so sooner or later a retry storm will start in it. That storm outlasts the
// rounds if it would last at their mean load and staffing. A timeline that ends holds its storms in its own runs.
import type { Deadline } from '../../base/deadline.js'
import type { Problem } from '../../base/problems.js'
import { meanOf } from '../../base/sums.js'
import { timeoutOf } from '../../model/lookup.js'
import type { Model, QueueNode } from '../../model/schema.js'
import { flattened } from '../../model/timeline.js'
import { networkOf } from '../../network/network.js'
import { stormIn, withStormWarning, type Storm } from '../../simulation/storm.js'

/** Of the time that is left. */
const SHARE = 0.4

/** A mean number of servers is rounded up, and they are slowed to make up for it. */
function atMeanLoad(model: Model): Model {
  const meanServers = ({ staffing = [] }: QueueNode) => meanOf(staffing) || 1
  const nodes = model.nodes.map((node) =>
    node.kind === 'queue' && node.staffing
      ? { ...node, speed: ((node.speed ?? 1) * meanServers(node)) / Math.ceil(meanServers(node)) }
      : node,
  )
  return flattened(
    { ...model, nodes },
    ({ rates = [] }) => meanOf(rates),
    (queue) => Math.ceil(meanServers(queue)),
  )
}

/** `warnings` are the model's, and come back with what was found in place of what its busiest step suggests. */
export function stormOverTime(
  model: Model,
  warnings: Problem[],
  deadline: Deadline,
): { storm?: Storm; warnings: Problem[] } {
  if (!model.timeline?.repeats || !model.classes.some((each) => timeoutOf(each)?.retries)) return { warnings }
  const network = networkOf(atMeanLoad(model))
  const storm = stormIn(network, Date.now() + 1000 * deadline.left(SHARE))
  return { storm, warnings: withStormWarning(network, storm, warnings) }
}
