// Page 1 is a verdict. Expected figures are from the textbook formulas for M/M/1 and M/M/c.
import { describe, expect, test } from 'vitest'
import { EXAMPLES } from '../../src-shared/examples.js'
import { check, readModel, setParameters, withStaffing } from '../../src-shared/index.js'
import { contentsOf } from '../../src-shared/report/contents.js'
import { reportHtml } from '../../src-shared/report/html.js'
import { recommendationOf } from '../../src-shared/report/recommendation.js'
import { delay, line, queue, ring } from '../support/models.js'

const example = (id) => readModel(EXAMPLES.find((each) => each.id === id).text)
const BRIEF = { precision: 0.05 }
const textOf = (html) =>
  html
    .replace(/<(style|svg).*?<\/\1>/gs, '')
    .replace(/<[^>]+>/g, ' ')
    .replaceAll('&quot;', '"')
    .replace(/\s+/g, ' ')
const pageOne = (model) =>
  textOf(/<section class="decision">.*?<\/section>/s.exec(reportHtml(contentsOf(model, BRIEF)))[0])
const app = (more = {}) => queue('app', 1, { name: 'App', ...more })
const withGoals = (model, ...goals) => ({ ...model, goals })
const isMet = (model) => check(model).goals.every(({ met, decided }) => met && decided)

test('a missed goal gets the change, its cost, its effect and the headroom', () => {
  // M/M/1 at 80% takes 5 s. M/M/2 takes 1/(1 − ρ²): 1.190 s at 40%, and 2 s at ρ = 0.7071, which is 76.78% more.
  // The headroom is rounded down, since 76.8% more would miss the goal.
  expect(pageOne(withGoals(line(0.8, [app({ cost: 30 })]), 'jobs.responseTime<=2s'))).toMatch(
    /The goal is missed.*Missed 5 s Exact Met 1\.19 s Exact.*Give App 2 servers.*rises by 30, from 30 to 60.*from 5 s to 1\.19 s.*grow by 76\.7%.*must fall by 37\.5%.*exact/,
  )
})

describe.each([
  ['two queues', withGoals(line(3, [app(), queue('db', 0.3)]), 'jobs.responseTime<=1.6s')],
  [
    'a queue with no price',
    withGoals(line(0.9, [app({ cost: 5 }), queue('db', 1)]), 'jobs.responseTime<=3s'),
  ],
  [
    'a closed model',
    withGoals(ring(10, [delay('think', 4, { think: true }), app()]), 'jobs.responseTime<=2s'),
  ],
  ['several classes', withGoals(example('browsers-and-batch'), 'db.utilization<=30%')],
  ['hang-ups', example('call-centre-with-hang-ups')],
  [
    'a simulated percentile',
    withGoals(line(1.6, [app({ servers: 2 }), queue('db', 0.2, { servers: 2 })]), 'jobs.p95<=5s'),
  ],
])('the change for %s', (_, model) => {
  test('meets the goals when applied, and has no server to spare', () => {
    const { kind, change } = recommendationOf(contentsOf(model, BRIEF))
    expect([kind, isMet(model)]).toEqual(['meet', false])
    expect(isMet(setParameters(model, change.set))).toBe(true)
    for (const [name, count] of Object.entries(change.set))
      expect(isMet(setParameters(model, { ...change.set, [name]: count - 1 }))).toBe(false)
  })
})

test('no server is taken away from a queue that has more than it needs', () => {
  const model = withGoals(line(0.9, [app(), queue('db', 0.1, { servers: 8 })]), 'app.utilization<=50%')
  expect(recommendationOf(contentsOf(model, BRIEF)).change.set).toEqual({ 'app.servers': 2 })
})

test('a goal below the service time is out of the reach of servers', () => {
  const light = line(0.1, [app()])
  // Twice as fast, it takes 1/(2 − 0.1) s.
  expect(pageOne(withGoals(light, 'jobs.responseTime<=0.9s'))).toMatch(
    /Met 526\.3 ms.*No number of servers meets "Whole system: response time ≤ 900 ms".*the figure is 1 s.*Instead, make App twice as fast/,
  )
  expect(pageOne(withGoals(light, 'jobs.responseTime<=0.1s'))).not.toMatch(/With the change|Instead|Give/)
  expect(pageOne(withGoals(light, 'jobs.responseTime<=0.1s', 'app.utilization<=6%'))).toMatch(
    /No number of servers.*For the other goals, give App 2 servers.*≤ 100 ms" is missed/,
  )
})

test('an overload with no goal is relieved, to a stated utilisation', () => {
  // 3.5 servers' worth of work needs 5 to stay within 80%.
  expect(pageOne(line(3.5, [app({ name: 'Disk 1' })]))).toMatch(
    /The system is overloaded.*Give 5 servers to Disk 1.*at most 80% busy.*keeps up/,
  )
})

test('where nothing is wrong, nothing is ordered', () => {
  const model = line(0.5, [app()])
  expect(pageOne(withGoals(model, 'app.utilization<=80%'))).toMatch(
    /The goal is met.*No change is needed.*grow by 60%/,
  )
  expect(pageOne(model)).toMatch(/No goal is set.*App twice as fast.*from 2 s to 666\.7 ms.*grow by 100%/)
})

test('a goal that cannot be read is not counted as met', () => {
  expect(pageOne(withGoals(line(0.5, [app()]), 'app.utilization<=80%', 'nope.p95<1s'))).toMatch(
    /1 of 2 goals is not decided.*No change is needed for the goals that can be judged/,
  )
})

test('measured services promise no headroom and rule out no servers', () => {
  const text = pageOne(withGoals(line(1, [delay('web', 1, { measured: true })]), 'jobs.responseTime<=0.5s'))
  expect(text).toMatch(/No change can be recommended yet.*Not known yet.*cannot yet predict saturation/)
})

test('a day gets its staffing, which meets the goals when applied', () => {
  const model = example('a-call-centres-day')
  const contents = contentsOf(model)
  // The roster in the file is 412 half-hours.
  expect(textOf(reportHtml(contents))).toMatch(
    /Both goals are missed.*Give Agents \d+ to \d+ servers.*against 206 now.*met in every step/,
  )
  expect(isMet(withStaffing(model, contents.staffing))).toBe(true)
})

test('a simulated figure is the same in the goals, the scenarios and a sweep', () => {
  const model = {
    ...withGoals(
      line(1, [
        queue('a', 0.5, { service: { mean: 0.5, distribution: 'deterministic' } }),
        app({ servers: 2 }),
      ]),
      'jobs.p95<=60s',
    ),
    scenarios: [{ name: 'More', set: { 'app.servers': 3 } }],
    sweeps: [{ parameter: 'jobs.rate', values: [0.5, 1], metrics: ['jobs.p95'] }],
  }
  const { plan, analysis } = contentsOf(model, BRIEF)
  const [{ value, basis }] = plan.goals
  expect(basis).toBe('simulated')
  const shown = [analysis.result, plan.scenarios[0].result].map(({ classes }) => classes.jobs.percentiles.p95)
  expect([...shown, plan.sweeps[0].points[1].values[0]]).toEqual([value, value, value])
})
