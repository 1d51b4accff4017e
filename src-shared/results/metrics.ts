// The name, kind and one-line meaning of every figure, wherever it is shown.
import type { Dimension } from '../base/units.js'

export interface Metric {
  label: string
  hint: string
  /** Absent for text. */
  dimension?: Dimension
}

const metric = (label: string, dimension: Dimension | undefined, hint: string): Metric => ({
  label,
  dimension,
  hint,
})

const percentile = (share: number) =>
  metric(`p${share}`, 'time', `${share}% of response times are this long or shorter.`)
const PERCENTILE_METRICS = {
  p50: percentile(50),
  p90: percentile(90),
  p95: percentile(95),
  p99: percentile(99),
}

export const SYSTEM_METRICS = {
  throughput: metric('Throughput', 'rate', 'How many jobs the system completes in a unit of time.'),
  responseTime: metric(
    'Response time',
    'time',
    'Mean time from a job’s arrival to its completion, think time excluded.',
  ),
  jobs: metric(
    'Jobs in system',
    'number',
    'Mean number of jobs waiting or in service, those thinking excluded.',
  ),
  lossProbability: metric(
    'Lost',
    'fraction',
    'The share of arriving jobs that are dropped, abandon or time out.',
  ),
  attempts: metric('Attempts', 'number', 'How often a job is tried on average, the first time included.'),
  ...PERCENTILE_METRICS,
  throughputMax: metric(
    'Highest throughput',
    'rate',
    'The upper bound on throughput. An open system saturates at this rate.',
  ),
  throughputMin: metric(
    'Lowest throughput',
    'rate',
    'The lower bound on throughput: every job waits for all the others.',
  ),
  responseTimeMin: metric('Least response time', 'time', 'The lower bound on the mean response time.'),
  responseTimeMax: metric('Greatest response time', 'time', 'The upper bound on the mean response time.'),
  kneePopulation: metric(
    'Knee N*',
    'number',
    'The population past which more jobs add waiting, not throughput.',
  ),
}

/** A closed class is held down by its population as well as by the bottleneck. */
const CLOSED_THROUGHPUT_MAX = metric(
  'Highest throughput at this population',
  'rate',
  'What these jobs would do if none ever waited, or what the bottleneck can do if that is less. Below the knee, more jobs raise it.',
)

export const systemMetricsOf = (classes: { kind: string }[]) =>
  classes.some(({ kind }) => kind === 'closed')
    ? { ...SYSTEM_METRICS, throughputMax: CLOSED_THROUGHPUT_MAX }
    : SYSTEM_METRICS

export const STATION_METRICS = {
  type: metric('Type', undefined, 'Kendall’s notation: arrivals / service / servers / capacity.'),
  servers: metric('Servers', 'number', 'How many jobs can be in service at once.'),
  service: metric(
    'Service time',
    'time',
    'Mean time to serve one visit at the station’s speed, waiting excluded.',
  ),
  visits: metric('Visits', 'number', 'How many times a job visits the station before it completes.'),
  demand: metric(
    'Demand',
    'time',
    'Service that one job needs here over all its visits: visits × service time.',
  ),
  utilization: metric('Utilisation', 'fraction', 'The share of time that each server is busy.'),
  throughput: metric('Throughput', 'rate', 'How many visits the station completes in a unit of time.'),
  jobs: metric('Jobs', 'number', 'Mean number of jobs at the station, waiting or in service.'),
  waitingJobs: metric('Waiting jobs', 'number', 'Mean number of jobs in the queue, not yet in service.'),
  waitingTime: metric('Waiting time', 'time', 'Mean time that one visit spends in the queue.'),
  responseTime: metric('Response time', 'time', 'Mean time of one visit: waiting plus service.'),
  residenceTime: metric('Residence time', 'time', 'Time that one job spends here over all its visits.'),
  lossProbability: metric(
    'Lost',
    'fraction',
    'The share of arriving jobs that find the buffer full and are dropped.',
  ),
  abandonProbability: metric(
    'Abandoned',
    'fraction',
    'The share of arriving jobs that give up before their service begins.',
  ),
  waitProbability: metric(
    'Chance of waiting',
    'fraction',
    'The share of admitted jobs that find every server busy.',
  ),
  idleProbability: metric('Empty', 'fraction', 'The share of time that no job is at the station.'),
  waitingTimeVariance: metric(
    'Variance of wait (s²)',
    'number',
    'How widely waits spread. It depends on the order of service.',
  ),
  ...PERCENTILE_METRICS,
}

export const REGION_METRICS = {
  limit: metric('Slots', 'number', 'How many jobs can be in the region at once.'),
  utilization: metric('Utilisation', 'fraction', 'The share of time that each slot is held.'),
  throughput: metric('Throughput', 'rate', 'How many jobs leave the region in a unit of time.'),
  jobs: metric('Jobs inside', 'number', 'Mean number of slots that are held.'),
  waitingJobs: metric('Waiting jobs', 'number', 'Mean number of jobs that wait for a slot.'),
  waitingTime: metric('Waiting time', 'time', 'Mean wait for a slot.'),
  responseTime: metric('Response time', 'time', 'Mean time from asking for a slot to giving it back.'),
  lossProbability: metric(
    'Lost',
    'fraction',
    'The share of arriving jobs that find no slot and are dropped.',
  ),
}

export const JOIN_METRICS = {
  responseTime: metric('Response time', 'time', 'Mean time from the fork until enough tasks have come.'),
  throughput: metric('Throughput', 'rate', 'How many jobs the join sends on in a unit of time.'),
}

export type SystemMetric = keyof typeof SYSTEM_METRICS
export type StationMetric = keyof typeof STATION_METRICS
