// The result in plain sentences, for a reader who knows no queueing theory.
import { formatNumber, formatQuantity, plural } from '../base/display.js'
import { shortList } from '../base/suggestions.js'
import { sumOf } from '../base/sums.js'
import {
  isStation,
  jobRateOf,
  measuredServicesOf,
  sourcesOf,
  nameById,
  nameOf,
  own,
  timeoutOf,
} from '../model/lookup.js'
import type { JobClass, Model } from '../model/schema.js'
import { versionOf } from '../model/version.js'
import { needsChains } from '../network/journeys/chains.js'
import { completingClasses, utilizationOf } from '../results/figures.js'
import type { Result } from '../results/result.js'
import { isSimulated } from '../simulation/steady-state.js'

const percent = (share: number) => formatQuantity(share, 'fraction', { digits: 3 })

/** A figure that is not exact has three digits, on every page. */
export const displayFor = ({ timeUnit }: Model, { exact }: Result) => ({
  timeUnit,
  digits: exact ? undefined : 3,
})

function bottleneckSentence(model: Model, result: Result): string | undefined {
  const { bottlenecks, status } = result
  if (!bottlenecks.length) return undefined
  const names = shortList(bottlenecks.map((id) => nameById(model, id)))
  const load = percent(utilizationOf(result, bottlenecks[0]))
  const subject =
    bottlenecks.length > 1 ? `The bottlenecks are ${names}, each` : `The bottleneck is ${names},`
  return status === 'saturated'
    ? `${subject} offered ${load} of what it can do.`
    : `${subject} busy ${load} of the time.`
}

function timeSinkSentence(model: Model, { id }: JobClass, result: Result): string | undefined {
  // Where tasks overlap, classes switch or jobs wait outside the stations, a class's time is not the sum of its stays.
  if (needsChains(model) || model.regions || model.classes.some(timeoutOf)) return undefined
  const total = result.classes[id].responseTime
  const stays = model.nodes
    .filter((node) => isStation(node) && !(node.kind === 'delay' && node.think))
    .map((node) => ({ node, time: own(result.stations[node.id].classes, id)?.residenceTime ?? 0 }))
    .sort((a, b) => b.time - a.time)
  if (!total || stays.length < 2 || stays[1].time > 0.99 * stays[0].time) return undefined
  return `The largest part of that time, ${percent(stays[0].time / total)}, is spent at ${nameOf(stays[0].node)}.`
}

/** The arrival rate below which a saturated model would keep up, where its demands say so. Retries saturate it sooner. */
export function keepsUpBelow({ classes }: Model, { id, kind }: JobClass, result: Result): number | undefined {
  const isRetried = classes.some((each) => timeoutOf(each)?.retries)
  return (kind === 'open' && !isRetried && result.classes[id].bounds.throughputMax) || undefined
}

function classSentences(model: Model, jobClass: JobClass, result: Result): (string | undefined)[] {
  const { throughput, responseTime, jobs, bounds, percentiles, estimatedPercentiles, lossProbability } =
    result.classes[jobClass.id]
  const display = displayFor(model, result)
  const rate = (value: number | null) => formatQuantity(value, 'rate', display)
  const time = (value: number | null) => formatQuantity(value, 'time', display)
  const arrivals = sumOf(sourcesOf(model, jobClass.id).map(jobRateOf))
  if (result.status === 'saturated') {
    const most = keepsUpBelow(model, jobClass, result)
    if (!most) return []
    return [`Jobs arrive at ${rate(arrivals)}, and the system keeps up only below ${rate(most)}.`]
  }
  if (responseTime === null) return ['No job completes, so there is no response time.']

  const load =
    jobClass.kind === 'open'
      ? arrivals > 0 || !throughput
        ? `At an arrival rate of ${rate(arrivals)}`
        : `At a throughput of ${rate(throughput)}`
      : `With a population of ${formatNumber(jobClass.population ?? 0)}`
  const completes = jobClass.kind === 'closed' ? `throughput is ${rate(throughput)}, ` : ''
  const main = `${load}, ${completes}a job takes ${time(responseTime)} on average and the system holds ${plural(jobs ?? 0, 'job', 'jobs', display.digits)}.`
  const sentences = [
    main,
    timeSinkSentence(model, jobClass, result),
    percentiles && `95% of jobs are done within ${time(percentiles.p95)}.`,
    estimatedPercentiles &&
      `95% of jobs are done within about ${formatQuantity(estimatedPercentiles.p95, 'time', { ...model, digits: 3 })}.`,
    lossProbability
      ? `${percent(lossProbability)} of arriving jobs ${versionOf(model) > 1 ? 'are lost' : 'find a buffer full and are lost'}.`
      : undefined,
  ]
  if (jobClass.kind === 'closed') {
    const knee = bounds.kneePopulation
    if (!knee) return sentences
    const isPast = (jobClass.population ?? 0) > knee
    const ceiling = ((bounds.throughputMax ?? 0) * knee) / (jobClass.population ?? 1)
    const outlook = isPast
      ? 'more jobs mostly add waiting'
      : `more jobs still add throughput: these can do at most ${rate(bounds.throughputMax)}, and the bottleneck ${rate(ceiling)}`
    return [
      ...sentences,
      `The population is ${isPast ? 'past' : 'not past'} the knee at ${formatNumber(knee)}, so ${outlook}.`,
    ]
  }
  if (
    lossProbability === undefined &&
    bounds.throughputMax &&
    bounds.throughputMax > arrivals &&
    arrivals > 0
  ) {
    const room = bounds.throughputMax / arrivals
    const headroom = room < 2 ? `${percent(room - 1)} above` : `${formatNumber(room, 3)} times`
    const subject =
      completingClasses(model, result).length > 1 ? 'If only this class grows, the system' : 'The system'
    sentences.push(`${subject} saturates at ${rate(bounds.throughputMax)}, ${headroom} the present rate.`)
  }
  // A measured time holds its waiting.
  if (bounds.responseTimeMin === null || measuredServicesOf(model).length) return sentences
  return [...sentences, `Even with no waiting, a job would take ${time(bounds.responseTimeMin)}.`]
}

/** Paragraphs. */
export function summaryOf(model: Model, result: Result): string[] {
  const classes = completingClasses(model, result)
  const paragraphs = [
    [
      result.status === 'saturated'
        ? 'The system is overloaded: work arrives faster than it can be done, and queues grow without end.'
        : undefined,
    ],
    ...classes.map((jobClass) => {
      const sentences = classSentences(model, jobClass, result)
      return classes.length > 1 && sentences.length ? [`${nameOf(jobClass)}:`, ...sentences] : sentences
    }),
    [
      bottleneckSentence(model, result),
      result.exact
        ? undefined
        : `These figures are ${isSimulated(result) ? 'simulated' : 'approximate'}: see Method.`,
    ],
  ]
  return paragraphs.map((sentences) => sentences.filter(Boolean).join(' ')).filter(Boolean)
}
