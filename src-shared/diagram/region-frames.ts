// A region is a tinted frame around its nodes, with its name, slots and use.
import { formatQuantity, plural } from '../base/display.js'
import { el, type Element } from '../base/markup.js'
import { nameOf, own } from '../model/lookup.js'
import { outermostFirst } from '../model/regions.js'
import type { Model, Region } from '../model/schema.js'
import { regionTag } from '../results/figures.js'
import type { Result } from '../results/result.js'
import { boxAround, boxOf, overlap, union, type Box, type Placed } from './geometry.js'
import { textWidth, truncated } from './text.js'

const PADDING = 8
/** Around the nodes, for the routes that loop back. */
const LANE = 18
export const TITLE_HEIGHT = 26
const MAX_NAME_WIDTH = 180
const CORE = { width: 20, height: 20 }

export interface RegionFrame {
  id: string
  box: Box
  title: string
  drawing: Element
}

/** `live` is what is held and waited for just now, in Watch mode. */
function loadInWords(
  model: Model,
  region: Region,
  result?: Result,
  live?: { held: number; waiting: number },
): string {
  const slots = plural(region.limit ?? 0, 'slot')
  if (live) return `${live.held} of ${slots} · ${live.waiting} waiting`
  const { utilization, waitingTime, lossProbability } = own(result?.regions, region.id) ?? {}
  const display = { timeUnit: model.timeUnit, digits: 3 }
  const parts = [
    slots,
    utilization !== undefined && formatQuantity(utilization, 'fraction', display),
    waitingTime && `wait ${formatQuantity(waitingTime, 'time', display)}`,
    lossProbability && `${formatQuantity(lossProbability, 'fraction', display)} lost`,
  ]
  return parts.filter(Boolean).join(' · ')
}

/** Outermost first. */
export function regionFrames(
  model: Model,
  placed: Placed[],
  result?: Result,
  live?: ReadonlyMap<string, { held: number; waiting: number }>,
): RegionFrame[] {
  const frames: (RegionFrame & { nodes: string[] })[] = []
  for (const region of outermostFirst(model.regions).reverse()) {
    const { id, nodes } = region
    const members = placed.filter((node) => nodes.includes(node.id))
    if (!members.length) continue
    const inner = frames.filter((frame) => frame.nodes.every((each) => nodes.includes(each)))
    const { minX: left, minY: top, maxX: right, maxY: bottom } = union(members.map(boxOf))
    const withLanes = { minX: left - LANE, minY: top - LANE - PADDING, maxX: right + LANE, maxY: bottom }
    const held = union([withLanes, ...inner.map(({ box }) => box)])
    const tag = result && !live ? regionTag(id, result) : undefined
    const name = truncated(nameOf(region), 12, MAX_NAME_WIDTH)
    const use = [loadInWords(model, region, result, live?.get(id)), tag].filter(Boolean).join(' · ')
    const [minX, minY] = [held.minX - PADDING, held.minY - TITLE_HEIGHT]
    const width = Math.max(held.maxX + PADDING - minX, Math.ceil(textWidth(`${name}  ${use}`, 12)) + 24)
    const box = { minX, minY, maxX: minX + width, maxY: held.maxY + PADDING }
    // A node that lies in the frame without being in the region is cut out of its tint.
    const strangers = placed.filter(
      (node) => !nodes.includes(node.id) && overlap(boxAround(node.position, CORE), box),
    )
    const drawing = el(
      'g',
      { class: `region ${tag?.toLowerCase() ?? ''}` },
      el('rect', { x: minX, y: minY, width, height: box.maxY - minY, rx: 12 }),
      strangers.map(boxOf).map((hole) =>
        el('rect', {
          class: 'hole',
          x: hole.minX,
          y: hole.minY,
          width: hole.maxX - hole.minX,
          height: hole.maxY - hole.minY,
          rx: 8,
        }),
      ),
      el(
        'text',
        { x: minX + 10, y: minY + 17 },
        el('tspan', { class: 'name' }, name),
        el('tspan', { dx: 8 }, use),
      ),
    )
    frames.push({ id, box, title: `${nameOf(region)}, region`, drawing, nodes })
  }
  return frames.reverse()
}
