export const LIMITS = {
  fileBytes: 20_000_000,
  nesting: 64,
  nodes: 5_000,
  routes: 50_000,
  classes: 100,
  population: 1_000_000,
  servers: 100_000,
  capacity: 1_000_000,
  regions: 1_000,
  copies: 10_000,
  batch: 10_000,
  retries: 100,
  forkDepth: 32,
  empiricalValues: 1_000,
  sweepPoints: 100_000,
  steps: 10_000,
  traceBytes: 500_000_000,
  spans: 2_000_000,
} as const

/** Past these, products of times and rates would leave the range of a double. */
export const SMALLEST_QUANTITY = 1e-30
export const LARGEST_QUANTITY = 1e30

export function pastLimit(what: string, count: number, limit: number): string {
  return `${what}: ${count.toLocaleString('en-US')} is past the limit of ${limit.toLocaleString('en-US')}.`
}
