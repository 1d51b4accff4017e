// What a station of a JSIM model does with a job that finds it full.
import type { QueueNode } from '../../model/schema.js'
import type { XmlNode } from '../xml.js'
import { blockingDifferences, feedersInWords, isNeverBlocked } from './feeders.js'
import type { JsimClass, Notes } from './jsim-classes.js'
import { sectionNamed } from './jsim-routing.js'
import { entryOf, numberNamed, partNamed, valueOf } from './parameters.js'

interface Buffer extends Pick<QueueNode, 'capacity' | 'whenFull'> {
  /** The most jobs that can be in service, even where any number can wait. */
  limit?: number
}

const [DROP, BLOCK, WAIT] = ['drop', 'BAS blocking', 'waiting queue']

/** As the file states it; Infinity if there is none. */
export function capacityOf(node: XmlNode): number {
  const queue = sectionNamed(node, 'Queue')
  const size = queue && partNamed(queue, 'size') ? numberNamed(queue, 'size') : -1
  return size < 0 ? Infinity : size
}

export function readBuffer(
  node: XmlNode,
  queue: XmlNode,
  visitors: JsimClass[],
  { lack, warn }: Notes,
): Buffer {
  const capacity = capacityOf(node)
  if (capacity === Infinity) return {}
  const finite = { capacity, limit: capacity }
  const arrivals = visitors.map(({ name, population, feeders }) => ({
    rule: valueOf(entryOf(partNamed(queue, 'dropStrategies'), name)) ?? DROP,
    isOpen: population === Infinity,
    ...feeders(node.need('name')),
  }))
  const withRule = (rule: string) => arrivals.filter((each) => each.rule === rule)
  const [dropped, blocked, waiting] = [DROP, BLOCK, WAIT].map(withRule)
  const feeders = blocked.flatMap(({ direct }) => direct)

  const isUnlimited =
    blocked.length + waiting.length === arrivals.length &&
    waiting.length + feeders.length > 0 &&
    feeders.every(isNeverBlocked)
  const canFill = capacity < visitors.reduce((jobs, { population }) => jobs + population, 0)
  if (!canFill && !(isUnlimited && waiting.length)) return finite
  if (isUnlimited) {
    const cause = feeders.length ? `JMT never blocks ${feedersInWords(feeders)}` : `its rule is "${WAIT}"`
    warn(
      `its capacity of ${capacity} was left out, because ${cause}: the jobs that find it full wait without limit. Sojourn counts them in this queue.`,
    )
    return { limit: capacity }
  }

  for (const { rule } of arrivals)
    if (![DROP, BLOCK, WAIT].includes(rule)) lack(`the rule "${rule}" for a full buffer`)
  if (dropped.some(({ isOpen }) => !isOpen)) lack('dropping the jobs of a closed class')
  // Sojourn always blocks a closed class, and always drops what comes from a source.
  const blocksOpen = blocked.some(({ isOpen }) => isOpen)
  if (waiting.length || (blocksOpen && dropped.some(({ isOpen, areSources }) => isOpen && !areSources)))
    lack('a rule for a full buffer that differs by class')
  for (const difference of blockingDifferences(feeders))
    warn(`when it is full, ${difference}, so the results will differ.`)
  return dropped.length && !blocksOpen ? finite : { ...finite, whenFull: 'block' }
}
