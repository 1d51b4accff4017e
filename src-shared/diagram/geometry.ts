// A node's position is the centre of its symbol. Routes enter on the left and leave on the right.
import type { NodeKind, Position } from '../model/schema.js'

export interface Box {
  minX: number
  minY: number
  maxX: number
  maxY: number
}

export interface Size {
  width: number
  height: number
}

export interface Placed {
  id: string
  kind: NodeKind
  position: Position
}

/** The room that a node takes with its captions, and how far its ports are from its centre. */
export const NODE_SIZES: Record<NodeKind, { width: number; height: number; port: number }> = {
  source: { width: 76, height: 84, port: 14 },
  queue: { width: 120, height: 120, port: 46 },
  delay: { width: 120, height: 120, port: 23 },
  router: { width: 76, height: 84, port: 16 },
  fork: { width: 76, height: 104, port: 4 },
  join: { width: 76, height: 104, port: 4 },
  sink: { width: 76, height: 84, port: 13 },
}

export const LABEL_SIZE = { width: 44, height: 20 }
/** Between upright lines. */
export const TRACK = 14
export const GRID = 10

export function boxAround({ x, y }: Position, { width, height }: Size): Box {
  return { minX: x - width / 2, minY: y - height / 2, maxX: x + width / 2, maxY: y + height / 2 }
}

export function boxOf({ kind, position }: Placed): Box {
  return boxAround(position, NODE_SIZES[kind])
}

export function spanning(a: Position, b: Position, margin = 0): Box {
  return {
    minX: Math.min(a.x, b.x) - margin,
    minY: Math.min(a.y, b.y) - margin,
    maxX: Math.max(a.x, b.x) + margin,
    maxY: Math.max(a.y, b.y) + margin,
  }
}

export function union(boxes: Box[]): Box {
  const empty = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity }
  return boxes.reduce(
    (all, box) => ({
      minX: Math.min(all.minX, box.minX),
      minY: Math.min(all.minY, box.minY),
      maxX: Math.max(all.maxX, box.maxX),
      maxY: Math.max(all.maxY, box.maxY),
    }),
    empty,
  )
}

export function overlap(a: Box, b: Box): boolean {
  return a.minX < b.maxX && b.minX < a.maxX && a.minY < b.maxY && b.minY < a.maxY
}

export function snapped({ x, y }: Position): Position {
  return { x: Math.round(x / GRID) * GRID + 0, y: Math.round(y / GRID) * GRID + 0 }
}

/** Coordinates in markup need no more. */
export const rounded = (value: number) => Math.round(value * 100) / 100
