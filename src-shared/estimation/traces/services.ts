// What the traces say of each service, for the preview.
import { forEachCall, ownTimeOf, type Call, type Request } from './calls.js'

export interface TracedService {
  name: string
  /** For one request, on average. */
  calls: number
  /** Of one call, in seconds. */
  ownTime: number
  /** The commonest first. */
  operations: string[]
  isSeenFromClient: boolean
}

const MAX_OPERATIONS = 50

export function servicesIn(requests: Request[]): TracedService[] {
  const tallies = new Map<
    string,
    { count: number; time: number; isTraced: boolean; operations: Map<string, number> }
  >()
  const count = (call: Call) => {
    const tally = tallies.get(call.service) ?? {
      count: 0,
      time: 0,
      isTraced: false,
      operations: new Map<string, number>(),
    }
    tallies.set(call.service, tally)
    tally.count++
    tally.time += ownTimeOf(call)
    tally.isTraced ||= !call.isSeenFromClient
    if (call.operation) tally.operations.set(call.operation, (tally.operations.get(call.operation) ?? 0) + 1)
  }
  for (const { root, background } of requests) {
    forEachCall(root, count)
    for (const call of background) forEachCall(call, count)
  }
  return [...tallies].map(([name, { count: calls, time, isTraced, operations }]) => ({
    name,
    calls: calls / requests.length,
    ownTime: time / calls / 1e6,
    operations: [...operations]
      .sort((a, b) => b[1] - a[1])
      .slice(0, MAX_OPERATIONS)
      .map(([operation]) => operation),
    isSeenFromClient: !isTraced,
  }))
}
