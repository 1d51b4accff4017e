// Lists the states that can be reached, breadth first, with the rates between them.
import { spareBytes, type Budget } from './budget.js'
import type { Sparse } from './sparse.js'
import type { Transitions } from './transitions.js'

const FIRST_SIZE = 256
/** What finding a transition and making a station's state cost, in steps of arithmetic. */
const STEPS = { transition: 60, stationState: 1500 }

export const IGNORE = () => undefined

function grown<T extends Int32Array | Float64Array>(array: T, make: new (length: number) => T): T {
  const larger = new make(Math.ceil(array.length * 1.5))
  larger.set(array)
  return larger
}

/** Numbers rows of integers in the order in which they are first seen, in a hash table with linear probing. */
export class StateSpace {
  size = 0
  private rows: Int32Array
  /** A state's number plus one, or 0. */
  private table = new Int32Array(2 * FIRST_SIZE)

  constructor(private readonly width: number) {
    this.rows = new Int32Array(FIRST_SIZE * width)
  }

  private slotOf(source: Int32Array, offset: number): number {
    const { width, rows, table } = this
    let hash = 0
    for (let at = 0; at < width; at++) {
      hash = Math.imul(hash ^ source[offset + at], 0x9e3779b1)
      hash ^= hash >>> 15
    }
    for (let slot = hash & (table.length - 1); ; slot = (slot + 1) & (table.length - 1)) {
      if (table[slot] === 0) return slot
      const start = (table[slot] - 1) * width
      let at = 0
      while (at < width && rows[start + at] === source[offset + at]) at++
      if (at === width) return slot
    }
  }

  has(state: Int32Array): boolean {
    return this.table[this.slotOf(state, 0)] > 0
  }

  /** Adds the state if it is new. */
  indexOf(state: Int32Array): number {
    const slot = this.slotOf(state, 0)
    if (this.table[slot]) return this.table[slot] - 1
    if ((this.size + 1) * this.width > this.rows.length) this.rows = grown(this.rows, Int32Array)
    for (let at = 0; at < this.width; at++) this.rows[this.size * this.width + at] = state[at]
    this.size++
    this.table[slot] = this.size
    if (2 * this.size > this.table.length) {
      this.table = new Int32Array(2 * this.table.length)
      for (let i = 0; i < this.size; i++) this.table[this.slotOf(this.rows, i * this.width)] = i + 1
    }
    return this.size - 1
  }

  valueAt(i: number, slot: number): number {
    return this.rows[i * this.width + slot]
  }

  read(i: number, state: Int32Array): Int32Array {
    for (let at = 0; at < this.width; at++) state[at] = this.rows[i * this.width + at]
    return state
  }
}

/**
 * Adds to `space` all that its states lead to, and gives the rates out of each. A transition that ends the tagged job's
 * stay goes to `onExit` instead. Undefined if that is past the budget.
 */
export function explore(
  transitions: Transitions,
  space: StateSpace,
  budget: Budget,
  onExit?: (from: number, rate: number) => void,
): Sparse | undefined {
  let starts = new Int32Array(FIRST_SIZE)
  let columns = new Int32Array(FIRST_SIZE)
  let values = new Float64Array(FIRST_SIZE)
  let [from, count] = [0, 0]
  transitions.reach = (rate) => {
    if (transitions.fate !== 'present') return onExit?.(from, rate)
    const to = space.indexOf(transitions.state)
    if (to === from) return
    let at = starts[from]
    while (at < count && columns[at] !== to) at++
    if (at === columns.length) {
      columns = grown(columns, Int32Array)
      values = grown(values, Float64Array)
    }
    columns[at] = to
    values[at] += rate
    if (at === count) count++
  }
  const known = transitions.stationStateCount
  for (; from < space.size; from++) {
    space.read(from, transitions.state)
    transitions.leave()
    if (from + 1 === starts.length) starts = grown(starts, Int32Array)
    starts[from + 1] = count
    if (space.size > budget.states || count > budget.transitions) return undefined
    if (from % 64 > 0) continue
    const { stationStateCount, layout } = transitions
    if (stationStateCount > budget.stationStates) return undefined
    if (spareBytes(space.size, layout.width, count, stationStateCount) < 0) return undefined
  }
  budget.steps -= STEPS.transition * count + STEPS.stationState * (transitions.stationStateCount - known)
  // The closure would keep these arrays alive.
  transitions.reach = IGNORE
  return { size: space.size, starts, columns, values }
}
