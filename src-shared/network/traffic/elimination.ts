// State elimination (Grassmann, Taksar and Heyman): takes nodes out one by one, joining what led into
// each with what led out of it. It never subtracts, so every visit ratio keeps its relative precision.
// Cost: near linear for chains, trees and hubs; O(n³) in the nodes left once the network turns dense.
import type { TrafficEquations } from './equations.js'

/** Past this share of possible links, plain arrays beat maps. */
const DENSE = 0.04
const FEW_LINKS = 16

interface Eliminated {
  node: number
  leaving: number
  feeders: Map<number, number>
}

export function solveByElimination(equations: TrafficEquations): Float64Array {
  const size = equations.entry.length
  const entry = equations.entry.slice()
  const exit = equations.exit.slice()
  const outOf = Array.from({ length: size }, () => new Map<number, number>())
  const into = Array.from({ length: size }, () => new Map<number, number>())
  let links = 0
  const link = (from: number, to: number, chance: number) => {
    const before = outOf[from].get(to)
    if (before === undefined) links++
    outOf[from].set(to, (before ?? 0) + chance)
    into[to].set(from, (before ?? 0) + chance)
  }
  equations.chance.forEach((chance, l) => link(equations.from[l], equations.to[l], chance))

  const eliminated: Eliminated[] = []
  // Without node k, P(i, j) gains P(i, k)·P(k, j) / leaving(k).
  const eliminate = (node: number) => {
    const [feeders, followers] = [into[node], outOf[node]]
    let leaving = exit[node]
    followers.forEach((chance) => (leaving += chance))
    followers.forEach((chance, to) => {
      entry[to] += (entry[node] * chance) / leaving
      into[to].delete(node)
    })
    feeders.forEach((arriving, from) => {
      outOf[from].delete(node)
      exit[from] += (arriving * exit[node]) / leaving
      followers.forEach((chance, to) => {
        if (to !== from) link(from, to, (arriving * chance) / leaving)
      })
    })
    links -= feeders.size + followers.size
    followers.clear()
    eliminated.push({ node, leaving, feeders })
  }

  // Cheapest first: each round takes the nodes that make at most `allowed` new links.
  let left = [...entry.keys()]
  for (let allowed = 1; left.length;) {
    const before = left.length
    let remaining = before
    const isDense = () => allowed > FEW_LINKS && links > DENSE * remaining * remaining
    if (isDense()) break
    left = left.filter((node) => {
      if (into[node].size * outOf[node].size > allowed || isDense()) return true
      eliminate(node)
      remaining--
      return false
    })
    if (left.length > 0.9 * before) allowed *= 2
  }

  const visits = new Float64Array(size)
  solveDense(left, outOf, entry, exit).forEach((value, at) => (visits[left[at]] = value))
  for (const { node, leaving, feeders } of eliminated.reverse()) {
    let arriving = entry[node]
    feeders.forEach((chance, from) => (arriving += visits[from] * chance))
    visits[node] = arriving / leaving
  }
  return visits
}

function solveDense(
  nodes: number[],
  outOf: Map<number, number>[],
  entryByNode: Float64Array,
  exitByNode: Float64Array,
): Float64Array {
  const place = new Map(nodes.map((node, at) => [node, at]))
  const rows = nodes.map((node) => {
    const row = new Float64Array(nodes.length)
    outOf[node].forEach((chance, to) => (row[place.get(to) ?? -1] = chance))
    return row
  })
  const entry = Float64Array.from(nodes, (node) => entryByNode[node])
  const exit = Float64Array.from(nodes, (node) => exitByNode[node])
  const leaving = new Float64Array(nodes.length)

  for (let k = nodes.length - 1; k >= 0; k--) {
    const pivot = rows[k]
    leaving[k] = exit[k]
    for (let j = 0; j < k; j++) leaving[k] += pivot[j]
    for (let i = 0; i < k; i++) {
      entry[i] += (entry[k] * pivot[i]) / leaving[k]
      const row = rows[i]
      const through = row[k] / leaving[k]
      if (through === 0) continue
      exit[i] += through * exit[k]
      for (let j = 0; j < k; j++) row[j] += through * pivot[j]
    }
  }
  const visits = new Float64Array(nodes.length)
  for (let k = 0; k < nodes.length; k++) {
    visits[k] = entry[k] / leaving[k]
    for (let j = k + 1; j < nodes.length; j++) entry[j] += visits[k] * rows[k][j]
  }
  return visits
}
