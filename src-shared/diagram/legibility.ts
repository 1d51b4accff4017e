// What to write on a drawing that is shown small. Text grows as the drawing shrinks, so that it can still be read, and
// what then has no room is left out: first the details, and last the names of the busiest stations.
import RBush from 'rbush'
import { canBePassed } from '../model/kinds.js'
import type { Position } from '../model/schema.js'
import type { Caption } from './captions.js'
import { boxAround, NODE_SIZES, type Box } from './geometry.js'
import { textWidth, truncated } from './text.js'

/** In pixels on the screen or the page. */
const LEAST = { name: 11, figures: 10, label: 10, type: 9 }
/** The sizes of a drawing in full. */
export const FULL = { name: 13, figures: 12, label: 11 }
/** In ems: a name is cut to the first of these that has room. */
const NAME_WIDTHS = [14, 9, 7, 4.5]
/** Figures are written below this zoom only for a bottleneck, and in full only within this width. */
const FIGURES = { zoom: 0.3, width: 190 }
/** Below this zoom, names may cover other nodes, and only so many are tried. */
const TINY = { zoom: 0.2, names: 150 }
/** Below these, no route has a label, and no station says its servers. */
const FOR_LABELS = 0.4
const FOR_TYPES = 0.6
const SYMBOL_HEIGHT = 52

export interface Line {
  text: string
  size: number
  /** Of its baseline, from the node's centre. */
  y: number
}

/** In place of a node's full caption. */
export interface Lettering {
  name?: Line
  figures?: Line
  type?: Line
}

export interface Legend {
  byNode: Map<string, Lettering>
  /** The keys of the routes whose labels have room, and how much larger those are. */
  labels: Set<string>
  labelScale: number
}

export interface Captioned {
  id: string
  position: Position
  caption: Caption
}

export const isShownInFull = (zoom: number) => zoom * FULL.name >= LEAST.name

const KIND_RANKS = { queue: 2, delay: 1, source: 1.5, sink: 0.5, router: 0, fork: 0, join: 0 }

const importanceOf = ({ caption: { kind, tone, utilization = 0 } }: Captioned) =>
  (tone === 'plain' ? 0 : 10) + KIND_RANKS[kind] + utilization / (1 + utilization)

/** Undefined where the drawing is large enough for its full captions. */
export function legendAt(
  zoom: number,
  nodes: Captioned[],
  labels: { key: string; text: string; position: Position }[],
): Legend | undefined {
  if (isShownInFull(zoom)) return undefined
  const taken = new RBush<Box>()
  const isTiny = zoom < TINY.zoom
  if (!isTiny)
    taken.load(
      nodes.map(({ position, caption }) =>
        boxAround(position, { width: 2 * NODE_SIZES[caption.kind].port, height: SYMBOL_HEIGHT }),
      ),
    )
  const claim = (box: Box) => !taken.collides(box) && !!taken.insert(box)
  const write = (
    { x, y }: Position,
    texts: string[],
    size: number,
    sides: number[],
    isForced = false,
  ): Line | undefined => {
    for (const text of texts)
      for (const side of sides) {
        const middle = side * (SYMBOL_HEIGHT / 2 + 0.6 * size + 1)
        const box = boxAround(
          { x, y: y + middle },
          { width: textWidth(text, size) + size / 3, height: 1.1 * size },
        )
        if (isForced) taken.insert(box)
        if (isForced || claim(box)) return { text, size, y: Math.round(middle + 0.35 * size) }
      }
    return undefined
  }
  const sizeOf = (part: keyof typeof FULL) => Math.ceil(10 * Math.max(FULL[part], LEAST[part] / zoom)) / 10

  const ranked = nodes
    .toSorted((a, b) => importanceOf(b) - importanceOf(a))
    .slice(0, isTiny ? TINY.names : undefined)
  const byNode = new Map<string, Lettering>()
  const letter = (some: Captioned[]) => {
    for (const { id, position, caption } of some) {
      const size = sizeOf('name')
      // A source or a sink lies at the edge, where a long name would be cut off.
      const isEnd = !canBePassed(caption.kind)
      const forms = NAME_WIDTHS.slice(isEnd ? 2 : 0).map((ems) => truncated(caption.name, size, ems * size))
      byNode.set(id, {
        name: write(
          position,
          [...new Set(forms)],
          size,
          [-1, 1],
          caption.tone !== 'plain' && byNode.size === 0,
        ),
      })
    }
  }
  const isNamed = ({ caption }: Captioned) => KIND_RANKS[caption.kind] > 0
  letter(ranked.filter(isNamed))
  const labelScale = sizeOf('label') / FULL.label
  const shown = labels.filter(
    ({ text, position }) =>
      zoom >= FOR_LABELS &&
      claim(
        boxAround(position, {
          width: labelScale * (textWidth(text, FULL.label) + 4),
          height: labelScale * (FULL.label + 3),
        }),
      ),
  )
  for (const {
    id,
    position,
    caption: { kind, figures, tone },
  } of ranked) {
    if (!figures || !byNode.get(id)?.name || (zoom < FIGURES.zoom && tone === 'plain')) continue
    const size = sizeOf('figures')
    const forms = [
      ...(textWidth(figures, size) <= FIGURES.width ? [figures] : []),
      figures.split(' · ').at(kind === 'delay' ? -1 : 0) ?? '',
    ]
    byNode.set(id, { ...byNode.get(id), figures: write(position, forms, size, [1]) })
  }
  for (const { id, position, caption } of zoom < FOR_TYPES ? [] : ranked) {
    const lettering = byNode.get(id)
    const { name } = lettering ?? {}
    if (!caption.type || !name || name.y > 0) continue
    const type = write(
      { ...position, y: position.y - 1.2 * name.size },
      [caption.type],
      LEAST.type / zoom,
      [-1],
    )
    if (type) byNode.set(id, { ...lettering, type: { ...type, y: Math.round(type.y - 1.2 * name.size) } })
  }
  return { byNode, labels: new Set(shown.map(({ key }) => key)), labelScale }
}
