import fc from 'fast-check'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { asJaeger, asOtlp, asZipkin } from '../../scripts/traces/formats.js'
import { tracesOf } from '../../scripts/traces/generate.js'
import { SHOP } from '../../scripts/traces/systems.js'
import { orFault } from '../../src-shared/base/problems.js'
import { identify } from '../../src-shared/formats/door/identify.js'
import { TraceReader } from '../../src-shared/formats/traces/reader.js'
import { agreementOf, importModel, writeModel } from '../../src-shared/index.js'
import { expectClose, insaneNumbers } from '../support/numbers.js'
import { imported, ownTimes, said, trace } from '../support/traces.js'

const TRICKY = { note: 'a "quoted" } ] \\ {"spans":[{ é 東京 \\' }
const traces = [...tracesOf(SHOP, 12)].map((spans) =>
  spans.map((span) => ({ ...span, tags: { ...span.tags, ...TRICKY } })),
)
const spans = traces.flat()
const otlp = JSON.stringify(asOtlp(spans))
const lines = spans.map((span) => JSON.stringify(asOtlp([span])))
const expected = imported(spans).model

const reversed = (_, value) =>
  value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value
const inBase64 = (key, value) => (/Id$/.test(key) ? Buffer.from(value, 'hex').toString('base64') : value)
const KINDS = ['', '', 'SERVER', 'CLIENT', 'PRODUCER', 'CONSUMER']
const FILES = {
  otlp,
  'keys in another order': JSON.stringify(asOtlp(spans), reversed, 2),
  'JSON Lines, split, repeated and after NULs': `${'\0'.repeat(5000)}${[...lines, ...lines.slice(0, 9)].join('\r\n')}\n`,
  'metrics among the lines': ['{"resourceMetrics":[{"resource":{"attributes":[]}}]}', ...lines].join('\n'),
  tempo: JSON.stringify(asOtlp(spans), inBase64)
    .replace('resourceSpans', 'batches')
    .replace(/"kind":(\d)/g, (_, kind) => `"kind":"SPAN_KIND_${KINDS[kind]}"`),
  'older OTLP, with upper-case parents': otlp
    .replaceAll('scopeSpans', 'instrumentationLibrarySpans')
    .replace(/(?<="parentSpanId":")\w+/g, (id) => id.toUpperCase()),
  'kinds as numbers in text': otlp.replace(/"kind":(\d)/g, '"kind":"$1"'),
  jaeger: JSON.stringify(asJaeger(traces)),
  'jaeger, processes first': JSON.stringify(asJaeger(traces), reversed),
  'a list of Jaeger traces': JSON.stringify(asJaeger(traces).data),
  'a list of OTLP documents': `[${lines.join()}]`,
  'a list of Zipkin traces': JSON.stringify(traces.map(asZipkin)),
  'UTF-16': Buffer.from(`\uFEFF${otlp}`, 'utf16le'),
  'gzip in two members': Buffer.concat(
    [lines.slice(0, 20), lines.slice(20)].map((some) => gzipSync(`${some.join('\n')}\n`)),
  ),
}

test.each(Object.entries(FILES))(
  '%s gives the same model, however it is cut into pieces',
  async (_, file) => {
    expect(importModel(file).model).toEqual(expected)
    const bytes = Buffer.from(file)
    const law = fc.asyncProperty(
      fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1, maxLength: 5 }),
      async (sizes) => {
        async function* pieces() {
          for (let [at, turn] = [0, 0]; at < bytes.length; turn++)
            yield bytes.subarray(at, (at += sizes[turn % sizes.length]))
        }
        const reader = new TraceReader()
        await reader.stream(pieces())
        expect(reader.finish().model).toEqual(expected)
      },
    )
    await fc.assert(law, { seed: 1, numRuns: 5 })
  },
)

test('nanoseconds keep their digits as text, and their microseconds as numbers', () => {
  const file = (start, end) =>
    `{"resourceSpans":[{"scopeSpans":[{"spans":[{"traceId":"a","spanId":"b","startTimeUnixNano":${start},"endTimeUnixNano":${end}}]}]}]}`
  expect(ownTimes(importModel(file('"1700000000000000001"', '"1700000000000000124"')).model)).toEqual({
    unknown: 0.000123,
  })
  expect(ownTimes(importModel(file('1700000000000000001', '1700000000005000124')).model).unknown).toBeCloseTo(
    5,
    3,
  )
})

test('a sampling threshold in the trace state raises the rate', () => {
  const rate = (text) => importModel(text).model.nodes[0].rate
  expectClose(rate(otlp.replaceAll('"spanId"', '"traceState":"ot=th:c","spanId"')), 4 * rate(otlp), 1e-5)
})

