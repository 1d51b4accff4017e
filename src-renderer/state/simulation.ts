// The last simulation, and the model that it belongs to.
import { useMemo } from 'react'
import { create } from 'zustand'
import { messageOf } from '../../src-shared/base/problems.js'
import type { Model } from '../../src-shared/model/schema.js'
import { DEFAULTS, type SimulateOptions } from '../../src-shared/simulation/simulate.js'
import type { SimulatedResult } from '../../src-shared/simulation/steady-state.js'
import { runTask } from '../workers/pool.js'
import { currentModel, useDocument, useModel } from './document.js'
import { showTab } from './view.js'

interface SimulationState {
  options: Required<SimulateOptions>
  /** Whether goals and reports use the result while it is current. */
  isTrusted: boolean
  running?: AbortController
  model?: Model
  result?: SimulatedResult
  error?: string
}

export const useSimulation = create<SimulationState>(() => ({ options: DEFAULTS, isTrusted: true }))

/** All that a simulation's figures depend on. */
const behaviourOf = ({ classes, nodes, routes }: Model) =>
  JSON.stringify([classes, nodes, routes], (key, value: unknown) =>
    key === 'position' && typeof value === 'object' ? undefined : value,
  )

const isSame = (a: Model | undefined, b: Model) => !!a && (a === b || behaviourOf(a) === behaviourOf(b))

export function cancelSimulation(): void {
  useSimulation.getState().running?.abort()
  useSimulation.setState({ running: undefined })
}

export function startSimulation(): void {
  cancelSimulation()
  const [model, running] = [currentModel(), new AbortController()]
  useSimulation.setState({ running, model, result: undefined, error: undefined })
  showTab('simulate')
  runTask('simulate', model, useSimulation.getState().options, {
    signal: running.signal,
    onProgress: (result: SimulatedResult) => useSimulation.setState({ result }),
  }).then(
    (result) => useSimulation.setState({ running: undefined, result }),
    (error: unknown) =>
      useSimulation.setState({ running: undefined, result: undefined, error: messageOf(error) }),
  )
}

export function useIsOutOfDate(): boolean {
  const [simulated, model] = [useSimulation((state) => state.model), useModel()]
  return useMemo(() => !!simulated && !isSame(simulated, model), [simulated, model])
}

/** The finished result, if it is of this model and the user wants it used. */
export function trustedResult(
  { isTrusted, running, model: simulated, result }: SimulationState,
  model: Model,
): SimulatedResult | undefined {
  return isTrusted && !running && isSame(simulated, model) ? result : undefined
}

useDocument.subscribe(({ opening, model }, before) => {
  const { running, model: simulated } = useSimulation.getState()
  if (running && !isSame(simulated, model)) cancelSimulation()
  if (opening !== before.opening)
    useSimulation.setState({ model: undefined, result: undefined, error: undefined })
})
