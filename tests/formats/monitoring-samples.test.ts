// Other people's exports and logs. They are not part of the project: SOJOURN_MONITORING_SAMPLES names their folder.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { readTable } from '../../src-shared/formats/monitoring/read-table.js'
import { fitScalability, readLoadTest } from '../../src-shared/index.js'
import { fitted } from '../support/exports.js'

const folder = process.env.SOJOURN_MONITORING_SAMPLES
const sample = (name) => readFileSync(join(folder, name))

describe.skipIf(!folder)('monitoring samples', () => {
  test('two CloudWatch metrics of different systems join, and fit too poorly to use', () => {
    const files = { requests: sample('cloudwatch-elb-requests.csv'), cpu: sample('cloudwatch-ec2-cpu.csv') }
    const { station, interval, utilizations, columns } = fitted(files, 'requests:value', 'cpu:value')
    expect([station.usable, interval, columns[0].unit]).toEqual([false, 300, 'count'])
    expect(utilizations[0].values.length).toBeGreaterThan(4000)
  })

  test.each(['sar-u.txt', 'sadf-d.csv'])('%s gives the machine’s idle time and cores', (name) => {
    const { columns, stamps } = readTable({ content: sample(name) })
    const idle = columns.find(({ heading }) => heading.text === '%idle')
    expect([...idle.numbers.slice(0, 4)]).toEqual([82.88, 95.31, 71.68, 75.9])
    expect(idle.facts.servers).toBe(9)
    expect(stamps.times[0]).toBe(Date.UTC(2019, 3, 18, 13, 20, 19) / 1000)
  })

  test('the JMeter log has no thread counts, and 42 failures', () => {
    const { points, warnings } = readLoadTest(sample('jmeter-samples.csv'))
    expect(warnings.map(({ message }) => message).join()).toMatch(/no thread counts.*42 requests failed/)
    expect(fitScalability(points).scalability.singleUserThroughput).toBeGreaterThan(0)
  })

  test('no user ever ran in the Locust history', () => {
    expect(() => readLoadTest(sample('locust_stats_history.csv'))).toThrow('no user ever ran')
  })
})
