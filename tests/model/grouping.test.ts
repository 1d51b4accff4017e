import { describe, expect, test } from 'vitest'
import { regionFrames } from '../../src-shared/diagram/region-frames.js'
import { placedNodes, withPositions } from '../../src-shared/diagram/layout.js'
import { readModel, setParameters, solve, writeModel } from '../../src-shared/index.js'
import { removeClass, setSwitch } from '../../src-shared/model/edits/classes.js'
import { empiricalFrom, lognormalFrom } from '../../src-shared/model/edits/durations.js'
import { remove } from '../../src-shared/model/edits/edits.js'
import { fragmentOf, pasted } from '../../src-shared/model/edits/fragments.js'
import { renameId } from '../../src-shared/model/edits/ids.js'
import { runInParallel } from '../../src-shared/model/edits/parallel.js'
import { putInRegion } from '../../src-shared/model/edits/regions.js'
import { networkOf } from '../../src-shared/network/network.js'
import { open, sourceOf } from '../support/features.js'
import { delay, line, model, openModel, queue, routes, sink } from '../support/models.js'
import { expectClose, sum } from '../support/numbers.js'

const three = line(
  0.1,
  ['a', 'b', 'c'].map((id) => queue(id, 1)),
)
const inRegion = (each, ...ids) => putInRegion(each, new Set(ids))[0]

describe('a region', () => {
  const pooled = inRegion(three, 'in', 'a', 'b')

  test('leaves out a source, and may not overlap another', () => {
    expect(pooled.regions).toMatchObject([{ id: 'region1', nodes: ['a', 'b'] }])
    expect(() => inRegion(pooled, 'b', 'c')).toThrow(/overlap the region "Region 1"/)
  })

  test('follows its nodes when they are renamed, copied or deleted', () => {
    expect(renameId(pooled, 'a', 'web').regions[0].nodes).toEqual(['web', 'b'])
    const [twice] = pasted(pooled, fragmentOf(pooled, new Set(['region1'])), { x: 0, y: 0 })
    expect(twice.regions[1]).toMatchObject({ name: 'Region 2', nodes: ['a2', 'b2'] })
    expect(fragmentOf(pooled, new Set(['a']))).not.toHaveProperty('regions')
    expect(remove(pooled, new Set(['a'])).regions[0].nodes).toEqual(['b'])
    expect(remove(pooled, new Set(['a', 'b']))).not.toHaveProperty('regions')
  })

  test('is framed outside the one that it holds', () => {
    const drawn = withPositions(inRegion(inRegion(three, 'b'), 'a', 'b'))
    const [outer, inner] = regionFrames(drawn, placedNodes(drawn))
    expect([outer.id, inner.id]).toEqual(['region2', 'region1'])
    expect(outer.box.minY).toBeLessThan(inner.box.minY - 20)
    expect(outer.box.maxX).toBeGreaterThan(inner.box.maxX)
  })

  test('makes a file version 2, until it is deleted', () => {
    const reopened = readModel(writeModel(pooled))
    expect(reopened.version).toBe(2)
    expect(writeModel(remove(reopened, new Set(['region1'])))).toBe(writeModel(three))
  })
})

test('stations in a row, or side by side, are run in parallel', () => {
  const [fromRow] = runInParallel(three, new Set(['a', 'b']))
  expect(fromRow.routes).toEqual(
    expect.arrayContaining(routes('in>fork1 fork1>a fork1>b a>join1 b>join1 join1>c c>out')),
  )
  const split = openModel(0.1, three.nodes.slice(1, 4), 'in>a:0.2 in>b:0.3 in>c a>out b>out c>out')
  expect([...networkOf(runInParallel(split, new Set(['a', 'b']))[0]).workloads[0].visits]).toEqual([
    0.5, 0.5, 0.5,
  ])
  expect(() => runInParallel(three, new Set(['a', 'c']))).toThrow(/lead to different places/)
})

test('a switch keeps summing to 1 as it is edited, and as a class is deleted', () => {
  const router = { id: 'r', kind: 'router' }
  const plain = model(
    [open('x'), open('y'), open('z')],
    [sourceOf('x', 1), router, delay('a', 1), sink],
    'x-in>r r>a a>out',
  )
  const once = setSwitch(plain, router, 'x', 'y', 0.3)
  const twice = setSwitch(once, once.nodes[1], 'x', 'z', 0.5)
  expect(twice.nodes[1].switch).toEqual({ x: { y: 0.3, z: 0.5, x: 0.2 } })
  expect(removeClass(twice, 'z').nodes[1].switch).toEqual({ x: { y: 0.3, x: 0.7 } })
  expect(renameId(once, 'y', 'late').nodes[1].switch).toEqual({ x: { late: 0.3, x: 0.7 } })
  expect(setSwitch(once, once.nodes[1], 'x', 'y', 0)).toEqual(plain)
})

test('the new parameters are set by name', () => {
  const set = setParameters(inRegion(three, 'a'), {
    'a.patience': '3 min',
    'region1.limit': 'x2',
    'jobs.timeout': '2s',
    'jobs.retries': 1,
  })
  expect([set.nodes[1].patience, set.regions[0].limit, set.classes[0].timeout]).toEqual([
    { mean: 180 },
    20,
    { after: 2, retries: 1 },
  ])
})

describe('a duration', () => {
  test('from two percentiles has them', () => {
    const { p50, p99 } = solve(line(1, [delay('a', 0, { service: lognormalFrom(0.02, 0.3) })])).classes.jobs
      .percentiles
    expectClose(p50, 0.02, 1e-8)
    expectClose(p99, 0.3, 1e-8)
    expect(() => lognormalFrom(2, 1)).toThrow(/cannot be below/)
  })

  test('from pasted times takes units, and keeps the mean when it is thinned', () => {
    expect(empiricalFrom('12 ms\r\n1.5 s; 2, 3\t4 5min').values).toEqual([0.012, 1.5, 2, 3, 4, 300])
    const { mean, values } = empiricalFrom([...Array(2499).fill(1), 7501].join('\n'))
    expect([mean, values.length]).toEqual([4, 1000])
    expectClose(sum(values) / 1000, 4, 1e-10)
    expect(() => empiricalFrom('latency\n1')).toThrow(/latency/)
  })
})
