// Puts a steady answer into the model. It never overwrites a schedule unasked.
import { deepEqual } from 'fast-equals'
import { formatNumber, plural } from '../../src-shared/base/display.js'
import { findNode, quoted } from '../../src-shared/model/lookup.js'
import type { Model, ModelNode } from '../../src-shared/model/schema.js'
import { hasTimeline, scheduleOf } from '../../src-shared/model/timeline.js'
import { currentModel, edit } from '../state/document.js'
import { ask } from '../state/messages.js'
import { useTimeline } from '../state/timeline.js'
import { showTimeline } from '../state/view.js'

function changeInWords(node: ModelNode, changed: ModelNode): string {
  const [before, after] = [scheduleOf(node) ?? [], scheduleOf(changed) ?? []]
  const [least, most] = [Math.min(...before), Math.max(...before)]
  const steps = plural(before.length, 'step')
  if (changed.kind === 'queue')
    return `${quoted(node)} has ${least < most ? `${least} to ` : ''}${plural(most, 'server')} over ${steps}. It would have ${changed.servers ?? 1} throughout.`
  const how = most > 0 ? `multiplied by ${formatNumber(Math.max(...after) / most)}` : 'replaced'
  return `${quoted(node)} has a rate for each of ${steps}. Every one would be ${how}.`
}

/** Gives whether the answer was applied. */
export async function applyAnswer(change: (model: Model) => Model): Promise<boolean> {
  const model = currentModel()
  const applied = change(model)
  const overwritten = (hasTimeline(model) ? model.nodes.filter(scheduleOf) : []).flatMap((node) => {
    const changed = findNode(applied, node.id)
    return changed && !deepEqual(scheduleOf(node), scheduleOf(changed)) ? { node, changed } : []
  })
  if (overwritten.length) {
    const queue = overwritten.find(({ node }) => node.kind === 'queue')?.node
    const answers = queue ? ['Staff each step', 'Replace it', 'Cancel'] : ['Change them', 'Cancel']
    const chosen = await ask(
      queue ? 'Replace the staffing with one number?' : 'Change the arrivals in every step?',
      [
        ...overwritten.map(({ node, changed }) => changeInWords(node, changed)),
        'The answer is for a steady state, and was not checked over the timeline.',
      ],
      answers,
    )
    if (queue && chosen === 0) {
      useTimeline.setState({ station: queue.id })
      showTimeline('staffing')
    }
    if (chosen !== answers.length - 2) return false
  }
  edit(change)
  return true
}
