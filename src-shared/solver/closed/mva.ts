// Mean value analysis (Reiser and Lavenberg) for one class, on single servers and delays.
// A job arriving at a queue finds there what the network holds with one job fewer. Cost: O(jobs × stations).

export interface MeanValues {
  /** X(n) for n from 0 to the population. */
  throughputs: Float64Array
  /** By queue: the mean number of jobs that an arrival finds. */
  found: Float64Array
}

export function meanValueAnalysis(demands: Float64Array, delay: number, population: number): MeanValues {
  const throughputs = new Float64Array(population + 1)
  const residence = new Float64Array(demands.length)
  let throughput = 0
  // R(k; n) = D(k)·(1 + X(n−1)·R(k; n−1)),  X(n) = n / (Z + Σk R(k; n)).
  for (let n = 1; n < population; n++) {
    let cycle = delay
    for (let k = 0; k < demands.length; k++) {
      residence[k] = demands[k] * (1 + throughput * residence[k])
      cycle += residence[k]
    }
    throughput = n / cycle
    throughputs[n] = throughput
  }
  const found = residence.map((time) => throughput * time)
  throughputs[population] =
    population / demands.reduce((cycle, demand, k) => cycle + demand * (1 + found[k]), delay)
  return { throughputs, found }
}
