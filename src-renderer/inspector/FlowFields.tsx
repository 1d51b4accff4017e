// The settings of nodes that take no time: batches at a source, the quorum of a join, and class switching at a router.
import { formatForEditing } from '../../src-shared/base/display.js'
import { setSwitch } from '../../src-shared/model/edits/classes.js'
import { nameOf, own } from '../../src-shared/model/lookup.js'
import * as ranges from '../../src-shared/model/ranges.js'
import type { JoinNode, RouterNode, SourceNode } from '../../src-shared/model/schema.js'
import { QuantityField, TextField } from '../controls/Fields.js'
import { readQuantity } from '../controls/quantity.js'
import { edit, useModel } from '../state/document.js'
import { useShownClass } from '../state/view.js'
import { Section, setter } from './parts.js'

export function BatchField({ node }: { node: SourceNode }) {
  const { batch } = node
  const commit = (typed: string) => {
    const items = typed.split(/[\s,;]+/).filter(Boolean)
    if (items.length > 1)
      return setter(node)({ batch: items.map((item) => readQuantity(item, 'fraction', ranges.probability)) })
    const size = items.length ? readQuantity(items[0], 'count', ranges.batchSize) : 1
    setter(node)({ batch: size === 1 ? undefined : size })
  }
  return (
    <TextField
      label="Batch size"
      hint="The jobs in one arrival: a number, or the probabilities of 1, 2, …, such as 50%, 30%, 20%."
      value={
        Array.isArray(batch)
          ? batch.map((share) => formatForEditing(share, 'fraction')).join(', ')
          : String(batch ?? '')
      }
      placeholder="1"
      onCommit={commit}
    />
  )
}

export function QuorumField({ node }: { node: JoinNode }) {
  return (
    <QuantityField
      label="Waits for"
      hint="The job goes on once this many of its tasks have come. Late ones still use their stations."
      kind="count"
      range={ranges.capacity}
      value={node.waitFor}
      placeholder="All tasks"
      onCommit={(waitFor) => setter(node)({ waitFor })}
    />
  )
}

export function SwitchFields({ node }: { node: RouterNode }) {
  const { classes } = useModel()
  const from = useShownClass()
  const others = classes.filter(({ id, kind }) => id !== from?.id && kind === from?.kind)
  if (!from || !others.length) return null
  return (
    <Section title={`${nameOf(from)} changes class`}>
      {others.map((to) => (
        <QuantityField
          key={to.id}
          label={`Becomes ${nameOf(to)}`}
          hint="The probability that a job leaves as this class. The rest keep theirs."
          kind="fraction"
          range={ranges.probability}
          value={own(own(node.switch, from.id), to.id)}
          placeholder="Never"
          onCommit={(share = 0) => edit((model) => setSwitch(model, node, from.id, to.id, share))}
        />
      ))}
    </Section>
  )
}
