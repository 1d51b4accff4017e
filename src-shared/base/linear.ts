/** Solves A·x = b by Gaussian elimination with partial pivoting. Overwrites both; `b` becomes x. */
export function solveLinear(rows: Float64Array[], b: Float64Array): Float64Array {
  const size = b.length
  for (let k = 0; k < size; k++) {
    let best = k
    for (let i = k + 1; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i
    ;[rows[k], rows[best], b[k], b[best]] = [rows[best], rows[k], b[best], b[k]]
    const pivot = rows[k]
    for (let i = k + 1; i < size; i++) {
      const row = rows[i]
      const factor = row[k] / pivot[k]
      for (let j = k + 1; j < size; j++) row[j] -= factor * pivot[j]
      b[i] -= factor * b[k]
    }
  }
  for (let k = size - 1; k >= 0; k--) {
    for (let j = k + 1; j < size; j++) b[k] -= rows[k][j] * b[j]
    b[k] /= rows[k][k]
  }
  return b
}
