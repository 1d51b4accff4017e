// Forks, regions, priorities, patience and class switching, to JMT's format and back.
import { describe, expect, test } from 'vitest'
import { parseFormula } from '../../src-shared/formats/jmt/arithmetic.js'
import { importModel, solve, writeJmva, writeJsimg } from '../../src-shared/index.js'
import {
  constant,
  fork,
  join,
  open,
  sourceOf,
  withRegions,
  withRoutes,
  withTimeout,
} from '../support/features.js'
import { delay, line, model, openModel, queue, ring, sink } from '../support/models.js'
import { expectClose } from '../support/numbers.js'

const messages = (problems) => problems.map(({ message }) => message).join('\n')
const fanned = (patches) =>
  withRoutes(
    openModel(
      0.1,
      [fork(), queue('a', 1), queue('b', 1), join('join', 1)],
      'in>fork fork>a fork>b a>join b>join join>out',
    ),
    patches,
  )
const twoClasses = (nodes, links) =>
  model(
    [open('x', { priority: 3 }), open('y')],
    [sourceOf('x', 0.1), sourceOf('y', 0.2), ...nodes, sink],
    `x-in>a y-in>a ${links}`,
  )
const pooled = withRegions(line(0.5, [queue('a', 1)]), {
  id: 'pool',
  name: 'pool',
  nodes: ['a'],
  limit: 3,
  whenFull: 'drop',
})

test.each([
  ['equal copies', fanned({ 'fork>a': { copies: 2 }, 'fork>b': { copies: 2 } })],
  ['unequal copies', fanned({ 'fork>a': { copies: 3 } })],
  ['a region', pooled],
  ['pre-emption', twoClasses([queue('a', 1, { priorities: 'preemptive' })], 'a>out')],
  [
    'patience by class',
    twoClasses(
      [queue('a', 1, { priorities: 'non-preemptive', patienceByClass: { y: constant(2) } })],
      'a>out',
    ),
  ],
  [
    'switching',
    twoClasses(
      [
        queue('a', 1, { priorities: 'non-preemptive' }),
        { id: 'r', kind: 'router', switch: { x: { x: 0.25, y: 0.75 } } },
      ],
      'a>r r>out',
    ),
  ],
])('a model with %s comes back as it was', (feature, original) => {
  const { text, warnings } = writeJsimg(original)
  const { model: back, unsupported } = importModel(text)
  const crash = { node: 'a', message: expect.stringMatching(/pre-emptive.*crash JMT 1\.2\.1/) }
  expect([warnings, unsupported]).toEqual([feature === 'pre-emption' ? [crash] : [], []])
  expect(importModel(text.replace(/<refClass>.*\n/g, '')).model).toEqual(back)
  expect(back.nodes.map((node) => ({ ...node, position: undefined }))).toEqual(original.nodes)
  expect([back.classes, back.regions]).toEqual([original.classes, original.regions])
  expect(back.routes).toEqual(expect.arrayContaining(original.routes))
})

test('what JMT lacks is warned of, or refused', () => {
  const aside = withRoutes(
    openModel(0.1, [fork(), queue('a', 1), queue('b', 1)], 'in>fork fork>a fork>b a>out b>out'),
    { 'fork>b': { background: true } },
  )
  const { text, warnings } = writeJsimg(aside)
  expect(messages(warnings)).toMatch(/no background work/)
  expectClose(solve(importModel(text).model).classes.jobs.responseTime, 1 / 0.9, 1e-12)
  expect(messages(writeJsimg(withTimeout(pooled, { after: 1 })).warnings)).toMatch(/a time-out.*will differ/)
  expect(messages(writeJmva(pooled).warnings)).toMatch(/region.*will differ/)
})

test('a limit on the jobs in a fork becomes a region', () => {
  const text = writeJsimg(fanned({})).text.replace(/(name="block">\s*<value>)-1/, '$14')
  expect(importModel(text).model.regions).toMatchObject([{ limit: 4, nodes: ['fork', 'a', 'b', 'join'] }])
})

test.each([
  [fanned({ 'fork>a': { copies: 3 } }), /(outUnitProbability.*?<value>a<.*?<value>)1/s, '$10.5', /at random/],
  [fanned({}), /PartialJoin/, 'GuardJoin', /certain classes/],
  [fanned({}), /source="b" target="join"/, 'source="b" target="out"', /not joined/],
  [pooled, /maxMemory="-1"/, 'maxMemory="9"', /memory/],
  [pooled, /weight="1"/, 'weight="2"', /weights/],
  [
    line(0.5, [queue('a', 1, { patience: { mean: 1 } })]),
    /Strategies.Reneging/,
    'Strategies.Balking',
    /Balking/,
  ],
])('a variant that Sojourn lacks is named (%#)', (original, from, to, named) => {
  expect(messages(importModel(writeJsimg(original).text.replace(from, to)).unsupported)).toMatch(named)
})

describe('load-dependent service', () => {
  const part = (type, name, content) =>
    `<subParameter classPath="x.${type}" name="${name}">${content}</subParameter>`
  const range = ([from, formula]) =>
    part(
      'LDParameter',
      'LDParameter',
      part('Integer', 'from', `<value>${from}</value>`) +
        part('Exponential', 'Exponential', '') +
        part('ExponentialPar', 'distrPar', part('Double', 'lambda', '<value>1</value>')) +
        part('String', 'function', `<value>${formula}</value>`),
    )
  const imported = (station, ranges) => {
    const strategy = part(
      'LoadDependentStrategy',
      'LoadDependentStrategy',
      part('LDParameter', 'LDParameter', ranges.map(range).join('')),
    )
    const { text } = writeJsimg(ring(4, [station, delay('z', 1)]))
    return importModel(text.replace(/<subParameter[^>]*ZeroServiceTimeStrategy[^>]*\/>/, strategy))
  }

  test('becomes speed-ups, as far as the jobs reach', () => {
    const { model: stepped, warnings } = imported(queue('a', 0), [
      [1, '2'],
      [3, '0.5'],
    ])
    expect(stepped.nodes[0]).toMatchObject({ service: { mean: 2 }, speedups: [1, 1, 4] })
    expect(messages(warnings)).toMatch(/3 speed-ups/)
    expect(imported(queue('a', 0, { servers: 2 }), [[1, '1/n']]).model.nodes[0].speedups).toEqual([
      1, 4, 6, 8,
    ])
    expect(imported(delay('a', 0), [[1, 'n']]).model.nodes[0]).toMatchObject({
      discipline: 'ps',
      speedups: [1, 1, 1, 1],
    })
  })

  test('is refused if its formula is not arithmetic', () => {
    expect(messages(imported(queue('a', 0), [[1, 'process.exit(1)']]).unsupported)).toMatch(/LoadDependent/)
  })

  test('formulas follow the usual order', () => {
    const at3 = (text) => parseFormula(text)?.(3)
    expect(['1+2*n^2', '2^n^2', '-n^2+10', '12/n/2', '(1+n)*.5e1', 'min(n, 2) - sqrt(4)'].map(at3)).toEqual([
      19, 512, 1, 2, 20, 0,
    ])
    expect(['', '1+', '(n', 'n n', 'min()', 'x', '('.repeat(9999)].map(at3)).toEqual(Array(7).fill(undefined))
  })
})
