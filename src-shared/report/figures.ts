// The diagram and the charts as SVG.
import { BasicPlatform, Chart, type ChartItem } from 'chart.js'
import { el, type Element } from '../base/markup.js'
import { captionOf, routeCaptions } from '../diagram/captions.js'
import { LABEL_SIZE, union } from '../diagram/geometry.js'
import { placedNodes, withPositions } from '../diagram/layout.js'
import { noteBoxes, noteShape } from '../diagram/note-shape.js'
import { arrowData, extentOf, lineData, routePaths } from '../diagram/paths.js'
import { regionFrames } from '../diagram/region-frames.js'
import { nodeDrawing } from '../diagram/symbols.js'
import { textWidth } from '../diagram/text.js'
import { visitFrame } from '../diagram/visit-frame.js'
import type { Analysis } from '../evaluation/analysis.js'
import type { JobClass, Model } from '../model/schema.js'
import type { ChartSpec } from './charts.js'
import { SvgContext } from './svg-context.js'

const MARGIN = 14

export function diagramSvg(drawn: Model, jobClass: JobClass | undefined, analysis: Analysis): Element {
  const model = withPositions(drawn)
  const placed = placedNodes(model)
  const paths = routePaths(placed, model.routes)
  const captions = routeCaptions(model, jobClass, analysis)
  const frame = visitFrame(model, jobClass, placed)
  const regions = regionFrames(model, placed, analysis.result)
  const { minX, minY, maxX, maxY } = union([
    extentOf(placed, paths.values()),
    ...noteBoxes(model),
    ...regions.map(({ box }) => box),
    ...(frame ? [frame.box] : []),
  ])
  const [width, height] = [maxX - minX + 2 * MARGIN, maxY - minY + 2 * MARGIN]

  const lines = [...paths].map(([key, { points }]) => [
    el('path', {
      class: captions.get(key)?.isBackground ? 'route-line background' : 'route-line',
      d: lineData(points),
      'stroke-width': captions.get(key)?.width,
    }),
    el('path', { class: 'route-arrow', d: arrowData(points) }),
  ])
  const labels = [...paths].map(([key, { label }]) => {
    const caption = captions.get(key)
    if (!caption || caption.isObvious) return undefined
    const [half, top] = [Math.round(textWidth(caption.text, 11) / 2 + 6), label.y - LABEL_SIZE.height / 2]
    return el(
      'g',
      { class: 'route-tag' },
      el('rect', { x: label.x - half, y: top, width: 2 * half, height: LABEL_SIZE.height, rx: 6 }),
      el('text', { x: label.x, y: label.y + 4 }, caption.text),
    )
  })
  const nodes = model.nodes.map((node) =>
    el(
      'g',
      { transform: `translate(${node.position?.x} ${node.position?.y})` },
      nodeDrawing(captionOf(model, node, jobClass, analysis.result)),
    ),
  )
  const viewBox = `${minX - MARGIN} ${minY - MARGIN} ${width} ${height}`
  return el(
    'svg',
    { class: 'diagram', viewBox, width, height, role: 'img', 'aria-label': 'Diagram of the network' },
    model.annotations?.map(({ text, position: { x, y } }) =>
      el('g', { transform: `translate(${x} ${y})` }, noteShape(text).drawing),
    ),
    frame?.drawing,
    regions.map(({ drawing }) => drawing),
    lines,
    labels,
    nodes,
  )
}

export function chartSvg(
  { config, description }: ChartSpec,
  id: string,
  width: number,
  height: number,
): Element {
  const context = new SvgContext(id, width, height)
  const options = { ...config.options, responsive: false, devicePixelRatio: 1 }
  const chart = new Chart(context.canvas as ChartItem, { ...config, options, platform: BasicPlatform })
  const elements = [...context.elements]
  chart.destroy()
  return el('svg', { viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': description }, elements)
}
