// Writes the example of traces: `npx tsx scripts/traces/example.ts`.
import { writeFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { asOtlp } from './formats.js'
import { tracesOf } from './generate.js'
import { SHOP } from './systems.js'

const lines = [...tracesOf(SHOP, 600)].map((spans) => `${JSON.stringify(asOtlp(spans))}\n`)
writeFileSync('examples/shop-traces.jsonl.gz', gzipSync(lines.join('')))
