import { Check, TriangleAlert } from 'lucide-react'
import { Popover } from 'radix-ui'
import { assumptionsOf, exactnessInWords } from '../../src-shared/report/assumptions.js'
import { verdictOf } from '../../src-shared/report/tables.js'
import type { Solved } from '../../src-shared/solver/analysis.js'
import { showProblem } from '../results/Problems.js'
import { startSimulation } from '../state/simulation.js'

const MOST_BREACHES = 4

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
            {assumptionsOf(analysis).map(({ name, meaning, breaches }) => (
              <li key={name}>
                {breaches.length ? (
                  <TriangleAlert size={15} className="warning" aria-label="Broken" />
                ) : (
                  <Check size={15} className="good" aria-label="Met" />
                )}
                <div>
                  <b>{name}</b>
                  {!breaches.length && <p>{meaning}</p>}
                  {breaches.slice(0, MOST_BREACHES).map((breach, at) => (
                    <button key={at} type="button" onClick={() => showProblem(breach)}>
                      {breach.message}
                    </button>
                  ))}
                  {breaches.length > MOST_BREACHES && <p>… and {breaches.length - MOST_BREACHES} more.</p>}
                </div>
              </li>
            ))}
          </ul>
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  )
}
