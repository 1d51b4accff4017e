import { setParameters } from '../../src-shared/model/edits/set-parameters.js'
import { sizingInWords, sizingSettings } from '../../src-shared/planning/sizing.js'
import { blendingNote, ROUGH_RANKING } from '../../src-shared/planning/upgrades.js'
import { upgradeTable } from '../../src-shared/report/plan-tables.js'
import { TaskView } from '../controls/TaskView.js'
import { DataTable } from '../results/DataTable.js'
import { Leftovers } from '../results/Leftovers.js'
import { WarningList } from '../results/Problems.js'
import { useModel } from '../state/document.js'
import { useVerdictSettings } from '../state/simulation.js'
import { useTask } from '../state/tasks.js'
import { showPlan } from '../state/view.js'
import { applyAnswer } from './applying.js'
import { useEssence } from './parts.js'

export function CheapestServers() {
  const model = useModel()
  const sizing = useTask('sizing', useEssence(model, 'sweeps', 'scenarios'), useVerdictSettings())
  return (
    <TaskView task={sizing} isCutShort={({ cutShort }) => cutShort}>
      {(found) => (
        <div className="form-row">
          <p className="answer">{sizingInWords(model, found)}</p>
          {Object.keys(sizingSettings(model, found)).length > 0 && (
            <button
              type="button"
              className="button primary"
              disabled={sizing.isRunning}
              onClick={() =>
                void applyAnswer((current) => setParameters(current, sizingSettings(current, found)))
              }
            >
              Apply
            </button>
          )}
        </div>
      )}
    </TaskView>
  )
}

export function AdviceView() {
  const model = useModel()
  const essence = useEssence(model, 'sweeps', 'scenarios')
  const settings = useVerdictSettings()
  const upgrades = useTask('upgrades', essence, settings)
  const isPriced = model.nodes.some((node) => node.kind === 'queue' && node.cost)
  return (
    <div className="plan-page">
      <h3>Cheapest servers</h3>
      <Leftovers names={model.goals} />
      {essence?.goals ? (
        <CheapestServers />
      ) : (
        <p className="answer">
          <button type="button" className="link" onClick={() => showPlan('goals')}>
            Add a goal
          </button>{' '}
          to find the fewest servers that meet it.
        </p>
      )}
      <p className="note">
        {isPriced
          ? 'Queues with a cost per server are sized first, and the others only if that is not enough.'
          : 'Every server counts as 1. To weigh them, give queues a cost per server, under More in the inspector.'}
      </p>
      <h3>Upgrades, best first</h3>
      <TaskView task={upgrades}>
        {(ranking) => (
          <>
            <WarningList
              warnings={ranking.cutShort ? [ROUGH_RANKING] : []}
              onKeepGoing={upgrades.keepGoing}
            />
            <DataTable table={upgradeTable(model, ranking.upgrades)} display={model} />
          </>
        )}
      </TaskView>
      {blendingNote(model) && <p className="note">{blendingNote(model)}</p>}
    </div>
  )
}
