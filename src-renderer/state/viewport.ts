// Lets commands and panels move the canvas's view without being inside it.
import { getViewportForBounds, type ReactFlowInstance } from '@xyflow/react'
import { routeAt } from '../../src-shared/diagram/alignment.js'
import { boxOf, overlap, type Box, type Size } from '../../src-shared/diagram/geometry.js'
import { placedNodes } from '../../src-shared/diagram/layout.js'
import type { Path } from '../../src-shared/diagram/paths.js'
import type { Position } from '../../src-shared/model/schema.js'
import { currentModel } from './document.js'

export const ZOOM = { least: 0.02, most: 2.5, mostOnFit: 1.15, readable: 0.85 }
const MAX_FITTED = 100
/** A drawing of up to this many nodes is kept in view as it grows. */
const MAX_FOLLOWED = 12
const PADDING = 28

interface Attached {
  flow: Pick<ReactFlowInstance, 'getZoom' | 'zoomTo' | 'setViewport' | 'setCenter' | 'screenToFlowPosition'>
  element: HTMLElement
  /** Of the nodes and the routes around them. */
  extent: Box
  paths: ReadonlyMap<string, Path>
}

let canvas: Attached | undefined
let dueFit: 'always' | 'if cut off' | undefined

export const viewport = {
  attach(attached: Attached): void {
    canvas = attached
    const [{ extent }, sight] = [attached, dueFit && this.visibleBox()]
    const isCutOff =
      sight &&
      (extent.maxX > sight.maxX || extent.minX < sight.minX) &&
      currentModel().nodes.length <= MAX_FOLLOWED
    if (dueFit === 'always' || isCutOff) this.fit()
    dueFit = undefined
  },

  /** For after an edit, whose extent is known only once it is drawn. */
  fitSoon(onlyIfCutOff = false): void {
    dueFit = onlyIfCutOff ? 'if cut off' : 'always'
  },

  /** A model too large to read when whole opens at its start instead. */
  fitFirst(): void {
    const nodes = placedNodes(currentModel())
    if (nodes.length <= MAX_FITTED || !canvas) return this.fit()
    void canvas.flow.setViewport({
      x: 80 - nodes[0].position.x * ZOOM.readable,
      y: 80 - nodes[0].position.y * ZOOM.readable,
      zoom: ZOOM.readable,
    })
  },

  routeAt(position: Position): string | undefined {
    return canvas && routeAt(canvas.paths, position)
  },

  paths(): Iterable<Path> {
    return canvas?.paths.values() ?? []
  },

  /** The room that a fitted drawing has, in pixels. */
  frame(): Size | undefined {
    return (
      canvas && {
        width: canvas.element.clientWidth - 2 * PADDING,
        height: canvas.element.clientHeight - 2 * PADDING,
      }
    )
  },

  zoomBy(factor: number): void {
    void canvas?.flow.zoomTo(canvas.flow.getZoom() * factor)
  },

  fit(): void {
    if (!canvas) return
    const { flow, element, extent } = canvas
    const bounds = {
      x: extent.minX,
      y: extent.minY,
      width: extent.maxX - extent.minX,
      height: extent.maxY - extent.minY,
    }
    const fitted = () =>
      getViewportForBounds(
        bounds,
        element.clientWidth,
        element.clientHeight,
        ZOOM.least,
        ZOOM.mostOnFit,
        // The class switcher floats over the top.
        {
          x: `${PADDING}px`,
          top: `${currentModel().classes.length > 1 ? 52 : PADDING}px`,
          bottom: `${PADDING}px`,
        },
      )
    void flow.setViewport(bounds.width > 0 ? fitted() : { x: 0, y: 0, zoom: 1 })
  },

  /** What can be seen, in the model's coordinates. */
  visibleBox(): Box {
    if (!canvas) return { minX: 0, minY: 0, maxX: 800, maxY: 400 }
    const { left, top, right, bottom } = canvas.element.getBoundingClientRect()
    const from = canvas.flow.screenToFlowPosition({ x: left, y: top })
    const to = canvas.flow.screenToFlowPosition({ x: right, y: bottom })
    return { minX: from.x, minY: from.y, maxX: to.x, maxY: to.y }
  },

  /** Brings a node into view if its symbol is out of it. */
  reveal(id: string): void {
    const node = placedNodes(currentModel()).find((each) => each.id === id)
    if (!node || !canvas) return
    const { minX, minY, maxX, maxY } = this.visibleBox()
    const inside = { minX: minX + 90, minY: minY + 90, maxX: maxX - 90, maxY: maxY - 90 }
    if (!overlap(boxOf(node), inside))
      void canvas.flow.setCenter(node.position.x, node.position.y, { zoom: canvas.flow.getZoom() })
  },
}
