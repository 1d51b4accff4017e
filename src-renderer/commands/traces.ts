// The servers that turn a traced service into a queue.
import { placedAfter } from '../../src-shared/diagram/arranging.js'
import type { ServerFacts } from '../../src-shared/estimation/traces/fit-queue.js'
import { runInBackground } from '../state/background-tasks.js'
import { currentModel, edit } from '../state/document.js'
import { attempt, notify } from '../state/messages.js'
import { viewport } from '../state/viewport.js'

let fitting: Promise<unknown> = Promise.resolve()

/** Fits take turns, and one is done again if the model was edited meanwhile. */
export function giveServers(id: string, facts: ServerFacts): void {
  const fit = async (): Promise<void> => {
    const model = currentModel()
    const fitted = await runInBackground('Fitting the service time', 'fitQueue', model, { id, ...facts })
    if (!fitted) return
    if (currentModel() !== model) return fit()
    edit(() => (fitted.rest ? placedAfter(fitted.model, fitted.rest, id) : fitted.model))
    if (fitted.rest) viewport.fitSoon()
    notify(fitted.note)
  }
  fitting = fitting.then(() => attempt('The servers do not fit the traces', fit))
}
