/** Something wrong or doubtful in a model, in words that say how to mend it. */
export interface Problem {
  message: string
  /** The id of the node at fault, where there is one. */
  node?: string
  /** The route at fault, as `FROM->TO`. */
  route?: string
  /** The id of a deleted thing, or the key of a deleted route, that a goal, sweep or scenario still refers to. */
  deleted?: string
  /** Set where a longer time limit could mend it, so that the window and the command line can offer one. */
  isCutShort?: boolean
  /** The ids of the nodes that the region `node` leaves out between its own, so that the window can offer to add them. */
  nodesBetween?: string[]
}

/** What checking a model finds. Errors stop the solver; warnings do not. */
export interface Findings {
  errors: Problem[]
  warnings: Problem[]
}

/** A fault in the user's input, as opposed to one in Sojourn. */
export class ModelError extends Error {
  override readonly name = 'ModelError'
  readonly problems: Problem[]
  readonly warnings: Problem[]

  constructor(problems: Problem[] | string, warnings: Problem[] = []) {
    const list = typeof problems === 'string' ? [{ message: problems }] : problems
    super(list.map((problem) => problem.message).join('\n'))
    this.problems = list
    this.warnings = warnings
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

/** The answer, or what is wrong with the input. */
export function orFault<T>(work: () => T): { value?: T; fault?: string } {
  try {
    return { value: work() }
  } catch (error) {
    if (error instanceof ModelError) return { fault: error.message }
    throw error
  }
}

/** Puts a place before each problem's message. */
export function problemsAt(place: string, { problems }: ModelError): Problem[] {
  return problems.map((problem) => ({ ...problem, message: `${place}: ${problem.message}` }))
}
