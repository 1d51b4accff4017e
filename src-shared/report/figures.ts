// The diagram and the charts as SVG.
import { BasicPlatform, Chart, type ChartItem } from 'chart.js'
import { el, type Element } from '../base/markup.js'
import { captionOf, labelsOf, routeCaptions } from '../diagram/captions.js'
import { LABEL_SIZE, rounded, union, type Size } from '../diagram/geometry.js'
import { placedNodes, withPositions } from '../diagram/layout.js'
import { noteBoxes, noteShape } from '../diagram/note-shape.js'
import { isShownInFull, legendAt } from '../diagram/legibility.js'
import { arrowData, lineData } from '../diagram/line-data.js'
import { extentOf, routePaths } from '../diagram/paths.js'
import { regionFrames } from '../diagram/region-frames.js'
import { nodeDrawing } from '../diagram/symbols.js'
import { textWidth } from '../diagram/text.js'
import { visitFrame } from '../diagram/visit-frame.js'
import type { Analysis } from '../evaluation/analysis.js'
import type { JobClass, Model } from '../model/schema.js'
import type { ChartSpec } from './charts.js'
import { SvgContext } from './svg-context.js'

const MARGIN = 14
/** In pixels on the page: names keep their size, so they reach past the sides of a shrunken drawing. */
const NAME_OVERHANG = 26

/** With `room`, it is shrunk to fit and lettered for that size. */
export function diagramSvg(
  drawn: Model,
  jobClass: JobClass | undefined,
  analysis: Analysis,
  room?: Size,
): Element {
  const model = withPositions(drawn, room)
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
  const [drawnWidth, height] = [maxX - minX + 2 * MARGIN, maxY - minY + 2 * MARGIN]
  const zoom = room ? Math.min(1, (room.width - 2 * NAME_OVERHANG) / drawnWidth, room.height / height) : 1
  const side = isShownInFull(zoom) ? 0 : Math.floor(NAME_OVERHANG / zoom)
  const width = drawnWidth + 2 * side
  const captioned = model.nodes.map((node) => ({
    id: node.id,
    position: node.position ?? { x: 0, y: 0 },
    caption: captionOf(model, node, jobClass, analysis.result),
  }))
  const tags = labelsOf(captions, paths)
  const legend = legendAt(zoom, captioned, tags)

  const lines = [...paths].map(([key, { points, hops }]) => [
    el('path', {
      class: captions.get(key)?.isBackground ? 'route-line background' : 'route-line',
      d: lineData(points, hops),
      'stroke-width': Math.max(captions.get(key)?.width ?? 0, rounded(0.7 / zoom)),
    }),
    el('path', { class: 'route-arrow', d: arrowData(points) }),
  ])
  const labels = tags.map(({ key, text, position: { x, y } }) => {
    if (legend && !legend.labels.has(key)) return undefined
    const half = Math.round(textWidth(text, 11) / 2 + (legend ? 2 : 6))
    const tall = legend ? 14 : LABEL_SIZE.height
    return el(
      'g',
      { class: 'route-tag', transform: `translate(${x} ${y}) scale(${rounded(legend?.labelScale ?? 1)})` },
      el('rect', { x: -half, y: -tall / 2, width: 2 * half, height: tall, rx: 5 }),
      el('text', { y: 4 }, text),
    )
  })
  const nodes = captioned.map(({ id, position: { x, y }, caption }) =>
    el(
      'g',
      { transform: `translate(${x} ${y})` },
      nodeDrawing(caption, legend && (legend.byNode.get(id) ?? {})),
    ),
  )
  const viewBox = `${minX - MARGIN - side} ${minY - MARGIN} ${width} ${height}`
  return el(
    'svg',
    {
      class: 'diagram',
      viewBox,
      width: rounded(zoom * width),
      height: rounded(zoom * height),
      role: 'img',
      'aria-label': 'Diagram of the network',
    },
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
