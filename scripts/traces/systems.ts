// Known systems to make traces of.
import type { Handler, System } from './generate.js'

const service = (name: string, own: number, ...steps: Handler[][]): Handler => ({ service: name, own, steps })
const database = (name: string, own: number, probability?: number): Handler => ({
  service: name,
  operation: 'SELECT',
  own,
  role: 'database',
  probability,
})
const only = (handler: Handler): System => ({ rate: 50, requests: [[handler, 1]] })

const product = {
  ...service('web', 6, [
    service('catalogue', 9, [database('postgresql', 4)]),
    service('reviews', 12),
    service('prices', 5),
  ]),
  operation: 'GET /products/{id}',
}
const email: Handler = { service: 'mailer', own: 60, role: 'consumer' }
const checkout = {
  ...service(
    'web',
    8,
    [service('orders', 14, [database('postgresql', 6)])],
    [service('payments', 70)],
    [email],
  ),
  operation: 'POST /checkout',
}

export const SYSTEMS = {
  'A shop with two classes and a message': {
    rate: 40,
    requests: [
      [product, 0.8],
      [checkout, 0.2],
    ],
  },
  'Three calls at once': only(
    service('api', 3, [service('a', 10), service('b', 12), service('c', 4)], [service('d', 5)]),
  ),
  'Parallel branches that share a database': only(
    service(
      'api',
      2,
      [database('mysql', 2)],
      [
        service('a', 6, [database('mysql', 8)]),
        service('b', 9, [database('mysql', 3)], [database('mysql', 3)]),
      ],
    ),
  ),
  'Nested forks and cache misses': only(
    service('api', 2, [
      service('a', 3, [service('x', 8), service('y', 6, [database('mysql', 20, 0.3)])]),
      { ...service('b', 15), probability: 0.6 },
    ]),
  ),
  'Twelve shards with heavy tails': {
    ...only(
      service(
        'api',
        2,
        Array.from({ length: 12 }, () => service('shard', 10)),
        [service('ranker', 5)],
      ),
    ),
    spread: 1,
  },
} satisfies Record<string, System>

export const SHOP: System = SYSTEMS['A shop with two classes and a message']
