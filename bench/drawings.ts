// How readable large drawings come out, as laid out for the canvas of a new window.
import { readdirSync, readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { captionOf, routeCaptions } from '../src-shared/diagram/captions.js'
import { placedNodes, USUAL_FRAME, withPositions } from '../src-shared/diagram/layout.js'
import { legendAt } from '../src-shared/diagram/legibility.js'
import { extentOf, routePaths } from '../src-shared/diagram/paths.js'
import { isStation, routeKey } from '../src-shared/model/lookup.js'
import { clutterOf } from './clutter.js'
import { library, percent, printTable } from './measure.js'

export function measureDrawings(): void {
  const files = [
    ...readdirSync('bench/drawings').map((name) => `bench/drawings/${name}`),
    'examples/shop-traces.jsonl.gz',
  ]
  const rows = files.map((file) => {
    const model = withPositions(library.importModel(readFileSync(file)).model)
    const [placed, [jobClass], result] = [placedNodes(model), model.classes, library.solve(model)]
    const paths = [...routePaths(placed, model.routes).values()]
    const captions = routeCaptions(model, jobClass)
    const { overlaps, unclearLabels, crossings } = clutterOf(
      paths,
      (route) => !captions.get(routeKey(route))?.isObvious,
    )
    const { minX, minY, maxX, maxY } = extentOf(placed, paths)
    const zoom = Math.min(USUAL_FRAME.width / (maxX - minX), USUAL_FRAME.height / (maxY - minY))
    const legend = legendAt(
      zoom,
      model.nodes.map((node, at) => ({ ...placed[at], caption: captionOf(model, node, jobClass, result) })),
      [],
    )
    const stations = model.nodes.filter(isStation)
    const named = stations.filter(({ id }) => !legend || legend.byNode.get(id)?.name)
    return [
      basename(file),
      overlaps,
      unclearLabels,
      crossings,
      percent(zoom),
      `${named.length} of ${stations.length}`,
    ].map(String)
  })
  printTable('Drawings', [
    ['Model', 'Overlaps', 'Unclear labels', 'Crossings', 'Fitted zoom', 'Names of 11 px'],
    ...rows,
  ])
}
