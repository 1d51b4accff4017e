import { line, queue } from './models.js'

/** Three tiers in a line, with goals, a sweep and a scenario. */
export const plannedShop = {
  ...line(9, [queue('web', 0.05), queue('app', 0.2, { servers: 3, cost: 2 }), queue('db', 0.1, { cost: 5 })]),
  goals: ['jobs.responseTime<=2s', 'db.utilization<95%'],
  growth: 0.01,
  sweeps: [{ parameter: 'jobs.rate', from: 0, to: 12, step: 1, metrics: ['jobs.responseTime'] }],
  scenarios: [{ name: 'Faster database', set: { 'db.speed': 2 } }],
}
