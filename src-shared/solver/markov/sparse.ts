// A sparse matrix of rates, by rows.

/** Row i holds the entries from `starts[i]` up to `starts[i + 1]`. */
export interface Sparse {
  size: number
  starts: Int32Array
  columns: Int32Array
  values: Float64Array
}

/** Its rows come out sorted by column. */
export function transposed({ size, starts, columns, values }: Sparse): Sparse {
  const count = starts[size]
  const result = {
    size,
    starts: new Int32Array(size + 1),
    columns: new Int32Array(count),
    values: new Float64Array(count),
  }
  for (let at = 0; at < count; at++) result.starts[columns[at] + 1]++
  for (let i = 0; i < size; i++) result.starts[i + 1] += result.starts[i]
  const free = result.starts.slice()
  for (let i = 0; i < size; i++) {
    for (let at = starts[i]; at < starts[i + 1]; at++) {
      const to = free[columns[at]]
      result.columns[to] = i
      result.values[to] = values[at]
      free[columns[at]]++
    }
  }
  return result
}

export function rowSums({ size, starts, values }: Sparse): Float64Array {
  const sums = new Float64Array(size)
  for (let i = 0; i < size; i++) for (let at = starts[i]; at < starts[i + 1]; at++) sums[i] += values[at]
  return sums
}

/** Marks the rows that `root` leads to and that had no mark yet, and gives how many those were. */
function spread({ starts, columns }: Sparse, root: number, marks: Uint8Array): number {
  const pending = [root]
  let count = 0
  marks[root] = 1
  for (let i = pending.pop(); i !== undefined; i = pending.pop()) {
    count++
    for (let at = starts[i]; at < starts[i + 1]; at++) {
      if (marks[columns[at]]) continue
      marks[columns[at]] = 1
      pending.push(columns[at])
    }
  }
  return count
}

/** The first state that every state leads to, given the transitions into each. With none, the start decides the end. */
export function recurrentState(into: Sparse): number | undefined {
  const marks = new Uint8Array(into.size)
  let root = 0
  if (spread(into, root, marks) === into.size) return root
  for (let i = 1; i < into.size; i++) {
    if (marks[i]) continue
    root = i
    spread(into, root, marks)
  }
  return spread(into, root, marks.fill(0)) === into.size ? root : undefined
}
