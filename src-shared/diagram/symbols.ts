// Nodes as a textbook draws them, centred on (0, 0). The canvas and the report both show these.
import { el, type Child, type Element } from '../base/markup.js'
import type { NodeKind } from '../model/schema.js'
import type { Caption } from './captions.js'
import { NODE_SIZES, rounded } from './geometry.js'
import type { Lettering } from './legibility.js'
import { textWidth, truncated } from './text.js'

const SLOTS = 5
const SLOT = 10

const outline = (d: string) => el('path', { class: 'outline', d })

/** A circle that fills from the bottom. */
function server(cx: number, cy: number, r: number, utilization: number): Child {
  const level = r - 2 * r * Math.min(utilization, 0.9999)
  const half = Math.sqrt(r * r - level * level)
  const arc = `M${rounded(cx - half)} ${rounded(cy + level)}A${r} ${r} 0 ${level < 0 ? 1 : 0} 0 ${rounded(cx + half)} ${rounded(cy + level)}z`
  return [
    el('circle', { class: 'body', cx, cy, r }),
    utilization > 0 && el('path', { class: 'level', d: arc }),
    el('circle', { class: 'outline', cx, cy, r }),
  ]
}

/** Servers side by side between two ports. Past three, dots stand for the rest. */
function bank(left: number, right: number, servers: number, utilization: number): Child {
  const cx = (left + right) / 2
  const [rows, r] =
    servers === 2 ? [[-13, 13], 11.5] : servers === 3 ? [[-17.5, 0, 17.5], 8] : [[-16.5, 16.5], 9]
  return [
    rows.map((y) => outline(`M${left} 0L${cx - r} ${y}M${cx + r} ${y}L${right} 0`)),
    rows.map((y) => server(cx, y, r, utilization)),
    servers > 3 && [-4, 0, 4].map((cy) => el('circle', { class: 'solid', cx, cy, r: 1 })),
  ]
}

function queue(servers: number, utilization: number, waiting: number): Child[] {
  const { port } = NODE_SIZES.queue
  const head = SLOTS * SLOT - port
  const filled = Math.min(SLOTS, waiting) * SLOT
  const dividers = Array.from({ length: SLOTS - 1 }, (_, slot) => `M${head - (slot + 1) * SLOT} -14v28`)
  return [
    el('rect', { class: 'body', x: -port, y: -14, width: SLOTS * SLOT, height: 28 }),
    filled > 0 &&
      el('rect', { class: 'waiting', x: rounded(head - filled), y: -14, width: rounded(filled), height: 28 }),
    el('path', { class: 'divider', d: dividers.join('') }),
    outline(`M${-port} -14H${head}V14H${-port}`),
    servers === 1
      ? server((head + port) / 2, 0, (port - head) / 2, utilization)
      : bank(head, port, servers, utilization),
  ]
}

export function symbolOf(kind: NodeKind, servers = 1, utilization = 0, waiting = 0): NonNullable<Child> {
  const { port } = NODE_SIZES[kind]
  const shape = (d: string) => [el('path', { class: 'body', d }), outline(d)]
  switch (kind) {
    case 'source':
      return shape(`M${-port} -15L${port} 0L${-port} 15z`)
    case 'queue':
      return queue(servers, utilization, waiting)
    case 'delay':
      return [-6, 0, 6].map((shift) => server(shift, -shift, port - 5, 0))
    case 'router':
      return shape(`M${-port} 0L0 ${-port}L${port} 0L0 ${port}z`)
    case 'fork':
    case 'join':
      return el('rect', { class: 'solid', x: -port, y: -24, width: 2 * port, height: 48, rx: 2 })
    case 'sink':
      return [
        shape(`M${-port} ${-port}H${port}V${port}H${-port}z`),
        el('rect', { class: 'solid', x: -6, y: -6, width: 12, height: 12, rx: 1 }),
      ]
  }
}

/** Jobs that give up leave by an arrow below the queue, and urgent ones skip ahead above it. */
function marks({ hasPatience, hasPriorities }: Caption): Child {
  return [
    hasPatience && el('path', { class: 'mark', d: 'M-25 14q0 7-7 7h-9m3.5-3.5l-3.5 3.5l3.5 3.5' }),
    hasPriorities && el('path', { class: 'mark', d: 'M-42 -17q20-10 39-1m-3-4.5l3 4.5l-5.5 .5' }),
  ]
}

const lettered = (lettering: Lettering): Child =>
  (['type', 'name', 'figures'] as const).map((part) => {
    const line = lettering[part]
    return (
      line &&
      el(
        'text',
        { class: `${part}-large`, y: line.y, 'font-size': line.size, 'stroke-width': rounded(line.size / 4) },
        line.text,
      )
    )
  })

const [CLOSE, WIDE] = [
  { name: 0, figures: 8 },
  { name: 7, figures: 15 },
]
/** A station's text lies close to its symbol, which leaves room for its type above and its tag below. */
const TEXT_GAPS: Record<NodeKind, typeof CLOSE> = {
  source: WIDE,
  queue: CLOSE,
  delay: CLOSE,
  router: WIDE,
  fork: WIDE,
  join: WIDE,
  sink: WIDE,
}

export function nodeDrawing(caption: Caption, lettering?: Lettering): Element {
  const { kind, name, type, figures, tag, tone } = caption
  const { width, height } = NODE_SIZES[kind]
  const reach = height / 2 - 25
  const { name: nameGap, figures: figuresGap } = TEXT_GAPS[kind]
  const tagWidth = Math.round(textWidth(tag ?? '', 10) + 16)
  const text = (style: string, y: number, content?: string) =>
    content && el('text', { class: style, y }, content)
  const symbol = [symbolOf(kind, caption.servers, caption.utilization, caption.waiting), marks(caption)]
  if (lettering) return el('g', { class: `node ${tone}` }, symbol, lettered(lettering))
  return el(
    'g',
    { class: `node ${tone}` },
    symbol,
    text('type', -reach - 15, type && truncated(type, 10, width + 16)),
    text('name', -reach - nameGap, truncated(name, 13, width + 16)),
    text('figures', reach + figuresGap, figures),
    tag && [
      el('rect', { class: 'tag', x: -tagWidth / 2, y: reach + 13, width: tagWidth, height: 15, rx: 7.5 }),
      text('tag-text', reach + 24, tag),
    ],
  )
}

/** From afar, a node is a tile that fills with its utilisation. */
export function distantDrawing({ kind, tone, utilization = 0 }: Caption, lettering: Lettering = {}): Element {
  const side = 2 * Math.max(24, NODE_SIZES[kind].port)
  const level = kind === 'queue' ? Math.round(side * Math.min(1, utilization)) : 0
  return el(
    'g',
    { class: `node ${tone}` },
    el('rect', { class: 'tile', x: -side / 2, y: -side / 2, width: side, height: side }),
    level > 0 &&
      el('rect', { class: 'level', x: -side / 2, y: side / 2 - level, width: side, height: level }),
    lettered(lettering),
  )
}
