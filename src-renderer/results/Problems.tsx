import { CircleAlert, TriangleAlert } from 'lucide-react'
import type { Problem } from '../../src-shared/base/problems.js'
import { remove } from '../../src-shared/model/edits/edits.js'
import { withNodesInRegion } from '../../src-shared/model/edits/regions.js'
import { KeepGoing } from '../controls/TaskView.js'
import { edit } from '../state/document.js'
import { keepSimulating, useIsSimulating } from '../state/simulation.js'
import { useSolution } from '../state/solution.js'
import { select } from '../state/view.js'
import { viewport } from '../state/viewport.js'
import { LeftoverWords, RemoveLeftovers } from './Leftovers.js'

const MAX_SHOWN = 200

export function showProblem({ node, route }: Problem): void {
  select(...[route ?? node ?? []].flat())
  if (node) viewport.reveal(node)
}

/** Every problem, or those of one node. */
export function ProblemList({ node }: { node?: string }) {
  const { errors = [], warnings = [] } = useSolution((state) => state.solution?.analysis) ?? {}
  const isSimulating = useIsSimulating()
  const problems = [...errors, ...warnings].filter((problem) => node === undefined || problem.node === node)
  if (!problems.length) return null
  return (
    <ul className="problems">
      {problems.slice(0, MAX_SHOWN).map((problem, at) => {
        const isError = errors.includes(problem)
        const Icon = isError ? CircleAlert : TriangleAlert
        const { route, nodesBetween, deleted } = problem
        return (
          <li key={at}>
            <button type="button" onClick={() => showProblem(problem)}>
              <Icon
                size={15}
                className={isError ? 'error' : 'warning'}
                aria-label={isError ? 'Error' : 'Warning'}
              />
              {deleted ? <LeftoverWords keys={[deleted]} /> : problem.message}
            </button>
            {deleted && <RemoveLeftovers keys={[deleted]} />}
            {problem.isCutShort && !isSimulating && <KeepGoing onClick={keepSimulating} />}
            {nodesBetween && (
              <button
                type="button"
                className="button"
                onClick={() => edit((model) => withNodesInRegion(model, problem.node ?? '', nodesBetween))}
              >
                Add the nodes between
              </button>
            )}
            {/* A route to a missing node cannot be drawn, so this is the only way to reach it. */}
            {route && isError && node === undefined && (
              <button
                type="button"
                className="button"
                onClick={() => edit((model) => remove(model, new Set([route])))}
              >
                Delete the route
              </button>
            )}
          </li>
        )
      })}
      {problems.length > MAX_SHOWN && <li className="nothing">… and {problems.length - MAX_SHOWN} more.</li>}
    </ul>
  )
}

/** Warnings that are about a file or a table, and so select nothing. */
export function WarningList({ warnings, onKeepGoing }: { warnings: Problem[]; onKeepGoing?: () => void }) {
  if (!warnings.length) return null
  const lastCutShort = warnings.findLastIndex(({ isCutShort }) => isCutShort)
  return (
    <ul className="warnings">
      {warnings.slice(0, MAX_SHOWN).map(({ message }, at) => (
        <li key={at}>
          <TriangleAlert size={14} className="warning" aria-label="Warning" />
          {message}
          {at === lastCutShort && onKeepGoing && <KeepGoing onClick={onKeepGoing} />}
        </li>
      ))}
    </ul>
  )
}
