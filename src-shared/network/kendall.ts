// Kendall's notation: arrivals / service / servers, then the capacity and the order where they are not the usual.
import { isSource } from '../model/kinds.js'
import { batchMoments, capacityOf, serviceOf } from '../model/lookup.js'
import type { Model, ModelNode, QueueNode, Shape, StationNode } from '../model/schema.js'
import { FEATURES } from './features.js'
import { isExponential } from './moments.js'
import { declaredByNode } from './schema-keys.js'

function letterOf(shape: Shape = {}): string {
  if (isExponential(shape)) return 'M'
  const { distribution, phases, phaseMeans } = shape
  if (distribution === 'deterministic') return 'D'
  if (distribution === 'erlang') return `E${phases ?? 'k'}`
  if (distribution === 'coxian') return `C${phaseMeans?.length ?? 'k'}`
  return distribution === 'hyperexponential' ? 'H2' : 'G'
}

function serviceLetter({ classes }: Model, node: StationNode): string {
  const services = node.serviceByClass
    ? classes.flatMap(({ id }) => serviceOf(node, id) ?? [])
    : [node.service]
  const letter = letterOf(services[0])
  const isOrdered = node.kind === 'queue' && node.discipline !== 'ps'
  const isAlike = services.every(
    (each) => letterOf(each) === letter && (!isOrdered || each?.mean === services[0]?.mean),
  )
  return isAlike ? letter : 'G'
}

/** Whether what leaves the node is not Poisson, even if what enters it is. */
function disturbs(model: Model, node: ModelNode): boolean {
  return declaredByNode(node, model).some((feature) => FEATURES[feature].violates)
}

function arrivalLettersOf(model: Model): Map<string, string> {
  const onward = new Map<string, string[]>(model.nodes.map(({ id }) => [id, []]))
  const feederCount = new Map<string, number>()
  for (const { from, to } of model.routes) {
    onward.get(from)?.push(to)
    feederCount.set(to, (feederCount.get(to) ?? 0) + 1)
  }
  for (const { id, visits } of model.classes) {
    const visited = Object.keys(visits ?? {}).filter((station) => visits?.[station])
    for (const node of model.nodes)
      if (isSource(node) && node.class === id) onward.get(node.id)?.push(...visited)
  }
  const letters = new Map<string, string>()
  for (const node of model.nodes)
    if (disturbs(model, node)) for (const to of onward.get(node.id) ?? []) letters.set(to, 'G')
  for (const id of letters.keys()) for (const to of onward.get(id) ?? []) letters.set(to, 'G')
  for (const node of model.nodes) {
    const [only, ...others] = onward.get(node.id) ?? []
    if (isSource(node) && !others.length && feederCount.get(only) === 1)
      letters.set(only, letterOf(node.interarrival) + (batchMoments(node)[0] > 1 ? '[X]' : ''))
  }
  return letters
}

const arrivalLetters = new WeakMap<Model, Map<string, string>>()

export function kendallName(model: Model, node: StationNode): string {
  const letters = arrivalLetters.get(model) ?? arrivalLettersOf(model)
  arrivalLetters.set(model, letters)
  const start = `${letters.get(node.id) ?? 'M'}/${serviceLetter(model, node)}`
  switch (node.kind) {
    case 'delay':
      return `${start}/∞`
    case 'queue':
      return start + queueLetters(node)
  }
}

/** What follows the letter of the service. */
function queueLetters(node: QueueNode): string {
  const { servers = 1, discipline = 'fcfs', speedups, patience, patienceByClass = {} } = node
  const capacity = capacityOf(node)
  const patiences = [...(patience ? [patience] : []), ...Object.values(patienceByClass)]
  const reneging = patiences.length ? `+${patiences.length > 1 ? 'G' : letterOf(patiences[0])}` : ''
  const order = { fcfs: '', lcfs: '-LCFS', random: '-SIRO', ps: '-PS' }[discipline]
  return `${speedups ? '(n)' : ''}/${servers}${capacity === undefined ? '' : `/${capacity}`}${reneging}${order}`
}
