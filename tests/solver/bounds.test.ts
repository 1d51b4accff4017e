import { expect, test } from 'vitest'
import { solve } from '../../src-shared/index.js'
import { model, queue, sink, source } from '../support/models.js'
import { expectClose } from '../support/numbers.js'

// The other class keeps 1.5 of the two servers busy, which leaves half a server: 2 jobs a second of 0.25 s.
const pool = queue('a', 0.25, { servers: 2, discipline: 'ps', serviceByClass: { others: { mean: 0.5 } } })
const others = { id: 'others', kind: 'open', visits: { a: 1 } }
const arrivals = source(3, { id: 'in2', class: 'others' })

test('an open class’s highest throughput is what the other open classes leave it', () => {
  const at = (rate) =>
    solve(
      model([{ id: 'jobs', kind: 'open', visits: { a: 1 } }, others], [source(rate), arrivals, pool, sink]),
    )
  expectClose(at(1).classes.jobs.bounds.throughputMax, 2)
  expect([at(1.99).status, at(2.01).status]).toEqual(['solved', 'saturated'])
})

test('so is a closed class’s, and a large population nears it', () => {
  const jobs = { id: 'jobs', kind: 'closed', population: 200, visits: { a: 1 } }
  const { throughput, bounds } = solve(model([jobs, others], [arrivals, pool, sink])).classes.jobs
  expectClose(bounds.throughputMax, 2)
  expectClose(throughput, 2, 0.01)
})
