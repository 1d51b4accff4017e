// Writes the JSON Schema of the model file: `npm run schema`.
import { writeFileSync } from 'node:fs'
import { jsonSchema } from '../src-shared/model/json-schema.js'

writeFileSync('sojourn.schema.json', JSON.stringify(jsonSchema()))
