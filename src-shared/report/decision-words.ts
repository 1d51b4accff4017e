// The verdict, the headroom and how sure they are, as page 1 gives them.
import { formatQuantity, plural } from '../base/display.js'
import { stormOf } from '../evaluation/figures.js'
import { evidenceOf } from '../evaluation/refinement.js'
import { measuredServicesOf } from '../model/lookup.js'
import { headroom, HEADROOM_EFFORT, headroomInWords } from '../planning/headroom.js'
import { isSimulated } from '../simulation/steady-state.js'
import { evidenceIn, type Contents } from './contents.js'
import { sentences, type Advice } from './recommendation-words.js'
import { isSurelyMet, isSurelyMissed } from './recommendation.js'

export interface Verdict {
  text: string
  tone: 'met' | 'missed' | 'open' | 'plain'
}

export function verdictOnGoals(contents: Contents): Verdict {
  const { plan, timeline, analysis } = contents
  const { goals } = plan
  const collapses = !timeline && !!stormOf(evidenceIn(contents))?.decided
  const isOverloaded = collapses || (timeline ?? analysis.result).status === 'saturated'
  const overload = collapses ? 'system can collapse in a retry storm' : 'system is overloaded'
  if (!goals.length)
    return isOverloaded
      ? { text: `The ${overload}`, tone: 'missed' }
      : { text: 'No goal is set', tone: 'plain' }
  const some = (count: number) => {
    if (count < goals.length) return `${count} of ${goals.length} goals ${count === 1 ? 'is' : 'are'}`
    return count === 1 ? 'the goal is' : count === 2 ? 'both goals are' : `all ${count} goals are`
  }
  const [met, missed] = [isSurelyMet, isSurelyMissed].map((test) => goals.filter(test).length)
  const open = goals.length - met - missed
  const parts = [
    isOverloaded && `the ${overload}`,
    missed > 0 && `${some(missed)} missed`,
    open > 0 && `${some(open)} not decided`,
    met === goals.length && `${some(met)} met`,
  ]
  const text = parts.filter(Boolean).join(', and ')
  return {
    text: text[0].toUpperCase() + text.slice(1),
    tone: missed || isOverloaded ? 'missed' : open ? 'open' : 'met',
  }
}

export function headroomNow(contents: Contents): string | undefined {
  const { model, plan, timeline, allowance } = contents
  const isMeasured = measuredServicesOf(model).length > 0
  if (isMeasured && !model.nodes.some(({ kind }) => kind === 'queue')) return 'Not known yet.'
  if (!plan.headroom && model.classes.every(({ kind }) => kind === 'closed'))
    return 'A closed system never overloads: a larger population only waits longer. A goal would say how large it may get.'
  // Without a goal, the limit is saturation, which belongs to the steady state.
  const words =
    plan.headroom ??
    (timeline
      ? undefined
      : headroomInWords(model, headroom(model, [], allowance.part(0.8, HEADROOM_EFFORT.timeLimit)), []))
  return words && sentences(words, isMeasured && 'A measured service may give way sooner.')
}

function figuresInWords({ analysis, simulated, simulate, timeline }: Contents): string {
  if (timeline) {
    if (timeline.status === 'saturated') return 'The overload follows from the work that arrives.'
    if (timeline.exact) return 'The figures are exact for this model.'
    return timeline.replications
      ? `The figures are simulated, in ${plural(timeline.replications, 'run')} of the timeline.`
      : 'The figures are approximate: each step is taken in its own steady state.'
  }
  const { result } = analysis
  const { formula } = evidenceOf(analysis)
  if (result.status === 'saturated')
    return isSimulated(result)
      ? 'The overload was found by simulation.'
      : 'The overload follows from the work that arrives.'
  const precision = simulated?.precision
  const within = precision
    ? `, the mean response time to ±${formatQuantity(precision, 'fraction', { digits: 2 })} with 95% confidence`
    : ''
  const unfinished = simulated?.converged === false && 'The simulation was stopped before it converged.'
  if (isSimulated(result)) return sentences(`The figures are simulated${within}.`, unfinished)
  if (!formula.exact)
    return sentences(
      'The figures are approximate, by formula.',
      simulated && 'The simulation was too rough to improve on them.',
    )
  if (simulate)
    return sentences(
      'The means are exact for this model, but the goals are judged by simulation, with 95% intervals.',
      unfinished,
    )
  const isEstimated = Object.values(result.classes).some(({ estimatedPercentiles }) => estimatedPercentiles)
  if (analysis.evidence)
    return sentences(
      'The means are exact for this model. What has no exact formula is simulated, with a 95% interval.',
      unfinished,
    )
  return isEstimated
    ? 'The means are exact for this model, and figures marked ≈ are estimates.'
    : 'The figures are exact for this model.'
}

export const surenessInWords = (contents: Contents, advice: Advice) =>
  sentences(figuresInWords(contents), advice.sureness)