test('damage is refused or told, and never gives a broken number', () => {
  const damage = fc.tuple(
    fc.constantFrom(otlp, FILES.jaeger, FILES['a list of Zipkin traces']),
    fc.nat(),
    fc.nat(30),
    fc.constantFrom('', '"', '}', '[', 'null', '-', 'e999', '\\'),
  )
  const law = fc.property(damage, ([text, place, length, junk]) => {
    const at = 30 + (place % text.length)
    const { value, fault } = orFault(() => importModel(text.slice(0, at) + junk + text.slice(at + length)))
    expect(fault ?? '').not.toMatch(/NaN|undefined/)
    expect(insaneNumbers(value?.model)).toEqual([])
  })
  fc.assert(law, { seed: 1, numRuns: 300 })
})

test.each([
  ['{"data":[],"total":0}', /holds no spans/],
  [`${lines[0]}\n${lines[1].replace('"name":', '"name"')}`, /begins on line 2 is not valid JSON/],
  [`${lines[0]}\nerror: disk full`, /Line 2 is not JSON/],
  ['[{"traceId":"1","id":"2","binaryAnnotations":[]}]', /version 1/],
  [gzipSync(otlp).subarray(0, 60), /cut off/],
  [gzipSync(otlp).fill(255, 10, 20), /gzip data is damaged/],
])('a refusal names its cause (%#)', (file, cause) => {
  expect(() => importModel(file)).toThrow(cause)
})

test('a file that is cut off gives what it has, and says so', () => {
  expect(said(importModel(lines.join('\n').slice(0, -40)))).toContain(`cut off at line ${lines.length}`)
})

test.each(['otlp', 'jaeger', 'a list of Zipkin traces'])(
  '%s is called cut off wherever it is cut',
  (name) => {
    for (const whole of [Buffer.from(FILES[name]), gzipSync(FILES[name])])
      for (let length = 40; length < whole.length - 20; length += Math.ceil(whole.length / 25)) {
        const { value, fault } = orFault(() => importModel(whole.subarray(0, length), { name: 'cut.jsonl' }))
        expect(fault ?? said(value)).toContain('is cut off at line 1')
        expect(value?.model.nodes.map(({ id }) => id) ?? []).not.toContain('unknown')
      }
  },
)

test.each([
  ['GET https://ann:secret@shop.test/users/4711/cart?token=secret', 'GET /users/{id}/cart'],
  ['shop.test:8080/orders/7c9e6679-7425-40de-944b-e07fc1f90ae7', '/orders/{id}'],
  ['POST /invite/secret@shop.test', 'POST /invite/{id}'],
  ["select * from users where name = 'secret'", 'SELECT'],
  ['query {user(name: "secret")}', 'query'],
  ['update profile', 'update profile'],
  ['shop.Catalogue/GetV2', 'shop.Catalogue/GetV2'],
])('no URL, query or attribute reaches the model: %s', (name, kept) => {
  const tags = {
    'http.url': 'http://secret',
    'db.statement': 'secret',
    'peer.service': 'jdbc://secret',
    'db.system': 'mysql',
  }
  const result = imported(
    trace([
      ['1', undefined, 'web', 'server', 0, 9, { name, tags }],
      ['2', '1', 'web', 'client', 1, 2, { name, tags }],
    ]),
  )
  expect(result.model.classes[0].name).toBe(kept)
  expect(writeModel(result.model) + said(result)).not.toMatch(/secret|shop\.test/)
})

test('a model or a table is not taken for traces', () => {
  expect(identify('{"data": [1], "format": "sojourn-model"}').candidates[0].kind).toBe('model')
  expect(identify('[Station],Time\ncpu,1').form).toBe('table')
})

const samples = process.env.SOJOURN_TRACE_SAMPLES

describe.skipIf(!samples)('other people’s traces', () => {
  const ROOT_MEANS = {
    'dsb-hotel': 0.0258,
    media: 0.01208,
    bookinfo: 0.01193,
    yelp: 0.1318,
    netflix: 0.037,
    kafka: 0.000026,
    skew: 0.0994,
    p6: 0.252,
  }
  const read = (word) =>
    importModel(
      readFileSync(
        join(
          samples,
          readdirSync(samples).find((name) => name.includes(word)),
        ),
      ),
    )

  test.each(Object.entries(ROOT_MEANS))('%s opens with the mean of its roots', (word, mean) => {
    const [{ measured, modelled }] = agreementOf(read(word).model, { maxVisits: 2e5 })
    expectClose(measured.mean, mean, 0.001)
    if (word === 'media') return
    expectClose(modelled.mean, mean, 0.05)
    expectClose(modelled.p95, measured.p95, 0.15)
  })

  test('one without a root is refused for that', () => {
    expect(() => read('tracetest')).toThrow(/No trace has a root/)
  })
})
