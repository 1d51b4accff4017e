// What the kinds of node have in common. Code that chooses among kinds uses a switch or a record, so that a new kind
// does not compile until it is handled.
import type { ModelNode, NodeKind, QueueNode, SourceNode } from './schema.js'

export const isSource = (node: ModelNode | undefined): node is SourceNode => node?.kind === 'source'
export const isQueue = (node: ModelNode | undefined): node is QueueNode => node?.kind === 'queue'

/** Where on a job's way each kind lies. */
const PLACES: Record<NodeKind, 'start' | 'between' | 'end'> = {
  source: 'start',
  queue: 'between',
  delay: 'between',
  router: 'between',
  fork: 'between',
  join: 'between',
  sink: 'end',
}

export const canBeEntered = (kind: NodeKind) => PLACES[kind] !== 'start'
export const canBeLeft = (kind: NodeKind) => PLACES[kind] !== 'end'
export const canBePassed = (kind: NodeKind) => PLACES[kind] === 'between'
