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
