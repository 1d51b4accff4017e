// The library: `import { readModel, solve } from 'sojourn'`. Every name here is a promise to its users.
export { setParameters } from './model/parameters.js'
export { ModelError, type Problem } from './model/problems.js'
export { readModel } from './model/read.js'
export type { JobClass, Model, ModelNode, Route, Service } from './model/schema.js'
export { writeModel } from './model/write.js'
export type * from './solver/result.js'
export { solve, type SolveOptions } from './solver/solve.js'
