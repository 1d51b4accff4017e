// Every file that a model can be written as, but its reports.
import type { Model } from '../model/schema.js'
import { diagramFile } from '../report/diagram-file.js'
import type { Exported } from './imported.js'
import { writeJmva } from './jmt/write-jmva.js'
import { writeJsimg } from './jmt/write-jsimg.js'

export const CONVERTERS = {
  jmva: writeJmva,
  jsimg: writeJsimg,
  svg: (model: Model, classId?: string): Exported => ({ text: diagramFile(model, classId), warnings: [] }),
}
