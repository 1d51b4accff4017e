// Rules of the nodes that leave the means alone, or nearly so, and would otherwise go untested.
import { test } from 'vitest'
import { closedModel, delay, model, openModel, queue, ring } from '../support/models.js'
import { expectClose } from '../support/numbers.js'
import { expectWithin, simulate } from '../support/simulation.js'

const constant = (id, mean, more) =>
  queue(id, mean, { service: { mean, distribution: 'deterministic' }, ...more })

test('blocked jobs go on in the order in which they were blocked', () => {
  // Three jobs take turns at one place. Last in, first out would let two of them shut the third out.
  const ids = ['a', 'b', 'c']
  const turns = model(
    ids.map((id) => ({ id: `of-${id}`, kind: 'closed', population: 1, reference: id })),
    [...ids.map((id) => constant(id, 0.1)), constant('gate', 1, { capacity: 1 })],
    ids.flatMap((id) => [
      { from: id, to: 'gate' },
      { from: 'gate', to: id, probabilityByClass: { [`of-${id}`]: 1 } },
    ]),
  )
  const { classes } = simulate(turns, { maxVisits: 1e5 })
  for (const id of ids) expectClose(classes[`of-${id}`].responseTime, 3, 1e-6)
})

test('a job that chooses the shortest queue does not count itself', () => {
  // Alone in the network, it finds both empty, and so stays as often as it moves.
  const stations = [queue('a', 1, { routing: 'shortest-queue' }), queue('b', 1)]
  const { stations: seen, intervals } = simulate(closedModel(1, stations, 'a>a a>b b>a'))
  expectWithin(intervals.stations.a.jobs, seen.a.jobs, 2 / 3, 'jobs')
})

test('time spent blocked is part of the wait', () => {
  // Two jobs alternate: each is served for 1 s at the first station, and held there 2 s more until the second is free.
  const { a } = simulate(ring(2, [constant('a', 1), constant('b', 3, { capacity: 1 })]), {
    maxVisits: 1e5,
  }).stations
  expectClose(a.waitingTime, 2, 1e-3)
  // With exponential times at the second, a job queues for (1 − X)⁺ and is held for (X′ − 1)⁺, each with mean 1/e.
  const held = simulate(ring(2, [constant('a', 1), queue('b', 1, { capacity: 1 })]))
  const variance = 1 - 2 * Math.E ** -2
  expectWithin(
    held.intervals.stations.a.waitingTimeVariance,
    held.stations.a.waitingTimeVariance,
    variance,
    'variance',
  )
})

test('thinking in the middle of a cycle takes nothing else off the response time', () => {
  const pause = delay('pause', 5, { think: true })
  const { classes } = simulate(ring(1, [constant('a', 1), pause, constant('b', 2)]), { maxVisits: 1e5 })
  expectClose(classes.jobs.responseTime, 3, 1e-6)
})

test('a job that loops at a full station keeps its place', () => {
  // Two visits of 1 s on average hold the only place, so a third of the arrivals at 1/4 a second are lost.
  const looping = openModel(
    0.25,
    [queue('a', 1, { capacity: 1, whenFull: 'block' }), queue('b', 0, { capacity: 9, whenFull: 'block' })],
    'in>a a>a a>b b>out',
  )
  const { classes, intervals } = simulate(looping)
  expectWithin(intervals.classes.jobs.lossProbability, classes.jobs.lossProbability, 1 / 3, 'loss')
})
