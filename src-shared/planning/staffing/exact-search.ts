// The same search for one Markov station, where each change can be tried by itself.
import type { OnProgress } from '../../base/progress.js'
import type { Roster } from '../../evaluation/timeline/roster.js'
import { fewest } from './guess.js'
import { Cuts, type Limits } from './search.js'

/** Undefined if some step cannot meet the goals. */
export function searchExactly(
  roster: Roster,
  guess: number[],
  { least, most }: Limits,
  onProgress?: OnProgress,
): number[] | undefined {
  let staffing = [...guess]
  while (!roster.keepsUp(staffing)) {
    if (staffing.every((servers) => servers === most)) return undefined
    staffing = staffing.map((servers) => Math.min(most, Math.ceil(1.1 * servers + 0.5)))
  }
  const hopeless: number[] = []
  const cuts = new Cuts(staffing, least)
  roster.fill(staffing, (step, passes) => {
    onProgress?.((0.4 * step) / staffing.length)
    const start = staffing[step]
    const servers = hopeless.length ? start : fewest(passes, start, start, most)
    if (servers === undefined) hopeless.push(step)
    return servers ?? most
  })
  if (hopeless.length) return undefined

  for (let [sweep, isCut] = [0, true]; isCut; sweep++) {
    isCut = false
    for (const [step, servers] of staffing.entries()) {
      const cut = cuts.at(step, staffing)
      if (cut <= 0) continue
      onProgress?.(1 - (0.6 - (0.3 * step) / staffing.length) / 2 ** sweep)
      staffing[step] -= cut
      const isKept = roster.keepsUp(staffing) && roster.accepts(staffing, step)
      if (!isKept) staffing[step] = servers
      cuts.record(step, staffing[step], isKept)
      isCut = true
    }
  }
  return staffing
}
