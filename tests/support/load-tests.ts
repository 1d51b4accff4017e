// Load tests of a system that follows the Universal Scalability Law, as JMeter and Locust record them.
export const LAW = { singleUserThroughput: 10, contention: 0.05, coherency: 0.002 }
export const STEPS = [1, 4, 8, 16, 24, 40]

export const usl = (users, { singleUserThroughput, contention, coherency } = LAW) =>
  (singleUserThroughput * users) / (1 + contention * (users - 1) + coherency * users * (users - 1))

const START = 1_741_000_000

/** Each thread sends one request after another for 20 rounds of each step. Every `failing`th request fails. */
export function jmeter({ hasCounts = true, pause = 0, failing = Infinity } = {}) {
  const lines = [
    `timeStamp,elapsed,label,responseCode,responseMessage,threadName,dataType,success${hasCounts ? ',grpThreads,allThreads' : ''}`,
  ]
  let now = 1000 * START
  for (const users of STEPS) {
    const cycle = (1000 * users) / usl(users)
    for (let round = 0; round < 20; round++, now += cycle)
      for (let thread = 1; thread <= users; thread++) {
        const [start, end] = [now, now + cycle].map(Math.round)
        const isSuccess = lines.length % failing > 0
        lines.push(
          `${start},${end - start},Home,200,OK,Shoppers 1-${thread},text,${isSuccess}${hasCounts ? `,${users},${users}` : ''}`,
        )
      }
    now += pause
  }
  return lines.join('\n')
}

/** With a row for one request type before each aggregate, and a rate that is the mean of the last ten seconds. */
export function locust(usersBySecond = STEPS.flatMap((users) => Array(60).fill(users))) {
  const totals = [0]
  const lines = [0, ...usersBySecond].flatMap((users, second) => {
    if (second) totals.push(totals[second - 1] + usl(users))
    const rate = (totals[second] - totals[Math.max(0, second - 10)]) / 10
    const line = (name, share) =>
      `${START + second},${users},${name},${(share * rate).toFixed(6)},0.000000,${second ? 90 : 'N/A'},${Math.round(share * totals[second])},0`
    return [line('GET,/cart', 0.25), line(',Aggregated', 1)]
  })
  return [
    'Timestamp,User Count,Type,Name,Requests/s,Failures/s,50%,Total Request Count,Total Failure Count',
    ...lines,
  ].join('\n')
}

/** The requests of `jmeter()`, in milliseconds, for the logs of other tools. */
const requests = () =>
  jmeter()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','))
    .map((cells) => ({
      start: Number(cells[0]),
      end: Number(cells[0]) + Number(cells[1]),
      users: Number(cells[9]),
    }))

/** Older versions write ids, and each user's own start. */
export function gatling({ hasIds = false, failing = Infinity } = {}) {
  const lines = ['ASSERTION\tAAECAAEF', `RUN\tshop.Steps\tsteps\t${1000 * START}\t \t3.9.5`]
  const user = (event, time) =>
    lines.push(hasIds ? `USER\tShop\t7\t${event}\t${1000 * START}\t${time}` : `USER\tShop\t${event}\t${time}`)
  let running = 0
  const all = requests()
  all.forEach(({ start, end, users }, at) => {
    for (; running < users; running++) user('START', start)
    const status = (at + 1) % failing ? 'OK\t ' : 'KO\tfound "500'
    lines.push(`REQUEST\t${hasIds ? '7\t' : ''}\tHome\t${start}\t${end}\t${status}`)
  })
  for (; running; running--) user('END', all[all.length - 1].end)
  return lines.join('\n')
}

/** Steps of 8 s, in which requests end evenly. `stamp` writes a time in milliseconds. */
export function k6({
  isJson = false,
  stamp = (time): unknown => Math.floor(time / 1000),
  counter = 'http_reqs',
  failing = Infinity,
} = {}) {
  const lines = [
    isJson
      ? '{"type":"Metric","data":{"name":"vus","type":"gauge"},"metric":"vus"}'
      : 'metric_name,timestamp,metric_value,error,expected_response,extra_tags',
  ]
  const point = (metric, time, value, expected = '') =>
    lines.push(
      isJson
        ? JSON.stringify({
            metric,
            type: 'Point',
            data: {
              time: new Date(time + 7.2e6).toISOString().replace('Z', '123456+02:00'),
              value,
              tags: { expected_response: expected },
            },
          })
        : `${metric},${String(stamp(time))},${value.toFixed(6)},,${expected},`,
    )
  let [done, due] = [0, 0]
  STEPS.flatMap((users) => Array(8).fill(users)).forEach((users, second) => {
    const now = 1000 * (START + second)
    point('vus', now, users)
    point('vus_max', now, 40)
    for (due += usl(users); done + 0.5 < due; done++) {
      const time = now + Math.floor(1000 * (1 - (due - done - 0.5) / usl(users)))
      point(counter, time, 1, String((done + 1) % failing > 0))
      point('http_req_duration', time, 12.5)
    }
  })
  return lines.join('\n')
}
