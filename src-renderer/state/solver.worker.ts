import { messageOf } from '../../src-shared/model/problems.js'
import type { Model } from '../../src-shared/model/schema.js'
import { analyse, type Analysis } from '../../src-shared/solver/analysis.js'

export interface SolveRequest {
  model: Model
  classId: string | undefined
}

/** One or more analyses, each fuller than the last, and then null. */
export type SolveReply = Analysis | null

const reply = (message: SolveReply) => self.postMessage(message)

self.onmessage = ({ data: { model, classId } }: MessageEvent<SolveRequest>) => {
  try {
    for (const analysis of analyse(model, classId)) reply(analysis)
  } catch (error) {
    reply({ errors: [{ message: `The solver failed on this model: ${messageOf(error)}` }], warnings: [] })
  }
  reply(null)
}
