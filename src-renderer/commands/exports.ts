// Reports, pictures and JMT files.
import { ModelError } from '../../src-shared/base/problems.js'
import { behavesAlike } from '../../src-shared/evaluation/carry-over.js'
import type { ExportFormat } from '../../src-shared/host.js'
import type { ReportFormat } from '../../src-shared/report/formats.js'
import { host } from '../host/index.js'
import { runInBackground } from '../state/background-tasks.js'
import { currentModel } from '../state/document.js'
import { ask, attempt, notify } from '../state/messages.js'
import { usePreferences } from '../state/preferences.js'
import { usableResult, useSimulation, verdictSettings } from '../state/simulation.js'
import { useTimeline } from '../state/timeline.js'
import { useView } from '../state/view.js'
import { fileStem } from './files.js'

const PIXELS = { aPoint: 2, mostASide: 8192 }

async function exportAs(
  format: ExportFormat,
  make: () => Promise<string | Uint8Array | undefined>,
): Promise<void> {
  const name = await attempt('Nothing was exported', async () => {
    const content = await make()
    return content === undefined ? null : host.exportFile(format, content, fileStem())
  })
  if (name) notify(`Exported ${name}`)
}

export function exportReport(format: ReportFormat): Promise<void> {
  const { explains, usesSemicolons, simulates } = usePreferences.getState()
  const { run } = useSimulation.getState()
  const { station, shrinkage } = useTimeline.getState()
  const isFinished = run && !run.controller && behavesAlike(run.model, currentModel(), true)
  const simulated = isFinished ? usableResult(currentModel()) : undefined
  return exportAs(format, () =>
    runInBackground('Making the report', 'report', currentModel(), {
      format,
      explain: explains,
      simulated,
      station,
      shrinkage,
      ...verdictSettings(simulates),
      csvStyle: usesSemicolons ? 'semicolon' : 'comma',
    }),
  )
}

async function pngOf(svg: string): Promise<Uint8Array> {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` })
  await image.decode()
  const scale = Math.min(PIXELS.aPoint, PIXELS.mostASide / Math.max(image.width, image.height))
  const canvas = new OffscreenCanvas(Math.round(image.width * scale), Math.round(image.height * scale))
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height)
  return new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer())
}

export function exportDiagram(format: 'svg' | 'png'): Promise<void> {
  return exportAs(format, async () => {
    if (!currentModel().nodes.length) throw new ModelError('There is nothing drawn yet.')
    const picture = await runInBackground('Drawing the diagram', 'convert', currentModel(), {
      format: 'svg',
      classId: useView.getState().classId,
    })
    return picture && format === 'png' ? pngOf(picture.text) : picture?.text
  })
}

export function exportJmt(format: 'jmva' | 'jsimg'): Promise<void> {
  return exportAs(format, async () => {
    const converted = await runInBackground('Converting for JMT', 'convert', currentModel(), { format })
    if (!converted) return undefined
    const { text, warnings } = converted
    const isWanted =
      !warnings.length ||
      (await ask(
        'Not everything carries over to JMT',
        warnings.map(({ message }) => message),
        ['Export', 'Cancel'],
      )) === 0
    return isWanted ? text : undefined
  })
}
