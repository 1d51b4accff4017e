import { expect, test } from 'vitest'
import { networkOf } from '../../src-shared/network/network.js'
import { delay, line, queue } from '../support/models.js'

const marked = (...stations) => networkOf(line(1, stations)).warnings.map(({ node }) => node)

test('each station that looks to have the name of another is warned of', () => {
  const [a, b] = [queue('a', 0.1, { name: 'DB' }), queue('b', 0.1, { name: 'Web' })]
  expect(marked(a, b)).toEqual([])
  expect(marked(a, b, delay('c', 0.1, { name: 'DB ' }))).toEqual(['a', 'c'])
  expect(marked(a, b, queue('Web', 0.1))).toEqual(['b', 'Web'])
})
