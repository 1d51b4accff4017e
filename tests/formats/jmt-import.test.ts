// Files that JMT runs otherwise than they read: each is matched, or warned of by node.
import { describe, expect, test } from 'vitest'
import { importModel, solve } from '../../src-shared/index.js'
import { expectTree } from '../support/numbers.js'

const part = (type, name, content = '', tag = 'subParameter') =>
  `<${tag} classPath="x.${type}" name="${name}">${content}</${tag}>`
const setting = (name, value) => part('Integer', name, `<value>${value}</value>`, 'parameter')
const byClass = (name, entries) =>
  part(
    name,
    name,
    Object.entries(entries)
      .map(([jobClass, entry]) => `<refClass>${jobClass}</refClass>${entry}`)
      .join(''),
    'parameter',
  )
const mapped = (record, change) => Object.fromEntries(Object.entries(record).map(([k, v]) => [k, change(v)]))
const exponential = (rate) =>
  part(
    'ServiceTimeStrategy',
    's',
    part('Exponential', 'd') +
      part('ExponentialPar', 'distrPar', part('Double', 'lambda', `<value>${rate}</value>`)),
  )
const times = (rates) => byClass('ServiceStrategy', mapped(rates, exponential))
const section = (name, content = '') => `<section className="${name}">${content}</section>`

const source = (rates) => section('RandomSource', times(rates))
const router = section('Queue') + section('ServiceTunnel')
const sink = section('JobSink')
const station = (rate, { kind = 'Server', servers = 1, size = -1, rules = {}, more = '' } = {}) =>
  section(
    'Queue',
    setting('size', size) +
      byClass(
        'dropStrategies',
        mapped(rules, (rule) => part('String', 'dropStrategy', `<value>${rule}</value>`)),
      ),
  ) + section(kind, setting('maxJobs', servers) + more + times({ A: rate, B: rate }))

const open = (name, from = 'In') => `<userClass name="${name}" type="open" referenceSource="${from}"/>`
const closed = (customers) =>
  `<userClass name="A" type="closed" customers="${customers}" referenceSource="U"/>`

/** "In>Q Q>Out" is two connections. */
function read(classes, nodes, links, rest = '', drawing = '') {
  const elements = Object.entries(nodes).map(([name, sections]) => `<node name="${name}">${sections}</node>`)
  const connections = links.replace(/(\w+)>(\w+)/g, '<connection source="$1" target="$2"/>')
  return importModel(
    `<archive><sim>${classes}${elements.join('')}${connections}${rest}</sim><jmodel>${drawing}</jmodel></archive>`,
  )
}

const single = (rate, Q, drawing = '') =>
  read(open('A'), { In: source({ A: rate }), Q, Out: sink }, 'In>Q Q>Out', '', drawing)
const warning = (node, pattern) => ({ node, message: expect.stringMatching(pattern) })
const figures = ({ model, unsupported }) => {
  expect(unsupported).toEqual([])
  return solve(model).classes
}
const blocking = station(1, { size: 1, rules: { A: 'BAS blocking', B: 'BAS blocking' } })

describe('a full buffer', () => {
  test('with "waiting queue" loses nothing', () => {
    const imported = single(0.5, station(1, { size: 2, rules: { A: 'waiting queue' } }))
    expectTree(figures(imported).A, { throughput: 0.5, responseTime: 1 / (1 - 0.5) })
    expect(imported.warnings).toEqual([warning('Q', /capacity of 2 was left out.*waiting queue/)])
  })

  test('whose capacity was left out is not swept', () => {
    const fields = '<field name="Station" value="Q"/><field name="To" value="5"/>'
    const analysis = `<parametric classPath="x.StationCapacityAnalysis" enabled="true">${fields}</parametric>`
    const sweeps = (rule) => single(0.5, station(1, { size: 2, rules: { A: rule } }), analysis).model.sweeps
    expect(sweeps('drop')).toMatchObject([{ parameter: 'Q.capacity', values: [2, 5] }])
    expect(sweeps('waiting queue')).toBeUndefined()
  })

  const tandem = (U) =>
    read(open('A'), { In: source({ A: 0.6 }), U, Q: blocking, Out: sink }, 'In>U U>Q Q>Out')

  test.each([
    ['router', router, 0],
    ['processor-sharing station', station(1.5, { kind: 'PSServer' }), 1 / (1.5 - 0.6)],
  ])('never blocks a %s', (noun, upstream, timeUpstream) => {
    const imported = tandem(upstream)
    expectTree(figures(imported).A, { throughput: 0.6, responseTime: timeUpstream + 1 / (1 - 0.6) })
    expect(imported.warnings).toEqual([warning('Q', `never blocks the ${noun} "U"`)])
  })

  test.each(['Server', 'Delay'])('blocks a %s, as in Sojourn', (kind) => {
    const { model, warnings } = tandem(station(1.5, { kind }))
    expect(model.nodes[2]).toMatchObject({ capacity: 1, whenFull: 'block' })
    expect(warnings).toEqual([])
  })

  test('warns that it would stall a source', () => {
    expect(single(0.8, blocking).warnings).toEqual([warning('Q', /stalls the source "In".*will differ/)])
  })

  test('that a server and a router both feed keeps its capacity, with a warning', () => {
    const nodes = { In: source({ A: 0.5 }), U: station(2), R: router, Q: blocking, Out: sink }
    const { model, warnings } = read(open('A'), nodes, 'In>U U>Q U>R R>Q Q>Out')
    expect(model.nodes[3]).toMatchObject({ capacity: 1, whenFull: 'block' })
    expect(warnings).toEqual([warning('Q', /from the router "R" wait without limit.*will differ/)])
  })

  test('may drop a class that comes straight from a source, and block another', () => {
    const mixed = (rule, links) =>
      read(
        open('A') + open('B', 'Side'),
        {
          In: source({ A: 0.2 }),
          Side: source({ B: 0.2 }),
          U: station(2),
          Q: station(1, { size: 2, rules: { A: 'BAS blocking', B: rule } }),
          Out: sink,
        },
        `In>U U>Q Q>Out ${links}`,
      )
    expect(mixed('drop', 'Side>Q')).toMatchObject({ warnings: [], unsupported: [] })
    expect(mixed('drop', 'Side>U').unsupported).toEqual([warning('Q', 'differs by class')])
    expect(mixed('waiting queue', 'Side>Q').unsupported).toEqual([warning('Q', 'differs by class')])
  })

  test.each([
    ['five servers', { servers: 5 }],
    ['a delay', { kind: 'Delay' }],
  ])('of 2 at %s is Erlang’s loss system', (_, settings) => {
    const imported = single(1, station(1, { size: 2, ...settings }))
    expectTree(figures(imported).A, { throughput: 1 - 0.5 / (1 + 1 + 0.5), responseTime: 1 })
    expect(imported.warnings).toEqual([warning('Q', /2 .*servers/)])
  })
})

