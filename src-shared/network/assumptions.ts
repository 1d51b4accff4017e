// The assumptions under which a network is separable (Denning and Buzen), and the nodes that violate them.
import type { Problem } from '../base/problems.js'
import { quoted } from '../model/lookup.js'
import { FEATURES } from './features.js'
import type { Network } from './network.js'

export const ASSUMPTIONS = {
  flowBalance: { name: 'Flow balance', meaning: 'Every job that arrives at a station also completes there.' },
  oneStep: { name: 'One-step behaviour', meaning: 'Jobs move one at a time.' },
  routing: {
    name: 'Routing homogeneity',
    meaning: 'Where a job goes depends on neither the queues nor the jobs before it.',
  },
  device: {
    name: 'Device homogeneity',
    meaning: 'A station’s rate does not depend on any other station’s queue.',
  },
  service: {
    name: 'Service-time homogeneity',
    meaning: 'A queue’s rate depends on nothing but the jobs present.',
  },
  arrivals: {
    name: 'Homogeneous arrivals',
    meaning: 'Arrivals do not depend on the queues or on the last arrival.',
  },
}

export type Assumption = keyof typeof ASSUMPTIONS

export interface Violation extends Problem {
  assumption: Assumption
}

export function violationsOf({ features, model }: Network, among = features): Violation[] {
  return among.flatMap(({ feature, node, nodeIndex, message }) => {
    const { violates, alsoViolates } = FEATURES[feature]
    if (!violates) return []
    const violation = { assumption: violates, node, message }
    if (!alsoViolates) return [violation]
    const [assumption, words] = alsoViolates
    return [violation, { assumption, node, message: `${quoted(model.nodes[nodeIndex])} ${words}` }]
  })
}
