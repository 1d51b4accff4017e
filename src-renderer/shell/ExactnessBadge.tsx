import { Check, TriangleAlert } from 'lucide-react'
import { Popover } from 'radix-ui'
import type { Solved } from '../../src-shared/evaluation/analysis.js'
import { figureOf, type Evidence } from '../../src-shared/evaluation/figures.js'
import { evidenceOf } from '../../src-shared/evaluation/refinement.js'
import type { Model } from '../../src-shared/model/schema.js'
import { assumptionsOf, exactnessInWords } from '../../src-shared/report/assumptions.js'
import { basisInWords } from '../../src-shared/report/plan-tables.js'
import { runInWords } from '../../src-shared/report/simulation-tables.js'
import { findMetric, type MetricRef } from '../../src-shared/results/metric-refs.js'
import { showProblem } from '../results/Problems.js'
import { startSimulation, useSimulation } from '../state/simulation.js'

const MAX_VIOLATIONS = 4

function badgeText({ formula, simulated }: Evidence, p95: MetricRef, mean: MetricRef): string {
  const [tail, main] = [p95, mean].map((metric) => figureOf({ formula, simulated }, metric))
  if (!formula.exact) return basisInWords(main)
  if (tail.basis === 'exact' || typeof tail.value !== 'number') return 'Exact'
  return `Exact, p95 ${tail.basis === 'simulated' ? basisInWords(tail).replace('Simulated ±', '±').toLowerCase() : 'estimated'}`
}

export function ExactnessBadge({
  model,
  analysis: refined,
  classId,
}: {
  model: Model
  analysis: Solved
  classId: string
}) {
  const evidence = evidenceOf(refined)
  const { formula: result, simulated } = evidence
  const analysis = { ...refined, result }
  const isRunning = useSimulation((state) => !!state.run?.controller)
  const [p95, mean] = ['p95', 'responseTime'].map((field) => findMetric(model, `${classId}.${field}`))
  const hasEstimates = !result.exact || figureOf({ formula: result }, p95).basis !== 'exact'
  const tone = result.exact ? 'good' : simulated ? 'simulated' : 'warning'
  return (
    <Popover.Root>
      <Popover.Trigger
        className={`badge basis ${tone} ${hasEstimates ? 'changing' : ''} ${isRunning ? 'running' : ''}`}
      >
        {badgeText(evidence, p95, mean)}
      </Popover.Trigger>
      <Popover.Portal>
        <Popover.Content
          className="popover assumptions"
          align="end"
          sideOffset={10}
          collisionPadding={8}
          aria-label="Assumptions"
        >
          <h2>{result.method}</h2>
          <p>{exactnessInWords(analysis)}</p>
          {hasEstimates && (
            <p>
              {!simulated
                ? 'Figures marked ≈ are estimates by formula.'
                : `${result.exact ? 'Figures marked ≈ have no exact formula, and' : 'The figures shown'} are simulated. ${runInWords(model, simulated, isRunning)}`}
            </p>
          )}
          {hasEstimates && !simulated && (
            <Popover.Close className="button primary check" onClick={startSimulation}>
              Check by simulation
            </Popover.Close>
          )}
          <ul>
            {assumptionsOf(analysis).map(({ name, meaning, violations }) => (
              <li key={name}>
                {violations.length ? (
                  <TriangleAlert size={15} className="warning" aria-label="Broken" />
                ) : (
                  <Check size={15} className="good" aria-label="Met" />
                )}
                <div>
                  <b>{name}</b>
                  {!violations.length && <p>{meaning}</p>}
                  {violations.slice(0, MAX_VIOLATIONS).map((violation, at) => (
                    <button key={at} type="button" onClick={() => showProblem(violation)}>
                      {violation.message}
                    </button>
                  ))}
                  {violations.length > MAX_VIOLATIONS && (
                    <p>… and {violations.length - MAX_VIOLATIONS} more.</p>
                  )}
                </div>
              </li>
            ))}
          </ul>
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  )
}
