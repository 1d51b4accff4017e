import { readdirSync } from 'node:fs'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { EXAMPLES } from '../../src-shared/examples.js'
import { importModel, readModel, solve, writeJmva, writeJsimg } from '../../src-shared/index.js'
import { anyModels } from '../support/arbitraries.js'
import { damaged, expectReadOrRefused } from '../support/damage.js'
import { line, queue, reference, referenceFolder, solveBriefly } from '../support/models.js'
import { expectTree } from '../support/numbers.js'

function expectRoundTrip(model, write) {
  const { text, warnings } = write(model)
  const { model: back, unsupported } = importModel(text)
  expect(unsupported).toEqual([])
  if (warnings.some(({ message }) => message.includes('will differ'))) return false
  const [before, after] = [solve(model), solve(back)]
  const means = (figures) =>
    Object.fromEntries(
      Object.entries(figures).map(([id, { throughput, jobs }]) => [id, { throughput, jobs }]),
    )
  expectTree(after, {
    status: before.status,
    classes: means(before.classes),
    stations: means(before.stations),
  })
  return true
}

const models = [
  ...readdirSync(referenceFolder)
    .filter((file) => file.endsWith('.sojourn'))
    .map((file) => [file, reference(file.replace('.sojourn', ''))]),
  ...EXAMPLES.map(({ id, text }) => [id, readModel(text)]),
]

/** They have a time-out, background work and nested regions. */
const BEYOND_JMT = ['retry-storm', 'burst-and-retry-storm', 'search-fan-out', 'threads-and-connections']

test.each(models)('%s keeps its results through JMT’s formats, or says why not', (id, model) => {
  const isLost = model.nodes.some(({ speedups }) => speedups) || BEYOND_JMT.includes(id)
  const isSeparable = model.version === 1 && /Jackson|BCMP|Mean value|Convolution/.test(solve(model).method)
  expect([expectRoundTrip(model, writeJmva), expectRoundTrip(model, writeJsimg)]).toEqual([
    isSeparable,
    !isLost,
  ])
})

test('so does any model with an exact solution', () => {
  const check = (model) => {
    fc.pre(solveBriefly(model)?.exact === true)
    for (const write of [writeJmva, writeJsimg]) expectRoundTrip(model, write)
  }
  fc.assert(fc.property(anyModels(), check), { seed: 13, numRuns: 150 })
})

const plain = writeJsimg(line(0.1, [queue('a', 1, { name: 'Café <&> "1" ?>' })])).text
const doubles = (values) =>
  Object.entries(values)
    .map(
      ([name, value]) =>
        `<subParameter classPath="java.lang.Double" name="${name}"><value>${value}</value></subParameter>`,
    )
    .join('')

function withService(type, values) {
  const at = plain.lastIndexOf('<subParameter classPath="jmt.engine.random.Exponential"')
  const distribution = `<subParameter classPath="x.${type}" name="d"/><subParameter classPath="x.${type}Par" name="distrPar">${doubles(values)}</subParameter>`
  return importModel(
    plain.slice(0, at) +
      plain.slice(at).replace(/^.*?<\/value>\s*<\/subParameter>\s*<\/subParameter>/s, distribution),
  )
}

test.each([
  ['Uniform', { min: 1, max: 3 }, 2, 1 / 12],
  ['GammaDistr', { alpha: 0.5, beta: 4 }, 2, 2],
  ['Pareto', { alpha: 3, k: 2 }, 3, 1 / 3],
  ['Weibull', { alpha: 2, r: 0.5 }, 4, 5],
  // JMT redraws negative values. These moments are by Simpson's rule over the positive part.
  ['Normal', { mean: 5, standardDeviation: 1 }, 5.00000148672, 0.0399996788686],
  ['Normal', { mean: 1, standardDeviation: 1 }, 1.28759997094, 0.379806434685],
  ['Normal', { mean: 0, standardDeviation: 2 }, 1.59576912161, 0.570796326795],
  ['Normal', { mean: -1, standardDeviation: 1 }, 0.525135276161, 0.721977696757],
])('%s becomes general, with a warning', (type, values, mean, scv) => {
  const { model, warnings } = withService(type, values)
  expectTree(model.nodes[1].service, { mean, distribution: 'general', scv })
  expect(warnings).toEqual([{ node: 'a', message: expect.stringContaining('"general"') }])
})

test('a normal says so where redrawing has raised its mean', () => {
  const said = (mean) => withService('Normal', { mean, standardDeviation: 1 }).warnings[0].message
  expect(said(1)).toContain('the mean is 1.288 s, not 1 s')
  expect(said(50)).not.toContain('redraws')
})

test('an unbalanced hyperexponential is kept whole', () => {
  const { model, warnings } = withService('HyperExp', { p: 0.6, lambda1: 0.2, lambda2: 0.5 })
  const [mean, square] = [0.6 * 5 + 0.4 * 2, 2 * (0.6 * 25 + 0.4 * 4)]
  expect(warnings).toEqual([])
  expectTree(solve(model).stations.a, { waitingTime: (0.1 * square) / (2 * (1 - 0.1 * mean)) })
})

