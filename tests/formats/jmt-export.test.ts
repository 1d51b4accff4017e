// What JMT's schemas and loader ask of a file, and where JMT would run it otherwise than Sojourn.
import { describe, expect, test } from 'vitest'
import { SYSTEMS } from '../../scripts/traces/systems.js'
import { el } from '../../src-shared/base/markup.js'
import { EXAMPLES } from '../../src-shared/examples.js'
import { fileText } from '../../src-shared/formats/jmt/write-jmva.js'
import { parseXml } from '../../src-shared/formats/xml.js'
import { importModel, readModel, writeJmva, writeJsimg } from '../../src-shared/index.js'
import { networkOf } from '../../src-shared/network/network.js'
import { closedModel, delay, line, openModel, queue, ring } from '../support/models.js'
import { modelOfSystem } from '../support/traces.js'

const tree = (write, model) => parseXml(write(model).text)
const descendants = (node) => [node, ...node.children.flatMap(descendants)]
const about = (warnings, pattern) =>
  warnings.filter(({ message }) => pattern.test(message)).map(({ node }) => node)

test.each(EXAMPLES.map(({ id, text }) => [id, readModel(text)]))(
  'no empty element of %s holds white space',
  (_, model) => {
    const blank = [writeJsimg, writeJmva]
      .flatMap((write) => descendants(tree(write, model)))
      .filter(({ children, text }) => !children.length && text && !text.trim())
    expect(blank.map(({ tag }) => tag)).toEqual([])
  },
)

describe('a .jsimg', () => {
  test('has a timestamp, and a name that every system takes for a file', () => {
    const named = (name) => tree(writeJsimg, { ...line(0.5, [queue('a', 1)]), name })
    const archive = named('M/M/1: a\\b?')
    expect(archive.get('timestamp')).toBeTypeOf('string')
    expect(archive.first('sim').get('name')).toBe('M-M-1- a-b-.jsimg')
    expect(Buffer.byteLength(named('😀'.repeat(300)).first('sim').get('name'))).toBeLessThan(255)
  })

  test('uses no name that JMT takes for null or for another', () => {
    const model = line(0.1, [
      queue('null', 1),
      queue('a', 1, { name: 'Web' }),
      queue('b', 1, { name: 'WEB' }),
    ])
    const names = tree(writeJsimg, model)
      .all('sim', 'node')
      .map((node) => node.get('name'))
    expect(names).toEqual(['in', 'null 2', 'Web', 'WEB 2', 'out'])
    const back = importModel(writeJsimg(model).text).model
    expect(back.nodes.map(({ id }) => id)).toEqual(['in', 'null', 'a', 'b', 'out'])
  })

  const small = queue('q', 1, { capacity: 2, whenFull: 'block' })
  const router = { id: 'r', kind: 'router' }

  test.each([
    ['a source', line(0.5, [small]), 'drop', undefined],
    ['a source through a router', line(0.5, [router, small]), 'drop', undefined],
    ['a server', line(0.5, [queue('u', 1), small]), 'BAS blocking', undefined],
    ['a router', line(0.5, [queue('u', 1), router, small]), 'BAS blocking', 'the router "r"'],
    ['a shared server', line(0.5, [queue('u', 1, { discipline: 'ps' }), small]), 'BAS blocking', 'sharing'],
    [
      'a source and a server',
      openModel(0.5, [queue('u', 1), small], 'in>u in>q u>q q>out'),
      'BAS blocking',
      'stalls the source "in"',
    ],
    [
      'a router, with too few jobs to fill it',
      ring(2, [queue('u', 1), router, small]),
      'BAS blocking',
      undefined,
    ],
  ])('blocks as Sojourn does, or warns, at a buffer fed by %s', (_, model, rule, said) => {
    const { text, warnings } = writeJsimg(model)
    const node = parseXml(text)
      .all('sim', 'node')
      .find((each) => each.get('name') === 'q')
    expect(node.all('section', 'parameter')[1].first('subParameter', 'value').text).toBe(rule)
    expect(warnings).toEqual(said ? [{ node: 'q', message: expect.stringContaining(said) }] : [])
  })

  test.each([
    [[small, delay('u', 1)], { u: 5 }],
    [[small, queue('u', 1, { capacity: 4 })], { q: 2, u: 3 }],
  ])('starts no more jobs at a station than fit', (stations, expected) => {
    const preload = tree(writeJsimg, ring(5, stations))
      .all('sim', 'preload', 'stationPopulations')
      .map((each) => [each.get('stationName'), Number(each.first('classPopulation').get('population'))])
    expect(Object.fromEntries(preload)).toEqual(expected)
  })
})

