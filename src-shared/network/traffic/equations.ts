// The traffic equations v = entry + v·P, for a sparse P.
import { solveByElimination } from './elimination.js'
import { solveByGaussSeidel } from './gauss-seidel.js'

/**
 * Self-loops are left out, and the chance of leaving is given instead of implied. A node's equation is then
 * v·(exit + its links) = entry + what flows in, which holds no subtraction to lose digits in.
 */
export interface TrafficEquations {
  /** By node: the flow into it from outside. */
  entry: Float64Array
  /** By node: the chance of leaving from it. A node that takes no part has 1. */
  exit: Float64Array
  from: number[]
  to: number[]
  chance: number[]
}

/** Below this, elimination is quick however the nodes are linked. */
const SMALL = 80

export function solveTraffic(equations: TrafficEquations): Float64Array {
  // The two suit opposite networks: a well-mixed one fills in under elimination but converges fast,
  // and a chain or a grid converges slowly but stays sparse.
  const iterated = equations.entry.length > SMALL ? solveByGaussSeidel(equations) : undefined
  return iterated ?? solveByElimination(equations)
}
