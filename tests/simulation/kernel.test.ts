import fc from 'fast-check'
import { expect, test } from 'vitest'
import { networkOf } from '../../src-shared/network/network.js'
import { Engine } from '../../src-shared/simulation/engine.js'
import { Calendar } from '../../src-shared/simulation/kernel/calendar.js'
import { JobQueue, Jobs, NONE } from '../../src-shared/simulation/kernel/jobs.js'
import { line, queue } from '../support/models.js'
import { simulate } from '../support/simulation.js'

const steps = fc.array(fc.tuple(fc.nat(5), fc.nat(1e6)), { minLength: 100, maxLength: 400 })

test('events happen in order of time, but for those that were cancelled', () => {
  const check = (moves) => {
    const calendar = Object.assign(new Calendar(), { end: Infinity })
    const pending = new Map()
    let happened
    const handler = { handle: (subject) => (happened = subject) }
    moves.forEach(([move, amount], at) => {
      const subjects = [...pending.keys()]
      if (move < 4 || !pending.size) {
        const delay = amount + at / 1024
        pending.set(at, { time: calendar.now + delay, event: calendar.schedule(delay, handler, at) })
      } else if (move === 4) {
        const subject = subjects[amount % subjects.length]
        expect(calendar.cancel(pending.get(subject).event)).toBe(pending.get(subject).time - calendar.now)
        pending.delete(subject)
      } else {
        calendar.run(1)
        const earliest = Math.min(...subjects.map((subject) => pending.get(subject).time))
        expect([calendar.now, pending.get(happened).time]).toEqual([earliest, earliest])
        pending.delete(happened)
      }
    })
  }
  fc.assert(fc.property(steps, check), { seed: 1, numRuns: 50 })
})

test('a queue keeps its order whichever jobs leave it', () => {
  const check = (moves) => {
    const jobs = new Jobs()
    const [waiting, list] = [new JobQueue(jobs), []]
    for (const [move, amount] of moves) {
      if (move < 3 || !list.length) {
        list.push(jobs.add(0, 0))
        waiting.push(list.at(-1))
      } else if (move === 3) expect(waiting.takeFirst()).toBe(list.shift())
      else if (amount % 4 === 0) expect(waiting.takeLast()).toBe(list.pop())
      else waiting.remove(list.splice(amount % list.length, 1)[0])
      expect(waiting.length).toBe(list.length)
    }
  }
  fc.assert(fc.property(steps, check), { seed: 2, numRuns: 100 })
})

test('a reused job forgets its parent', () => {
  const jobs = new Jobs()
  const parent = jobs.add(0, 0)
  const task = jobs.add(0, 0, parent)
  expect(jobs.parent[task]).toBe(parent)
  jobs.remove(task)
  expect(jobs.parent[jobs.add(0, 0)]).toBe(NONE)
})

test.each([
  ['fcfs', [6, 10], 10],
  ['ps', [26 / 3, 26 / 3], 26 / 3],
])('jobs that are withdrawn under %s keep the work that they have left', (discipline, left, rest) => {
  const service = { mean: 10, distribution: 'deterministic' }
  const engine = new Engine(networkOf(line(0, [queue('a', 10, { service, discipline })])), 1, 0)
  const { calendar, jobs } = engine.kernel
  const [station] = engine.stations
  const advance = (time) => {
    engine.openTally(time)
    calendar.run(100)
    return station.present
  }
  const three = [0, 0, 0].map((c) => engine.create(c))
  for (const job of three) station.admit(job)
  advance(4)
  for (const job of [three[1], three[0]]) station.withdraw(job)
  expect([...jobs.remainingWork.slice(0, 2)]).toEqual(left.map((work) => expect.closeTo(work, 9)))
  expect([advance(rest - 0.01), advance(0.02)]).toEqual([1, 0])
})

test('two designs meet the same arrivals and the same work', () => {
  const run = (stations) => {
    const engine = new Engine(networkOf(line(1, stations)), 5, 0)
    const work = []
    const station = engine.stations.at(-1)
    const admit = station.admit.bind(station)
    station.admit = (job) => {
      admit(job)
      work.push(engine.kernel.jobs.remainingWork[job])
    }
    engine.openTally(1000)
    engine.kernel.calendar.run(1e6)
    return [engine.arrivals, work.slice(0, 500)]
  }
  expect(run([queue('front', 0.2, { discipline: 'random' }), queue('a', 0.5, { servers: 3 })])).toEqual(
    run([queue('a', 0.5)]),
  )
})

test('streams are independent: two equal stations do not draw the same times', () => {
  const { stations } = simulate(line(0.5, [queue('a', 1), queue('b', 1)]))
  // With equal times at both, the second queue would be far from M/M/1's one job.
  expect(stations.b.jobs).toBeCloseTo(1, 1)
})
