// Reading a JMeter log of two million samples, beside only splitting it into cells.
import { appendFileSync, mkdtempSync, rmSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { figure, printTable, runNode, verdict } from './measure.js'

const SAMPLES = 2e6
const STEPS = [5, 10, 20, 40, 80, 120, 160, 200]
const HEADINGS =
  'timeStamp,elapsed,label,responseCode,responseMessage,threadName,dataType,success,failureMessage,bytes,sentBytes,grpThreads,allThreads,URL,Latency,IdleTime,Connect'
const ONLY_PARSE = `require('papaparse').parse(require('fs').createReadStream(process.argv[1]), { chunk() {} })`

/** With JMeter's default fields. The requests end evenly, so that few share a millisecond. */
function writeLog(file: string): void {
  appendFileSync(file, `${HEADINGS}\n`)
  let now = 1_741_000_000_000
  for (const users of STEPS) {
    const cycle = 50 * (1 + 0.02 * (users - 1) + 0.0001 * users * (users - 1))
    const lines = Array.from({ length: SAMPLES / STEPS.length }, (_, at) => {
      const [start, elapsed] = [(now += cycle / users), cycle].map(Math.round)
      return `${start},${elapsed},Product page,200,OK,Shoppers 1-${1 + (at % users)},text,true,,18342,412,${users},${users},https://shop.example/products/${at},${elapsed},0,1\n`
    })
    appendFileSync(file, lines.join(''))
  }
}

export function measureLoadLogs(): void {
  const folder = mkdtempSync(join(tmpdir(), 'sojourn-bench-'))
  const file = join(folder, 'results.jtl')
  writeLog(file)
  const ours = runNode('out/cli/sojourn.cjs', 'estimate', file)
  const peer = runNode('-e', ONLY_PARSE, file)
  printTable(`Two million samples of JMeter, ${figure(statSync(file).size / 1e6)} MB`, [
    ['Task', 'Seconds', 'Peak MB', 'Target'],
    [
      'sojourn estimate',
      figure(ours.seconds),
      figure(ours.megabytes),
      `20 s and 500 MB: ${verdict(ours.seconds < 20 && ours.megabytes < 500)}`,
    ],
    [
      'Papa Parse alone',
      figure(peer.seconds),
      figure(peer.megabytes),
      `${figure(ours.seconds / peer.seconds)} times as fast`,
    ],
  ])
  rmSync(folder, { recursive: true })
}
