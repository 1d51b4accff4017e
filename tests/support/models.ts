import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { orFault } from '../../src-shared/base/problems.js'
import { answerFor } from '../../src-shared/evaluation/solve.js'
import { ModelError, readModel, solve } from '../../src-shared/index.js'
import { networkOf } from '../../src-shared/network/network.js'

export const referenceFolder = fileURLToPath(new URL('../fixtures/reference/', import.meta.url))
export const referencePath = (name) => `${referenceFolder}${name}.sojourn`
export const reference = (name) => readModel(readFileSync(referencePath(name)))

export const source = (rate, more = {}) => ({ id: 'in', kind: 'source', class: 'jobs', rate, ...more })
export const queue = (id, mean, more = {}) => ({ id, kind: 'queue', service: { mean }, ...more })
export const delay = (id, mean, more = {}) => ({ id, kind: 'delay', service: { mean }, ...more })
export const sink = { id: 'out', kind: 'sink' }

/** "in>a a>b:0.5" is two routes, the second with a probability. */
export const routes = (text) =>
  text
    .split(/\s+/)
    .filter(Boolean)
    .map((route) => {
      const [from, to, probability] = route.split(/[>:]/)
      return probability ? { from, to, probability: Number(probability) } : { from, to }
    })

export const model = (classes, nodes, links = '') => ({
  format: 'sojourn-model',
  version: 1,
  classes,
  nodes,
  routes: typeof links === 'string' ? routes(links) : links,
})

export const openModel = (rate, stations, links) =>
  model([{ id: 'jobs', kind: 'open' }], [source(rate), ...stations, sink], links)

export const closedModel = (population, stations, links) =>
  model([{ id: 'jobs', kind: 'closed', population, reference: stations[0].id }], stations, links)

const chain = (ids) => ids.slice(1).map((to, at) => ({ from: ids[at], to }))
export const line = (rate, stations) =>
  openModel(rate, stations, chain(['in', ...stations.map(({ id }) => id), 'out']))
export const ring = (population, stations) =>
  closedModel(population, stations, chain([...stations, stations[0]].map(({ id }) => id)))

/** One source, whose router spreads its jobs over stations side by side. */
export const parallel = (routing, rate, stations) =>
  openModel(
    rate,
    [{ id: 'lb', kind: 'router', routing }, ...stations],
    `in>lb ${stations.map(({ id }) => `lb>${id} ${id}>out`).join(' ')}`,
  )

/** Stations in a line, with a shape for the gaps between arrivals. */
export function renewalLine(rate, interarrival, stations) {
  const poisson = line(rate, stations)
  return { ...poisson, nodes: [source(rate, { interarrival }), ...poisson.nodes.slice(1)] }
}

/** Only the smallest Markov chains are tried, so that sifting random models is quick. Undefined if it has errors. */
export const solveBriefly = (each) =>
  orFault(() => answerFor(networkOf(each), { effort: 'brief' }).result).value

export function problemsOf(broken) {
  try {
    solve(broken)
  } catch (error) {
    if (error instanceof ModelError) return error.problems
    throw error
  }
  return []
}
