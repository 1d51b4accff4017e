// A class given by visits has no routes to draw. A frame around its stations stands for them.
import { el, type Element } from '../base/markup.js'
import { own } from '../model/lookup.js'
import type { JobClass, Model, ModelNode } from '../model/schema.js'
import { boxOf, NODE_SIZES, union, type Box, type Placed } from './geometry.js'
import { arrowData, lineData } from './line-data.js'

const PADDING = 14
const CAPTION = 26

/** Jobs start at a source, or where they think. */
export const isStart = (node: ModelNode) => node.kind === 'source' || (node.kind === 'delay' && !!node.think)

export function visitFrame(
  model: Model,
  jobClass: JobClass | undefined,
  placed: Placed[],
): { box: Box; drawing: Element } | undefined {
  if (!jobClass?.visits) return undefined
  const isVisited = ({ id }: ModelNode) => !!own(jobClass.visits, id)
  const among = (test: (node: ModelNode) => boolean) => {
    const ids = new Set(model.nodes.filter(test).map(({ id }) => id))
    return placed.filter(({ id }) => ids.has(id))
  }
  const stations = among((node) => isVisited(node) && !isStart(node))
  if (!stations.length) return undefined
  const inner = union(stations.map(boxOf))
  const [x, y] = [inner.minX - PADDING, inner.minY - PADDING]
  const box = { minX: x, minY: y, maxX: inner.maxX + PADDING, maxY: inner.maxY + CAPTION }

  const starts = among((node) =>
    node.kind === 'source' ? node.class === jobClass.id : isStart(node) && isVisited(node),
  )
  const arrows = starts.map(({ kind, position }) => {
    const port = { x: position.x + NODE_SIZES[kind].port, y: position.y }
    if (port.x > x - 40) return undefined
    const [bend, entry] = [x - 24, Math.min(Math.max(port.y, y + CAPTION), box.maxY - CAPTION)]
    const turns =
      entry === port.y
        ? []
        : [
            { x: bend, y: port.y },
            { x: bend, y: entry },
          ]
    const points = [port, ...turns, { x, y: entry }]
    return [
      el('path', { class: 'route-line', d: lineData(points), 'stroke-width': 2 }),
      el('path', { class: 'route-arrow', d: arrowData(points) }),
    ]
  })
  const drawing = el(
    'g',
    { class: 'visit-frame' },
    el('rect', { x, y, width: box.maxX - x, height: box.maxY - y, rx: 14 }),
    el('text', { x: x + PADDING, y: box.maxY - 10 }, 'Visited in any order'),
    arrows,
  )
  return { box, drawing }
}