test.each([
  ['MMPP2', () => withService('MMPP2Distr', {})],
  ['Pareto', () => withService('Pareto', { alpha: 1.5, k: 1 })],
  ['SJF order', () => importModel(plain.replaceAll('TailStrategy', 'SJFStrategy'))],
  ['"retrial"', () => importModel(plain.replace('>-1<', '>5<').replace('>drop<', '>retrial<'))],
  ['a Petri net', () => importModel(plain.replace('className="Server"', 'className="Timing"'))],
])('%s is listed with its node', (feature, read) => {
  expect(read().unsupported).toEqual([{ node: 'a', message: expect.stringContaining(feature) }])
})

test('priorities count only where they differ', () => {
  const two = writeJsimg(reference('multi-open')).text.replaceAll('TailStrategy', 'TailStrategyPriority')
  const heeding = (text) =>
    importModel(text).model.nodes.flatMap(({ id, priorities }) => (priorities ? id : []))
  expect(heeding(two)).toEqual([])
  expect(heeding(two.replace('priority="0"', 'priority="1"'))).toEqual(['db'])
})

function importWithRates(text, fields) {
  const analysis = `<parametric classPath="x.ArrivalRateParametricAnalysis" enabled="true">${Object.entries(
    fields,
  )
    .map(([name, value]) => `<field name="${name}" value="${value}"/>`)
    .join('')}</parametric>`
  return importModel(text.replace('</jmodel>', `${analysis}</jmodel>`))
}

test('a what-if analysis becomes a sweep', () => {
  expect(
    importWithRates(plain, { 'Is single class': 'true', Class: 'jobs', To: 0.5, Steps: 3 }),
  ).toMatchObject({
    model: { sweeps: [{ parameter: 'jobs.rate', values: [0.1, 0.3, 0.5] }] },
    warnings: [],
  })
})

test('a sweep of too many steps keeps its range, and says that it was thinned', () => {
  const { model, warnings } = importWithRates(plain, { Class: 'jobs', To: 0.5, Steps: 2500 })
  const { values } = model.sweeps[0]
  expect([values.length, values[0], values.at(-1)]).toEqual([1000, 0.1, 0.5])
  expect(warnings).toEqual([{ message: expect.stringMatching(/has 2,500 steps.*thinned to 1,000/) }])
})

test('so do scenarios', () => {
  const twoClasses = {
    ...line(0.1, [queue('a', 1)]),
    classes: ['x', 'y'].map((id) => ({ id, kind: 'open', visits: { a: 1 } })),
    nodes: [
      ...['x', 'y'].map((id) => ({ id: `${id}-in`, kind: 'source', class: id, rate: 0.1 })),
      queue('a', 1),
    ],
    routes: [],
  }
  const { model, warnings } = importWithRates(writeJsimg(twoClasses).text, {
    'Is single class': 'false',
    To: 300,
    Steps: 201,
  })
  expect(model.scenarios).toHaveLength(50)
  expectTree(model.scenarios[0], { name: '100%', set: { 'x.rate': 0.1, 'y.rate': 0.1 } })
  expectTree(model.scenarios[49], { name: '300%', set: { 'x.rate': 0.3, 'y.rate': 0.3 } })
  expect(warnings[0].message).toMatch(/has 201 steps.*thinned to 50/)
})

test.each([
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${plain}`)],
  ['UTF-16', Buffer.from(`\uFEFF${plain}`, 'utf16le')],
  [
    'ISO-8859-1 with CRLF',
    Buffer.from(plain.replace('UTF-8', 'ISO-8859-1').replaceAll('\n', '\r\n'), 'latin1'),
  ],
])('names survive %s', (_, bytes) => {
  expect(importModel(bytes)).toMatchObject({
    warnings: [],
    model: { nodes: [{}, { id: 'a', name: 'Café <&> "1" ?>' }, {}] },
  })
})

test.each(['<!ENTITY x "aaaaaaaaaa">', '<!ENTITY x SYSTEM "no-such-file.txt">'])(
  'an entity is neither expanded nor fetched: %s',
  (entity) => {
    const declared = plain.replace('<archive', `<!DOCTYPE archive [${entity}]><archive`)
    expect(importModel(declared).model.nodes).toHaveLength(3)
    expect(() => importModel(declared.replace('name="in"', 'name="&x;"'))).toThrow(/Line \d+.*never expanded/)
  },
)

test.each([
  ['jsimg', writeJsimg(reference('multi-open')).text],
  ['jmva', writeJmva(reference('closed-load-dependent')).text],
])('a damaged .%s is read or refused with its place', (extension, text) => {
  fc.assert(
    fc.property(damaged(text), (each) => expectReadOrRefused(each, `a.${extension}`)),
    { seed: 14, numRuns: 400 },
  )
})
