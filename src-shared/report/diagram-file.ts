// The diagram as an SVG file of its own.
import diagramStyles from '../diagram/diagram.css?raw'
import paletteStyles from '../diagram/palette.css?raw'
import { el, render } from '../base/markup.js'
import { orFault } from '../base/problems.js'
import { analysisOf } from '../evaluation/analysis.js'
import { findClass } from '../model/lookup.js'
import type { Model } from '../model/schema.js'
import { steadyOf } from '../model/timeline.js'
import { networkOf } from '../network/network.js'
import { diagramSvg } from './figures.js'
import { FONT_FACES } from './fonts.js'

/** An unfinished model is drawn too, without figures. */
export function diagramFile(given: Model, classId?: string): string {
  const model = steadyOf(given)
  const analysis = orFault(() => analysisOf(networkOf(model))).value ?? { errors: [], warnings: [] }
  const svg = diagramSvg(model, findClass(model, classId) ?? model.classes[0], analysis)
  const [x, y, width, height] = String(svg.attributes.viewBox).split(' ')
  // Many programs that open SVG know no variables, so the colours are written out.
  const colors = new Map(
    [...paletteStyles.matchAll(/--([\w-]+): *(#\w+)/g)].map(([, name, color]) => [name, color]),
  )
  const styles = diagramStyles.replace(
    /var\(--([\w-]+)\)/g,
    (whole, name: string) => colors.get(name) ?? whole,
  )
  const backdrop = [
    el('style', {}, { trusted: `<![CDATA[${FONT_FACES}${styles}]]>` }),
    el('rect', { x, y, width, height, fill: 'white' }),
  ]
  const attributes = {
    ...svg.attributes,
    xmlns: 'http://www.w3.org/2000/svg',
    'font-family': 'Inter, system-ui, sans-serif',
  }
  return `${render({ ...svg, attributes, children: [backdrop, svg.children] })}\n`
}
