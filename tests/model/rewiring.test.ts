import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readModel, solve, writeModel } from '../../src-shared/index.js'
import { addNode, emptyModel } from '../../src-shared/model/edits/edits.js'
import { fragmentOf, pasted } from '../../src-shared/model/edits/fragments.js'
import { insertOnRoute, reconnect } from '../../src-shared/model/edits/rewiring.js'
import { closedModels, openModels } from '../support/arbitraries.js'
import { delay, line, queue, reference } from '../support/models.js'

const NOWHERE = { x: 0, y: 0 }
const whole = (model) => readModel(writeModel(fragmentOf(model, new Set(model.nodes.map(({ id }) => id)))))

test('a station dropped on a route takes that route’s share of the jobs', () => {
  const model = insertOnRoute(
    addNode(reference('open-cpu-two-disks'), delay('cable', 1)),
    'cable',
    'cpu->disk1',
  )
  expect(solve(model).classes.jobs.responseTime).toBeCloseTo(4.25 + 2.5, 12)
})

test('a node that has routes already is only moved', () => {
  const model = reference('open-cpu-two-disks')
  expect(insertOnRoute(model, 'disk2', 'cpu->disk1')).toBe(model)
})

test('a route keeps its probability at its new end, and is never doubled or led into a source', () => {
  const model = reference('open-cpu-two-disks')
  const [moved, key] = reconnect(model, 'cpu->disk1', 'to', 'cpu')
  expect(key).toBe('cpu->cpu')
  expect(moved.routes).toContainEqual({ from: 'cpu', to: 'cpu', probability: 0.5 })
  for (const id of ['disk2', 'in', 'nothing']) expect(reconnect(model, 'cpu->disk1', 'to', id)[0]).toBe(model)
})

test('a copy takes the routes within it, and gets ids and names of its own', () => {
  const model = line(1, [queue('a', 0.1, { name: 'Disk 1' }), queue('b', 0.2, { name: 'Disk 2' })])
  const [after, keys] = pasted(model, fragmentOf(model, new Set(['a', 'b'])), NOWHERE)
  expect(after.nodes.slice(4).map(({ name }) => name)).toEqual(['Disk 3', 'Disk 4'])
  expect(after.routes.slice(3)).toEqual([{ from: keys[0], to: keys[1] }])
  expect(readModel(writeModel(after))).toEqual(after)
})

test('a whole model pasted on an empty canvas gives the same results', () => {
  fc.assert(
    fc.property(fc.oneof(openModels(), closedModels()), (model) => {
      expect(solve(pasted(emptyModel(), whole(model), NOWHERE)[0]).classes).toEqual(solve(model).classes)
    }),
    { seed: 7, numRuns: 60 },
  )
})