describe('a .jmva', () => {
  const byVisits = (visits) => ({
    ...closedModel(3, [queue('disk', 0.1), queue('cpu', 0.2)], ''),
    classes: [{ id: 'jobs', kind: 'closed', population: 3, visits }],
  })
  const lastAsReference = {
    ...ring(3, [queue('cpu', 1), delay('users', 5)]),
    classes: [{ id: 'jobs', kind: 'closed', population: 3, reference: 'users' }],
  }

  test.each([
    ['Arrival Process', line(0.5, [queue('a', 1)]), []],
    ['users', lastAsReference, []],
    ['cpu', byVisits({ disk: 10, cpu: 1 }), []],
    ['cpu', byVisits({ cpu: 3 }), ['cpu']],
  ])('counts throughput at %s', (station, model, warned) => {
    const { text, warnings } = writeJmva(model)
    const references = parseXml(text).all('parameters', 'ReferenceStation', 'Class')
    expect(references.map((each) => [each.get('name'), each.get('refStation')])).toEqual([['jobs', station]])
    expect(about(warnings, /reference station/)).toEqual(warned)
  })

  test('warns that several servers are approximated, where a class is closed', () => {
    const stations = [queue('one', 1), queue('pool', 1, { servers: 3 })]
    expect(about(writeJmva(ring(4, stations)).warnings, /approximates/)).toEqual(['pool'])
    expect(about(writeJmva(line(0.5, stations)).warnings, /approximates/)).toEqual([])
  })
})

describe('an export opens again', () => {
  const loadsOf = (model) => {
    const { stations, workloads } = networkOf(model)
    const loadAt = (k) => workloads.reduce((sum, { load, demand }) => sum + load * demand[k], 0)
    return Object.fromEntries(stations.map(({ id }, k) => [id, loadAt(k).toFixed(8)]))
  }
  const branch = (at) => ({
    service: `s${at % 25}`,
    own: 3,
    steps: [[{ service: 'mysql', own: 2, role: 'database' }]],
  })
  const steps = (first) => [0, 5].map((step) => [0, 1, 2, 3].map((at) => branch(first + step + at)))
  // Each branch needs a class of its own to find its way out of the database, which makes 64 classes.
  const tangle = {
    rate: 50,
    requests: Array.from({ length: 8 }, (_, at) => [
      { service: 'web', operation: `op${at}`, own: 2, steps: steps(3 * at) },
      1 / 8,
    ]),
  }

  test.each(Object.entries({ ...SYSTEMS, tangle }))(
    'with the loads of a model from traces: %s',
    (_, system) => {
      const model = modelOfSystem(system, 80)
      const { text } = writeJsimg(model)
      expect(text.length).toBeLessThan(5e6)
      const back = importModel(text)
      expect(back.unsupported).toEqual([])
      // JMT has no background work.
      expect(loadsOf(back.model)).toEqual({
        ...loadsOf(model),
        ...(loadsOf(model).mailer && { mailer: '0.00000000' }),
      })
    },
  )

  test('or is refused', () => {
    const model = line(0.1, [queue('a', 1)])
    expect(() => fileText(el('archive', {}, 'é'.repeat(1e7)), model)).toThrow(/too large to open again/)
  })
})
