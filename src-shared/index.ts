// The library: `import { readModel, solve } from 'sojourn'`. Every name here is a promise to its users.
export { setParameters } from './model/edits/set-parameters.js'
export { ModelError, type Problem } from './base/problems.js'
export { readModel } from './model/read.js'
export type { JobClass, Model, ModelNode, Route, Service } from './model/schema.js'
export { writeModel } from './model/write.js'
export type * from './results/result.js'
export { solve } from './evaluation/solve.js'
export type { SolveOptions } from './solver/solution.js'
export type { VerdictOptions } from './evaluation/evaluator.js'
export type { Basis } from './evaluation/figures.js'
export { check, type GoalResult } from './evaluation/goals.js'
export { estimate, modelFromEstimate, type Estimate, type Observation } from './estimation/observation.js'
export { headroom, type Headroom } from './planning/headroom.js'
export {
  fitDemands,
  modelFromFit,
  type Fit,
  type MeasuredIntervals as Intervals,
} from './estimation/regression.js'
export { compare, type ScenarioResult } from './planning/scenarios.js'
export { seek, type SeekOptions, type SeekResult } from './planning/seek.js'
export { cheapestServers, type Sizing } from './planning/sizing.js'
export { sweep, type SweepOptions, type SweepPoint } from './planning/sweep.js'
export { rankUpgrades, type Upgrade } from './planning/upgrades.js'
export type { ConfidenceIntervals } from './simulation/intervals.js'
export type { SimulatedResult } from './simulation/steady-state.js'
export { simulate, type SimulateOptions } from './simulation/simulate.js'
export { importModel, type ImportOptions } from './formats/import.js'
export type { Exported, Imported } from './formats/imported.js'
export { writeJmva } from './formats/jmt/write-jmva.js'
export { writeJsimg } from './formats/jmt/write-jsimg.js'
