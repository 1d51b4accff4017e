// The formulas in n with which JMT gives a load-dependent mean: numbers, + − * / ^, brackets, min, max and sqrt.
type Formula = (n: number) => number

const FUNCTIONS = new Map<string, (...values: number[]) => number>([
  ['min', Math.min],
  ['max', Math.max],
  ['sqrt', Math.sqrt],
])
const OPERATORS = new Map<string, [precedence: number, (a: number, b: number) => number]>([
  ['+', [1, (a, b) => a + b]],
  ['-', [1, (a, b) => a - b]],
  ['*', [2, (a, b) => a * b]],
  ['/', [2, (a, b) => a / b]],
  ['^', [3, (a, b) => a ** b]],
])
const MAX_TOKENS = 200

/** Undefined if the text is anything else. */
export function parseFormula(text: string): Formula | undefined {
  const tokens: string[] = text.match(/(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[a-z]+|\S/gi) ?? []
  const take = (token: string) => tokens[0] === token && !!tokens.shift()
  function operand(): Formula | undefined {
    const token = tokens.shift() ?? ''
    if (token === 'n') return (n) => n
    if (/^\.?\d/.test(token)) return () => Number(token)
    if (token === '-') {
      const negated = expression(3)
      return negated && ((n) => -negated(n))
    }
    const apply = token === '(' ? (value: number) => value : FUNCTIONS.get(token)
    if (!apply || (token !== '(' && !take('('))) return undefined
    const inner = [expression(1)]
    while (token !== '(' && take(',')) inner.push(expression(1))
    return take(')') && inner.every((each) => !!each)
      ? (n) => apply(...inner.map((each) => each(n)))
      : undefined
  }
  function expression(least: number): Formula | undefined {
    let formula = operand()
    for (let next = OPERATORS.get(tokens[0]); next && next[0] >= least; next = OPERATORS.get(tokens[0])) {
      const [precedence, apply] = next
      // Powers group to the right.
      const [left, right] = [formula, expression(tokens.shift() === '^' ? precedence : precedence + 1)]
      formula = left && right && ((n) => apply(left(n), right(n)))
    }
    return formula
  }
  const formula = tokens.length <= MAX_TOKENS ? expression(1) : undefined
  return tokens.length ? undefined : formula
}
