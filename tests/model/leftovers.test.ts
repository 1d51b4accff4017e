// What goals, sweeps and scenarios refer to, once it has been deleted.
import { expect, test } from 'vitest'
import { planWarnings } from '../../src-shared/evaluation/plan-warnings.js'
import { newNode, remove, renameNode } from '../../src-shared/model/edits/edits.js'
import { fragmentOf, pasted } from '../../src-shared/model/edits/fragments.js'
import { idFault, renameId } from '../../src-shared/model/edits/ids.js'
import { deletedKeys, leftoversInWords, withoutLeftovers } from '../../src-shared/model/edits/leftovers.js'
import { withPlansForOneClass } from '../../src-shared/model/edits/mentions.js'
import { line, queue } from '../support/models.js'

const planned = {
  ...line(1, [queue('queue1', 0.1, { name: 'Cache' }), queue('db', 0.2)]),
  goals: ['queue1.utilization<70%', 'jobs.percentiles.p99.9 <= 1.5s', 'db.jobs.startedWithin(0.5s)>=80%'],
  sweeps: [
    { parameter: 'queue1.servers', from: 1, to: 3 },
    { parameter: 'jobs.rate', values: [1, 2], metrics: ['queue1.jobs', 'db.jobs'] },
    { parameter: 'jobs.rate', values: [1, 2], metrics: ['queue1.jobs'] },
    { from: 'a later version' },
  ],
  scenarios: [
    { name: 'Fast', set: { 'queue1.speed': 2 } },
    { name: 'Peak', set: { 'queue1->db.probability': 1, 'jobs.rate': '+20%' } },
    { name: 'Direct', set: { 'db->out.probability': 1 } },
    { name: 'Empty', set: {} },
  ],
}
const without = (...keys) => remove(planned, new Set(keys))

test('only what is gone counts as deleted, be it a station, a class, a region or a route', () => {
  expect(deletedKeys(planned)).toEqual([])
  expect(deletedKeys(without('queue1'))).toEqual(['queue1'])
  expect(deletedKeys(without('db->out'))).toEqual(['db->out'])
  expect(deletedKeys(planned, ['db.batch.service', 'pool.limit', 'db.classes.jobs.visits'])).toEqual([
    'batch',
    'pool',
  ])
})

test('removing the references to one thing leaves all else', () => {
  const broken = without('queue1', 'db->out')
  expect(withoutLeftovers(broken, ['queue1'])).toEqual({
    ...broken,
    goals: planned.goals.slice(1),
    sweeps: [{ parameter: 'jobs.rate', values: [1, 2], metrics: ['db.jobs'] }, { from: 'a later version' }],
    scenarios: [{ name: 'Peak', set: { 'jobs.rate': '+20%' } }, ...planned.scenarios.slice(2)],
  })
  expect(withoutLeftovers({ ...line(1, []), goals: ['db.jobs<1'] })).toStrictEqual(line(1, []))
})

test('a deleted thing is one problem, under its last name', () => {
  expect(leftoversInWords(without('queue1'), ['queue1'], [planned])).toBe(
    '"Cache" is no longer in the model, but a goal, 3 sweeps and 2 scenarios still refer to it.',
  )
  expect(planWarnings(without('db->out'))).toEqual([
    {
      deleted: 'db->out',
      message: '"db → out" is no longer in the model, but the scenario "Direct" still refers to it.',
    },
  ])
  expect(planWarnings(without('queue1'))).toMatchObject([{ message: expect.stringMatching(/^"Queue 1" is/) }])
})

test('an id that is still referred to is not given to anything new', () => {
  const broken = without('queue1', 'db')
  const added = newNode(broken, 'queue')
  expect(added.id).toBe('queue2')
  expect(renameNode({ ...broken, nodes: [...broken.nodes, added] }, added, 'DB')[1]).toBe('db2')
  expect(pasted(broken, fragmentOf(planned, new Set(['db'])), { x: 0, y: 0 })[1]).toEqual(['db2'])
  expect(idFault(broken, 'db')).toMatch(/still refers/)
  expect(idFault(withoutLeftovers(broken), 'db')).toBeUndefined()
})

test('a scenario about the one class that is left still runs', () => {
  const scenarios = [{ name: 'Tuned', set: { 'db.jobs.service': '/2', 'db.batch.service': 1 } }]
  const { set } = withPlansForOneClass({ ...planned, scenarios }).scenarios[0]
  expect(set).toEqual({ 'db.service': '/2', 'db.batch.service': 1 })
})

test('a rename leaves alone a part of a metric that is spelt like the id', () => {
  for (const id of ['p99', 'percentiles']) {
    const model = { ...line(1, [queue(id, 0.1)]), goals: [`${id}.jobs<1`, 'jobs.percentiles.p99.9<1s'] }
    expect(renameId(model, id, 'web').goals).toEqual(['web.jobs<1', 'jobs.percentiles.p99.9<1s'])
  }
})
