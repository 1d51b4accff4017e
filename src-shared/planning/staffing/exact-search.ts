// The same search for one Markov station, where each change can be tried by itself.
import type { OnProgress } from '../../base/progress.js'
import type { Roster } from '../../evaluation/timeline/roster.js'
import { fewest } from './guess.js'
import { Cuts, type Limits } from './search.js'

/** Changes the staffing in place, so what it has found is kept if it is ended. False if it leaves work for the general search. */
export function searchExactly(
  roster: Roster,
  staffing: number[],
  { least, most }: Limits,
  onProgress?: OnProgress,
): boolean {
  while (!roster.keepsUp(staffing)) {
    if (staffing.every((servers) => servers === most)) return false
    staffing.forEach((servers, step) => (staffing[step] = Math.min(most, Math.ceil(1.1 * servers + 0.5))))
  }
  const cuts = new Cuts(staffing, least)
  const isFilled = roster.fill(staffing, (step, passes) => {
    onProgress?.((0.4 * step) / staffing.length)
    return fewest(passes, staffing[step], staffing[step], most)
  })
  if (!isFilled) return false

  for (let [sweep, isCut] = [0, true]; isCut; sweep++) {
    isCut = false
    for (const [step, servers] of staffing.entries()) {
      const cut = cuts.at(step, staffing)
      if (cut <= 0) continue
      onProgress?.(1 - (0.6 - (0.3 * step) / staffing.length) / 2 ** sweep)
      const fewer = staffing.with(step, servers - cut)
      const isKept = roster.keepsUp(fewer) && roster.accepts(fewer, step)
      if (isKept) staffing[step] -= cut
      cuts.record(step, staffing[step], isKept)
      isCut = true
    }
  }
  return !roster.hasPassedOver
}
