// Other people's JMT files, which hold JMT's own results. They are not part of the project: SOJOURN_JMT_SAMPLES names their folder.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { parseXml } from '../../src-shared/formats/xml.js'
import { compare, importModel, setParameters, solve, sweep } from '../../src-shared/index.js'
import { expectClose } from '../support/numbers.js'
import { simulate } from '../support/simulation.js'

const folder = process.env.SOJOURN_JMT_SAMPLES
const files = (extension) => (folder ? readdirSync(folder).filter((file) => file.endsWith(extension)) : [])
const open = (file) => ({
  ...importModel(readFileSync(join(folder, file))),
  xml: parseXml(readFileSync(join(folder, file), 'latin1')),
})
const idOf = (items, name) =>
  items.find((item) => item.kind !== 'source' && (item.name ?? item.id) === name)?.id

const UNSUPPORTED = {
  'open-load-balancing.jsimg': /"Router 1": the routing rule "Fastest Service"/,
  'petri-net.jsimg': /"Place 1": a Petri net place/,
}

const WHAT_IF = 'fork-join-whatif.jsimg'

/** A station's figure for one class, or for all, as JMT defines it. */
function figureOf(model, result, measure, stationName, className) {
  if (measure === 'System Response Time') return Object.values(result.classes)[0].responseTime
  const station = result.stations[idOf(model.nodes, stationName)]
  const ids = className ? [idOf(model.classes, className)] : model.classes.map(({ id }) => id)
  const node = model.nodes.find(({ id }) => result.stations[id] === station)
  const total = (valueOf) =>
    ids.reduce(
      (sum, id) =>
        sum + (station.classes[id] ? valueOf(station.classes[id], result.classes[id].throughput) : 0),
      0,
    )
  const [jobs, flow, busy] = [
    total((own) => own.jobs),
    total((own, x) => own.visits * x),
    total((own, x) => own.demand * x),
  ]
  const isWhole = !className || node.speedups
  const figures = {
    'Queue length': jobs,
    'Number of Customers': jobs,
    Throughput: isWhole ? station.throughput : flow,
    'Residence time': total((own) => own.residenceTime),
    'Response Time': jobs / flow,
    'Queue Time': (jobs - busy) / flow,
    Utilization: isWhole ? station.utilization : busy,
  }
  return figures[measure]
}

describe.skipIf(!folder)('the JMT samples', () => {
  test.each(files('.jmva'))('%s matches its stored exact results', (file) => {
    const { model, unsupported, xml } = open(file)
    expect(unsupported).toEqual([])
    const steps = model.sweeps
      ? sweep(model, model.sweeps[0]).points
      : model.scenarios
        ? compare(model).scenarios.slice(1)
        : [{ result: solve(model) }]
    expect(steps.every(({ result }) => result.exact)).toBe(true)
    const solutions = xml.all('solutions')
    if (solutions.length) expect(steps).toHaveLength(solutions.length)
    solutions.forEach((solution, at) => {
      const algorithms = solution.all('algorithm')
      const exact = algorithms.find((each) => each.get('name') === 'MVA')
      // CoMoM's stored results are themselves off by up to 2e-4.
      const [stored, tolerance] =
        algorithms.length && !exact ? [algorithms[0], 3e-4] : [exact ?? solution, 1e-9]
      expect(stored.all('stationresults', 'classresults', 'measure').length).toBeGreaterThan(3)
      for (const station of stored.all('stationresults'))
        for (const each of station.all('classresults'))
          for (const measure of each.all('measure')) {
            const names = [measure.get('measureType'), station.get('station'), each.get('customerclass')]
            expectClose(
              figureOf(model, steps[at].result, ...names),
              Number(measure.get('meanValue')),
              tolerance,
              `${names} in step ${at}`,
            )
          }
    })
  })

  test.each(files('.jsimg').filter((file) => !UNSUPPORTED[file] && file !== WHAT_IF))(
    '%s agrees with its stored simulation',
    (file) => {
      const { model, unsupported, xml } = open(file)
      expect(unsupported).toEqual([])
      const result = solve(model)
      expect(result.status).toBe('solved')
      const MEASURES = {
        0: 'Number of Customers',
        1: 'Queue Time',
        2: 'Response Time',
        4: 'Utilization',
        5: 'Throughput',
        8: 'System Response Time',
      }
      for (const measure of xml.all('results', 'measure')) {
        const [stored, last] = [Number(measure.get('finalValue')), measure.all('sample').at(-1)]
        const names = [
          MEASURES[measure.get('type')],
          measure.get('referenceStation'),
          measure.get('referenceClass'),
        ]
        // A measure that JMT stopped short of its precision has only a rough interval.
        const reach = measure.get('state') === '1' ? 1 : 2
        const bounds = ['lowerBound', 'upperBound'].map(
          (bound) => reach * Math.abs(last.get(bound) - stored) || 0,
        )
        const half = Math.max(Number(measure.get('precision')) * stored, ...bounds)
        expect(Math.abs(figureOf(model, result, ...names) - stored), `${names}`).toBeLessThanOrEqual(half)
      }
    },
  )

  test('a what-if over a fork agrees with its stored simulation at every step', () => {
    const { model, unsupported, xml } = open(WHAT_IF)
    expect(unsupported).toEqual([])
    const steps = model.scenarios.map(({ set }) =>
      simulate(setParameters(model, set), { maxVisits: 500_000 }),
    )
    const measures = xml.all('results', 'measure').filter((each) => each.get('type') === '8')
    expect(measures.length).toBeGreaterThan(0)
    for (const measure of measures)
      measure.all('sample').forEach((sample, at) => {
        const { responseTime } = steps[at].classes[idOf(model.classes, measure.get('referenceClass'))]
        expectClose(responseTime, Number(sample.get('meanValue')), Number(measure.get('precision')))
      })
  })

  test.each(files('.jsimg').filter((file) => UNSUPPORTED[file]))('%s lists what Sojourn lacks', (file) => {
    const { model, unsupported } = open(file)
    expect(unsupported.map(({ message }) => message).join('\n')).toMatch(UNSUPPORTED[file])
    expect(model.name).toContain('draft')
  })
})
