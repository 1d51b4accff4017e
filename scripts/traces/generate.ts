// Traces of a made-up system whose true times are known, for the example, the tests and the benchmark.

/** A service's part in a request. Times are in milliseconds. */
export interface Handler {
  service: string
  operation?: string
  /** The mean of its own time, which is lognormal. */
  own: number
  /** Each step is some calls that are made at once. */
  steps?: Handler[][]
  probability?: number
  /** A database is seen only by its client. A consumer gets a message through Kafka, and nobody waits for it. */
  role?: 'database' | 'consumer'
}

export interface System {
  rate: number
  /** With their shares of the requests. */
  requests: [Handler, number][]
  /** Of the logarithm of every own time. */
  spread?: number
  /** Between a client's span and its server's, each way. */
  network?: number
}

/** Times are whole microseconds. */
export interface MadeSpan {
  trace: string
  id: string
  parent?: string
  service: string
  name: string
  kind: 'server' | 'client' | 'producer' | 'consumer'
  start: number
  duration: number
  tags: Record<string, string>
  /** The spans of other traces that it links to. */
  links?: { trace: string; id: string }[]
}

const EPOCH = Date.UTC(2026, 0, 5, 9) * 1000
const SENDING = 300
const DELIVERY = 5000

/** Yields one trace at a time, its root last. */
export function* tracesOf(system: System, count: number, seed = 1): Generator<MadeSpan[]> {
  const { rate, requests, spread = 0.6, network = 0.2 } = system
  let state = seed
  // Lehmer's generator, with the multiplier of Park and Miller.
  const uniform = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform())
  const newId = () =>
    [uniform(), uniform()]
      .map((each) =>
        Math.floor(each * 2 ** 32)
          .toString(16)
          .padStart(8, '0'),
      )
      .join('')
  const ownTime = ({ own }: Handler) => Math.ceil(1000 * own * Math.exp(spread * normal() - spread ** 2 / 2))
  const hop = Math.round(1000 * network)

  let now = EPOCH
  for (let made = 0; made < count; made++) {
    const [trace, spans] = [newId() + newId(), [] as MadeSpan[]]
    const serve = (handler: Handler, start: number, parent?: string): number => {
      const { service, operation: name = 'handle', steps = [], role } = handler
      const id = newId()
      let end = start + ownTime(handler)
      for (const step of steps) {
        const taken = step.filter(({ probability = 1 }) => uniform() < probability)
        end = Math.max(end, ...taken.map((callee) => call(service, callee, end, id)))
      }
      spans.push({
        trace,
        id,
        parent,
        service,
        name,
        kind: role ? 'consumer' : 'server',
        start,
        duration: end - start,
        tags: {},
      })
      return end
    }
    const call = (service: string, callee: Handler, start: number, parent: string): number => {
      const span = { trace, id: newId(), parent, service, name: callee.operation ?? 'handle', start }
      if (callee.role === 'database')
        spans.push({
          ...span,
          kind: 'client',
          duration: ownTime(callee),
          tags: { 'db.system': callee.service },
        })
      else if (callee.role === 'consumer') {
        serve(callee, start + DELIVERY, span.id)
        spans.push({
          ...span,
          name: 'send',
          kind: 'producer',
          duration: SENDING,
          tags: { 'messaging.system': 'kafka' },
        })
      } else {
        const end = serve(callee, start + hop, span.id) + hop
        spans.push({ ...span, kind: 'client', duration: end - start, tags: {} })
      }
      return start + spans[spans.length - 1].duration
    }
    now += Math.round((-1e6 * Math.log(uniform())) / rate)
    let pick = uniform()
    const [root] = requests.find(([, share]) => (pick -= share) < 0) ?? requests[0]
    serve(root, now)
    yield spans
  }
}
