import { mkdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { afterAll, expect, test } from 'vitest'
import { asOtlp, asZipkin } from '../../scripts/traces/formats.js'
import { tracesOf } from '../../scripts/traces/generate.js'
import { SHOP } from '../../scripts/traces/systems.js'
import { root, scratchFolder } from '../support/files.js'
import { json, sojourn } from './run.js'

const folder = scratchFolder()
afterAll(folder.remove)
const EXAMPLE = join(root, 'examples/shop-traces.jsonl.gz')

test('traces are a file like any other, and their rate can be corrected', () => {
  expect(json('solve', EXAMPLE, '--rate', '10/s').stations.web.throughput).toBeCloseTo(10, 0)
  expect(sojourn('solve', EXAMPLE, '--population', '3').status).toBe(2)
})

test('a folder or several files are read together, with each trace split between them', () => {
  const spans = [...tracesOf(SHOP, 40)].flat()
  const [first, second] = ['in/a.json', 'in/b.json.gz'].map(folder.file)
  mkdirSync(folder.file('in'))
  writeFileSync(first, JSON.stringify(asOtlp(spans.filter((_, at) => at % 2))))
  writeFileSync(second, gzipSync(JSON.stringify(asZipkin(spans.filter((_, at) => !(at % 2))))))
  writeFileSync(folder.file('in/._a.jsonl'), '\0\x05\x16\x07\0\x02\0\0Mac OS X')
  writeFileSync(folder.file('in/package.json'), '{"name":"other"}')
  const [whole, named] = [sojourn('convert', folder.file('in'), '-'), sojourn('convert', first, second, '-')]
  expect(whole.stderr).toMatch(/package.json holds no traces[^]*40 requests[^]*Measured +Model/)
  expect(sojourn('convert', folder.file('in/package.json'), first, '-').status).toBe(2)
  expect(whole.stderr).not.toContain('orphan')
  expect(JSON.parse(named.stdout).nodes).toEqual(JSON.parse(whole.stdout).nodes)
})

test('servers make a service a queue', () => {
  const out = folder.file('shop.sojourn')
  const { stderr } = sojourn(
    'convert',
    EXAMPLE,
    out,
    '--servers',
    'payments=4',
    '--utilization',
    'payments=5%',
  )
  expect(stderr).toContain('away from the servers')
  expect(JSON.parse(readFileSync(out, 'utf8')).nodes).toContainEqual(
    expect.objectContaining({ id: 'payments', kind: 'queue', servers: 4 }),
  )
  expect(json('solve', out).stations.payments.utilization).toBeCloseTo(0.05, 2)
  expect(sojourn('convert', EXAMPLE, out, '--utilization', 'web=5%').status).toBe(2)
  expect(sojourn('convert', EXAMPLE, out, '--servers', 'wbe=5').stderr).toMatch(/"wbe" is not a service.*web/)
})

test('traces past the limit are refused before they are read', () => {
  writeFileSync(folder.file('huge.json'), '{"data":[')
  truncateSync(folder.file('huge.json'), 500_000_001)
  expect(sojourn('solve', folder.file('huge.json'))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('limit of 500 MB'),
  })
})
