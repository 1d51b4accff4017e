// What every method hands back. `summary.ts` derives the rest of the result from it.

export interface StationSolution {
  utilization: number
  /** By class: the mean time of one visit. */
  responseTimes: ArrayLike<number>
  /** Of one visit, over all classes. */
  waitingTime: number
}

export interface Solution {
  method: string
  /** By class: completions a second. */
  throughputs: number[]
  stations: StationSolution[]
}
