import { expect, test } from 'vitest'
import { behavesAlike, carriedOver } from '../../src-shared/evaluation/carry-over.js'
import { setParameters } from '../../src-shared/index.js'
import { updateNode } from '../../src-shared/model/edits/edits.js'
import { renameId } from '../../src-shared/model/edits/ids.js'
import { findMetric } from '../../src-shared/results/metric-refs.js'
import { line, queue } from '../support/models.js'
import { simulate } from '../support/simulation.js'

const model = line(0.5, [queue('a', 1)])

test('a simulation outlives a move and a rename, under the new ids', () => {
  const result = simulate(model, { maxVisits: 2e4, metrics: [findMetric(model, 'a.waitP99.9')] })
  const moved = updateNode(model, model.nodes[1], { name: 'CPU', position: { x: 5, y: 5 } })
  const carried = carriedOver(result, model, renameId(renameId(moved, 'a', 'cpu'), 'jobs', 'calls'))
  expect(carried.stations.cpu.classes.calls).toEqual(result.stations.a.classes.jobs)
  expect(carried.intervals.classes.calls).toEqual(result.intervals.classes.jobs)
  expect(carried.metrics).toEqual({ 'cpu.waitP99.9': result.metrics['a.waitP99.9'] })
  expect(carried.bottlenecks).toEqual(['cpu'])
})

test('it outlives no change to a figure', () => {
  for (const set of [{ 'a.servers': 2 }, { 'jobs.rate': 0.6 }])
    expect(behavesAlike(model, setParameters(model, set))).toBe(false)
})
