// A sequence of small integers, kept as runs: [value, count, value, count, …]. A long queue of one class is two numbers.
// Nothing here changes its argument.

export type Runs = readonly number[]

export function lengthOf(runs: Runs): number {
  let length = 0
  for (let at = 1; at < runs.length; at += 2) length += runs[at]
  return length
}

function withOneAt(runs: Runs, at: number, value: number): Runs {
  const copy = runs.slice()
  if (runs[at] === value) copy[at + 1]++
  else copy.splice(at, 0, value, 1)
  return copy
}

export const withLast = (runs: Runs, value: number) =>
  withOneAt(runs, runs[runs.length - 2] === value ? runs.length - 2 : runs.length, value)

/** For a sequence whose order does not matter, and that is kept sorted so that it has one form. */
export function withSorted(runs: Runs, value: number): Runs {
  let at = 0
  while (at < runs.length && runs[at] < value) at += 2
  return withOneAt(runs, at, value)
}

/** Less one of the run that starts at `at`, which is the first, the last, or any of a sorted sequence. */
export function withoutOneAt(runs: Runs, at: number): Runs {
  const copy = runs.slice()
  if (runs[at + 1] > 1) copy[at + 1]--
  else copy.splice(at, 2)
  return copy
}

export function withoutOne(runs: Runs, value: number): Runs {
  let at = 0
  while (at < runs.length && runs[at] !== value) at += 2
  return withoutOneAt(runs, at)
}

export function forEachRun(runs: Runs, visit: (value: number, count: number, at: number) => void): void {
  for (let at = 0; at < runs.length; at += 2) visit(runs[at], runs[at + 1], at)
}
