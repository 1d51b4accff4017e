import type { Problem } from '../base/problems.js'
import type { Model } from '../model/schema.js'

export interface Imported {
  model: Model
  /** Choices that were made, and what changed on the way in. */
  warnings: Problem[]
  /** What Sojourn cannot model. If there is any, `model` is only a draft of the rest, and must not be taken for the original. */
  unsupported: Problem[]
}

export interface Exported {
  text: string
  /** What does not carry over. */
  warnings: Problem[]
}
