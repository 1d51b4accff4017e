import { Check, TriangleAlert } from 'lucide-react'
import { Popover } from 'radix-ui'
import type { Solved } from '../../src-shared/evaluation/analysis.js'
import { assumptionsOf, exactnessInWords } from '../../src-shared/report/assumptions.js'
import { verdictOf } from '../../src-shared/report/tables.js'
import { showProblem } from '../results/Problems.js'
import { startSimulation } from '../state/simulation.js'

const MAX_VIOLATIONS = 4

export function ExactnessBadge({ analysis }: { analysis: Solved }) {
  const { result } = analysis
  return (
    <Popover.Root>
      <Popover.Trigger className={result.exact ? 'badge good' : 'badge warning'}>
        {verdictOf(result)}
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
          {!result.exact && (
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
