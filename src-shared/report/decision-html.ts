// Page 1: all that whoever signs the order needs.
import { el, type Child, type Element } from '../base/markup.js'
import type { Problem } from '../base/problems.js'
import type { GoalStatus } from '../evaluation/goals.js'
import { withPositions } from '../diagram/layout.js'
import { Clock } from '../model/clock.js'
import { nameOf } from '../model/lookup.js'
import { modelInStep } from '../model/timeline.js'
import { completingClasses, utilizationOf } from '../results/figures.js'
import type { Result } from '../results/result.js'
import { resultInStep, worstStepOf } from '../results/step-result.js'
import type { Contents } from './contents.js'
import { headroomNow, surenessInWords, verdictOnGoals } from './decision-words.js'
import { diagramSvg } from './figures.js'
import { badge, list } from './parts.js'
import { figureText, goalBasisInWords, goalTable, goalVerdict } from './plan-tables.js'
import { adviceInWords, type Advice } from './recommendation-words.js'
import { recommendationOf } from './recommendation.js'
import { timelineAdvice } from './timeline-advice.js'

const MAX_CLASSES_DRAWN = 4

function goalCells({ model, timeline }: Contents, goal: GoalStatus | undefined): Child {
  if (!goal) return [el('td'), el('td')]
  const { value, fault, parsed, worstStep, missedSteps = [] } = goal
  const figure = fault
    ? ''
    : value === null
      ? 'No finite value'
      : figureText(goal, parsed?.metric.dimension ?? 'number', model)
  const notes = [
    !fault && value !== null && goalBasisInWords(goal),
    worstStep !== undefined && `worst at ${new Clock(model).ofStep(worstStep)}`,
  ]
  return [
    el(
      'td',
      { class: 'verdict' },
      badge(goalVerdict(goal)),
      timeline &&
        missedSteps.length > 0 &&
        el('small', {}, `${missedSteps.length} of ${timeline.steps.length} steps`),
    ),
    el('td', {}, el('b', {}, figure), ' ', el('small', {}, notes.filter(Boolean).join(' · '))),
  ]
}

function goalsHtml(contents: Contents, { goals: after }: Advice): Child {
  const { model, plan, simulate } = contents
  if (!plan.goals.length) return undefined
  const rows = goalTable(model, plan.goals).rows.map(({ id, name }, at) =>
    el(
      'tr',
      {},
      el('th', { scope: 'row' }, name),
      goalCells(contents, plan.goals[at]),
      after &&
        goalCells(
          contents,
          after.find(({ condition }) => condition === id),
        ),
    ),
  )
  const heads = [
    el('th', {}, simulate ? 'Goals, by simulation' : 'Goals'),
    ['Now', ...(after ? ['With the change'] : [])].map((label) => el('th', { colspan: 2 }, label)),
  ]
  return el('table', { class: 'goals' }, el('thead', {}, el('tr', {}, heads)), el('tbody', {}, rows))
}

function pointsHtml(points: Record<string, string | undefined>): Child {
  const entries = Object.entries(points).flatMap(([label, text]) =>
    text ? [el('dt', {}, label), el('dd', {}, text)] : [],
  )
  return entries.length > 0 && el('dl', { class: 'points' }, entries)
}

/** The room for a diagram, in pixels: below the decision, and lying on its side. */
const ON_PAGE = { width: 672, height: 400 }
const WHOLE_PAGE = { width: 900, height: 672 }
const MAX_NODES_ON_PAGE = 20

function sideways(diagram: Element): Element {
  const { width, height } = diagram.attributes
  const turned = el(
    'g',
    { transform: `translate(0 ${width}) rotate(-90)` },
    { ...diagram, attributes: { ...diagram.attributes, class: undefined, overflow: 'visible' } },
  )
  return el(
    'svg',
    { class: 'diagram sideways', viewBox: `0 0 ${height} ${width}`, width: height, height: width },
    turned,
  )
}

const figure = (caption: string | false, drawing: Child) =>
  el('figure', { class: 'network' }, caption && el('figcaption', {}, caption), drawing)

/** The first is for page 1. There are more where the classes take different routes, or the drawing is large. */
export function diagramsOf({ model, analysis, timeline, plan }: Contents): (() => Child)[] {
  if (timeline) {
    const worst = worstStepOf(timeline, plan.goals)
    const result = resultInStep(timeline, worst, analysis.result)
    const caption = `At its worst, in ${new Clock(model).ofStep(worst)}`
    return [
      () =>
        figure(
          caption,
          diagramSvg(modelInStep(model, worst), model.classes[0], { ...analysis, result }, ON_PAGE),
        ),
    ]
  }
  const differ =
    model.routes.some(({ probabilityByClass }) => probabilityByClass) ||
    model.classes.some(({ visits }) => visits)
  const completing = completingClasses(model, analysis.result)
  const drawn = (completing.length ? completing : model.classes).slice(0, differ ? MAX_CLASSES_DRAWN : 1)
  return drawn
    .map(
      (jobClass) => () =>
        figure(
          drawn.length > 1 && `The routes of ${nameOf(jobClass)}`,
          diagramSvg(model, jobClass, analysis, ON_PAGE),
        ),
    )
    .concat(
      model.nodes.length > MAX_NODES_ON_PAGE
        ? [
            () =>
              figure(
                'The network, on a page of its own',
                sideways(diagramSvg(withPositions(model, ON_PAGE), drawn[0], analysis, WHOLE_PAGE)),
              ),
          ]
        : [],
    )
}

/** These name the fewest servers that would just keep up, which on page 1 would vie with the recommendation. */
export const isOfOverload = (result: Result, { node }: Problem) =>
  result.status === 'saturated' && node !== undefined && utilizationOf(result, node) >= 1

export function decisionHtml(contents: Contents): Child {
  const { plan, timeline, analysis } = contents
  const advice = timeline ? timelineAdvice(contents) : adviceInWords(contents, recommendationOf(contents))
  const { text, tone } = verdictOnGoals(contents)
  const warnings =
    timeline?.warnings ?? analysis.result.warnings.filter((each) => !isOfOverload(analysis.result, each))
  return el(
    'section',
    { class: 'decision' },
    el('h2', { class: `outcome ${tone}` }, text),
    goalsHtml(contents, advice),
    el(
      'div',
      { class: 'advice' },
      el('p', { class: 'kicker' }, 'Recommendation'),
      el('h2', {}, advice.title),
      pointsHtml({ ...advice.points, Headroom: advice.headroom }),
    ),
    pointsHtml({
      [advice.goals ? 'Headroom now' : 'Headroom']: headroomNow(contents),
      'How sure': surenessInWords(contents, advice),
    }),
    list([...warnings, ...plan.faults], 'cautions'),
    diagramsOf(contents)[0](),
  )
}
