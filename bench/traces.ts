// Reading a million spans beside only parsing them, and how well models agree with the traces that they are made from.
import { appendFileSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { asOtlp, asZipkin } from '../scripts/traces/formats.js'
import { tracesOf, type MadeSpan } from '../scripts/traces/generate.js'
import { SHOP, SYSTEMS } from '../scripts/traces/systems.js'
import { figure, library, percent, printTable, runNode, verdict } from './measure.js'

const SPANS = 1e6
const BATCH = 500
const REQUESTS = 3000
const SAMPLES = ['jaeger-dsb-hotel-load25.json', 'jaeger-dsb-media-load50.json']

const ONLY_PARSE = `require('readline').createInterface(require('fs').createReadStream(process.argv[1])).on('line', (line) => JSON.parse(line))`

function measureReading(): void {
  const folder = mkdtempSync(join(tmpdir(), 'sojourn-bench-'))
  const file = join(folder, 'traces.jsonl')
  let [batch, count] = [[] as MadeSpan[], 0]
  for (const spans of tracesOf(SHOP, Infinity)) {
    if (batch.push(...spans) < BATCH) continue
    appendFileSync(file, `${JSON.stringify(asOtlp(batch))}\n`)
    count += batch.length
    batch = []
    if (count >= SPANS) break
  }
  const ours = runNode('out/cli/sojourn.cjs', 'convert', file, join(folder, 'model.sojourn'))
  const peer = runNode('-e', ONLY_PARSE, file)
  printTable(`A million spans of OTLP, ${figure(statSync(file).size / 1e6)} MB`, [
    ['Task', 'Seconds', 'Peak MB', 'Target'],
    [
      'sojourn convert',
      figure(ours.seconds),
      figure(ours.megabytes),
      `15 s and 1 GB: ${verdict(ours.seconds < 15 && ours.megabytes < 1000)}`,
    ],
    [
      'JSON.parse of each line',
      figure(peer.seconds),
      figure(peer.megabytes),
      `${figure(ours.seconds / peer.seconds)} times as fast`,
    ],
  ])
  rmSync(folder, { recursive: true })
}

function measureAgreement(): void {
  const folder = process.env.SOJOURN_TRACE_SAMPLES
  const inputs = [
    ...Object.entries(SYSTEMS).map(([name, system]) => [
      name,
      JSON.stringify(asZipkin([...tracesOf(system, REQUESTS)].flat())),
    ]),
    ...(folder ? SAMPLES.map((name) => [name, readFileSync(join(folder, name), 'utf8')]) : []),
  ]
  const rows = inputs.flatMap(([name, text]) =>
    library
      .agreementOf(library.importModel(text).model)
      .map(({ measured, modelled }) => [
        name,
        ...(['mean', 'p50', 'p95'] as const).map((key) =>
          percent((modelled[key] ?? Infinity) / measured[key] - 1),
        ),
      ]),
  )
  printTable('The model beside its traces, by class', [['System', 'Mean', 'p50', 'p95'], ...rows])
}

export function measureTraces(): void {
  measureReading()
  measureAgreement()
}
