// The transform of the time from start to end of a routing graph, if visits are independent. Places are taken out one
// by one, as in a signal-flow graph (Mason). The order is worked out once, and replayed for each value of s.
import { complex, exp, type Complex } from './complex.js'
import type { Transform } from './inversion.js'

export interface Arc {
  from: number
  to: number
  chance: number
}

/** Links are numbered, and each holds the transform of the ways that it stands for. Link 0 joins start and end. */
export interface Reduction {
  /** The shortest time from start to end. The transform is of the time beyond it. */
  least: number
  /** By link, at first. `slack` is the constant time by which it is a detour. */
  links: { chance: number; slack: number }[]
  /** `loop` is the place's link to itself, or −1. `joins` lists triples: a link in, a link out, and their shortcut. */
  removals: { place: number; loop: number; joins: number[] }[]
}

/** Bellman and Ford: by place, the earliest that a job gets there. */
function earliestTimes(arcs: Arc[], leasts: number[], start: number): number[] {
  const earliest = [...leasts.map(() => Infinity), 0, Infinity]
  for (let isSettled = false; !isSettled;) {
    isSettled = true
    for (const { from, to } of arcs) {
      const time = earliest[from] + (from === start ? 0 : leasts[from])
      if (time >= earliest[to]) continue
      earliest[to] = time
      isSettled = false
    }
  }
  return earliest
}

/** `leasts` has each place's shortest visit. The start and the end are the two places after those. */
export function reductionOf(arcs: Arc[], leasts: number[]): Reduction {
  const [start, end] = [leasts.length, leasts.length + 1]
  const earliest = earliestTimes(arcs, leasts, start)
  const outOf = earliest.map(() => new Map<number, number>())
  const into = earliest.map(() => new Map<number, number>())
  const links: Reduction['links'] = []
  const linkOf = (from: number, to: number) => {
    const link = outOf[from].get(to) ?? links.push({ chance: 0, slack: 0 }) - 1
    outOf[from].set(to, link)
    into[to].set(from, link)
    return link
  }
  linkOf(start, end)
  for (const { from, to, chance } of arcs) {
    if (earliest[from] === Infinity) continue
    const link = links[linkOf(from, to)]
    link.chance += chance
    link.slack = earliest[from] + (from === start ? 0 : leasts[from]) - earliest[to]
  }

  const removals: Reduction['removals'] = []
  const left = new Set([...leasts.keys()].filter((place) => earliest[place] < Infinity))
  const fill = (place: number) => into[place].size * outOf[place].size
  while (left.size) {
    const place = [...left].reduce((best, each) => (fill(each) < fill(best) ? each : best))
    const loop = outOf[place].get(place) ?? -1
    const joins: number[] = []
    outOf[place].delete(place)
    into[place].delete(place)
    for (const [from, first] of into[place]) {
      for (const [to, second] of outOf[place]) joins.push(first, second, linkOf(from, to))
      outOf[from].delete(place)
    }
    for (const to of outOf[place].keys()) into[to].delete(place)
    removals.push({ place, loop, joins })
    left.delete(place)
  }
  return { least: earliest[end], links, removals }
}

/** At s = 0 it is the chance of getting to the end. `visits` are by place, each of the time beyond its least. */
export function reducedTransform({ links, removals }: Reduction, visits: Transform[]): Transform {
  const [re, im] = [new Float64Array(links.length), new Float64Array(links.length)]
  return (s): Complex => {
    for (let l = 0; l < links.length; l++) {
      const { chance, slack } = links[l]
      const detour = slack > 0 ? exp(-slack, s) : undefined
      re[l] = detour ? chance * detour.re : chance
      im[l] = detour ? chance * detour.im : 0
    }
    // Without place k, link(i, j) gains link(i, k)·link(k, j)·f/(1 − f·link(k, k)), where f is a visit's transform.
    // Written out in parts, since this runs for each link, term and trial time.
    for (const { place, loop, joins } of removals) {
      let { re: fRe, im: fIm } = visits[place](s)
      if (loop >= 0) {
        const dRe = 1 - fRe * re[loop] + fIm * im[loop]
        const dIm = -fRe * im[loop] - fIm * re[loop]
        const size = dRe * dRe + dIm * dIm
        const real = (fRe * dRe + fIm * dIm) / size
        fIm = (fIm * dRe - fRe * dIm) / size
        fRe = real
      }
      for (let j = 0; j < joins.length; j += 3) {
        const first = joins[j]
        const second = joins[j + 1]
        const bothRe = re[first] * re[second] - im[first] * im[second]
        const bothIm = re[first] * im[second] + im[first] * re[second]
        re[joins[j + 2]] += bothRe * fRe - bothIm * fIm
        im[joins[j + 2]] += bothRe * fIm + bothIm * fRe
      }
    }
    return complex(re[0], im[0])
  }
}