test('maxRunning is refused only where it is a limit', () => {
  const shared = (most) => single(0.5, station(1, { kind: 'PSServer', more: setting('maxRunning', most) }))
  expectTree(figures(shared(-1)).A, { responseTime: 2 })
  expect(shared(3).unsupported).toEqual([warning('Q', 'maxRunning')])
})

test('every source of a class sends its jobs', () => {
  const nodes = { In: source({ A: 0.2 }), Side: source({ A: 0.3 }), U: station(1), Q: station(1), Out: sink }
  expectTree(figures(read(open('A'), nodes, 'In>Q Side>U U>Q Q>Out')).A, {
    throughput: 0.5,
    jobs: 0.3 / 0.7 + 0.5 / 0.5,
  })
})

test('classes may share one entry of a list', () => {
  const shared = source({ A: 0.25 }).replace('<refClass>A</refClass>', '$&<refClass>B</refClass>')
  const imported = read(open('A') + open('B'), { In: shared, Q: station(1), Out: sink }, 'In>Q Q>Out')
  expectTree(figures(imported), { A: { responseTime: 2 }, B: { responseTime: 2 } })
})

describe('a closed population', () => {
  const ring = (customers, jobs) => {
    const stations = Object.entries(jobs).map(
      ([name, count]) =>
        `<stationPopulations stationName="${name}"><classPopulation refClass="A" population="${count}"/></stationPopulations>`,
    )
    const nodes = { U: station(1), Q: station(1), Spur: station(1) }
    return read(closed(customers), nodes, 'U>Q Q>U Spur>Spur', `<preload>${stations.join('')}</preload>`)
  }

  // N jobs in a ring of two equal queues complete N/(N + 1) cycles in a service time.
  test.each([
    [5, { U: 2, Q: 3 }, 5, []],
    [3, { U: 2, Q: 4 }, 6, [warning('U', /population of 3.*<preload> holds 6/)]],
    [3, {}, 3, [warning('U', 'not in <preload>')]],
    [3, { U: 2, Spur: 1 }, 3, [warning('Spur', 'off the routes')]],
  ])('of %i with the preload %o is %i', (customers, preload, jobs, warnings) => {
    const imported = ring(customers, preload)
    expectTree(figures(imported).A, { throughput: jobs / (jobs + 1) })
    expect(imported.warnings).toEqual(warnings)
  })
})

describe('JMVA', () => {
  const queue = (name, time, visits, servers) =>
    `<listation name="${name}" servers="${servers}"><servicetimes><servicetime customerclass="A">${time}</servicetime></servicetimes><visits><visit customerclass="A">${visits}</visit></visits></listation>`
  const analytic = (jobClass, reference, servers = 1) =>
    importModel(
      `<model><parameters><classes>${jobClass}</classes><stations>${queue('disk', 0.05, 4, 1)}${queue('cpu', 0.2, 1, servers)}</stations>${reference ? `<ReferenceStation><Class name="A" refStation="${reference}"/></ReferenceStation>` : ''}</parameters></model>`,
    )
  const [users, stream] = ['<closedclass name="A" population="3"/>', '<openclass name="A" rate="1"/>']
  const scaled = [warning('disk', /reference station, "disk".* 4 times/)]

  test.each([
    ['disk', users, 3 / (4 * 0.2), scaled],
    [undefined, users, 3 / (4 * 0.2), scaled],
    ['cpu', users, 3 / (4 * 0.2), []],
    ['disk', stream, 1, scaled],
    ['Arrival Process', stream, 1, []],
  ])('with the reference station %s and %s', (reference, jobClass, throughput, warnings) => {
    const imported = analytic(jobClass, reference)
    expectTree(figures(imported).A, { throughput })
    expect(imported.warnings).toEqual(warnings)
  })

  test('only approximates several servers where a class is closed', () => {
    expect(analytic(users, 'cpu', 2).warnings).toEqual([warning('cpu', 'approximates')])
    expect(analytic(stream, 'cpu', 2).warnings).toEqual([])
  })
})

test('an empty file is called empty', () => {
  expect(() => importModel('\n', { name: 'a.jsimg' })).toThrow('the file is empty')
})
