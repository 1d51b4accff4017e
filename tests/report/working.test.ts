import { readdirSync } from 'node:fs'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { render } from '../../src-shared/base/markup.js'
import { answerFor, VISITS } from '../../src-shared/evaluation/solve.js'
import { networkOf } from '../../src-shared/network/network.js'
import { plainText } from '../../src-shared/working/notation.js'
import { workingHtml } from '../../src-shared/working/typeset.js'
import { workingOf, workingText } from '../../src-shared/working/working.js'
import { EXAMPLES } from '../../src-shared/examples.js'
import { readModel, setParameters } from '../../src-shared/index.js'
import { fork, join, withRegions } from '../support/features.js'
import { anyModels } from '../support/arbitraries.js'
import { delay, line, openModel, queue, reference, referenceFolder, solveBriefly } from '../support/models.js'

function working(model) {
  const network = networkOf(model)
  return workingOf(network, answerFor(network, { effort: 'brief' }, VISITS.many))
}

/** The value of a side of an equation that holds only numbers. */
function valueOf(side) {
  const code = side
    .replace(/( s(\^2)?|\/s)$/, '')
    .replace(/×10\^/g, 'e')
    .replaceAll('·', '*')
    .replaceAll('^', '**')
  return /^(min|max|[\d.e+\-*/(), ])+$/.test(code)
    ? new Function('min', 'max', `return ${code}`)(Math.min, Math.max)
    : undefined
}

/** Does the arithmetic of each line, as a student would. Gives how many lines had any. */
function checkArithmetic(model) {
  const { steps } = working(model)
  const lines = steps.flatMap((step) => step.lines.map(({ tex }) => plainText(tex)))
  expect(lines.join()).not.toMatch(/NaN|undefined|[\\{}]|[+=] -\d/)
  const sums = lines
    .filter((text) => !text.includes('∞') && !/, \S+ [=≈]/.test(text))
    .map((text) => ({
      text,
      values: text
        .split(/ [=≈≤≥] /)
        .map(valueOf)
        .filter(Number.isFinite),
    }))
    .filter(({ values }) => values.length > 1)
  for (const { text, values } of sums)
    expect(Math.abs(values[0] - values.at(-1)), text).toBeLessThanOrEqual(1e-3 * values.at(-1) + 1e-9)
  return sums.length
}

test.each(readdirSync(referenceFolder).filter((file) => file.endsWith('.sojourn')))(
  'the working of %s adds up',
  (file) => {
    expect(checkArithmetic(reference(file.replace('.sojourn', '')))).toBeGreaterThan(2)
  },
)

test('so does that of any model, and it can be typeset', () => {
  const check = (model) => {
    fc.pre(!!solveBriefly(model))
    checkArithmetic(model)
    expect(render(workingHtml(working(model), 'html'))).toContain('katex')
  }
  fc.assert(fc.property(anyModels(), check), { seed: 6, numRuns: 100 })
})

test('the steps of the CPU and two disks are the textbook’s', () => {
  const text = workingText(working(reference('open-cpu-two-disks')))
  for (const step of [
    'V[cpu] = 1 + V[disk1] + V[disk2]',
    'V · S = 5 · 0.08 = 0.4 s',
    'X · D = 2 · 0.4 = 0.8',
    'D / (1 - U) = 0.4 / (1 - 0.8) = 2 s',
    '2 · 4.25 = 8.5',
  ])
    expect(text).toContain(step)
})

test('names stay text', () => {
  const html = render(
    workingHtml(
      working(line(1, [queue('a_b', 0.1, { name: '<img src=x>\\href{x}{y}', servers: 2 })])),
      'html',
    ),
  )
  expect(html).not.toContain('<img')
  expect(html).toContain('&lt;img src=x&gt;\\href{x}{y}')
})

const example = (name) => readModel(EXAMPLES.find(({ id }) => id === name).text)
const changed = (model, at, patch) => ({
  ...model,
  nodes: model.nodes.with(at, { ...model.nodes[at], ...patch }),
})
const oneServer = setParameters(example('urgent-lane'), { 'desk.servers': 1, 'desk.speed': 3 })
const pool = { id: 'pool', nodes: ['a'], limit: 2 }

test.each([
  ['Erlang A', example('call-centre-with-hang-ups')],
  ['Priorities', example('urgent-lane')],
  ['Priorities', changed(oneServer, 2, { priorities: 'preemptive' })],
  ['Batches', changed(line(0.2, [queue('a', 1)]), 0, { batch: 3 })],
  [
    'Fork and join',
    openModel(
      0.5,
      [fork(), queue('a', 1), queue('b', 1), join()],
      'in>fork fork>a fork>b a>join b>join join>out',
    ),
  ],
  ['The region "pool"', withRegions(line(1.5, [delay('a', 1)]), pool)],
  ['The region "pool"', withRegions(line(1.5, [queue('a', 1)]), { ...pool, whenFull: 'drop' })],
  ['Simulation', example('search-fan-out')],
])('the step "%s" adds up, and can be typeset', (title, model) => {
  expect(working(model).steps.map((step) => step.title)).toContain(title)
  expect(checkArithmetic(model)).toBeGreaterThan(0)
  expect(render(workingHtml(working(model), 'html'))).not.toContain('katex-error')
})
