// Every file that a model can be written as, but its reports.
import type { Exported } from '../formats/imported.js'
import { writeJmva } from '../formats/jmt/write-jmva.js'
import { writeJsimg } from '../formats/jmt/write-jsimg.js'
import type { Model } from '../model/schema.js'
import { diagramFile } from './diagram-file.js'

export const CONVERTERS = {
  jmva: writeJmva,
  jsimg: writeJsimg,
  svg: (model: Model, classId?: string): Exported => ({ text: diagramFile(model, classId), warnings: [] }),
}
