import Ajv from 'ajv'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { check, compare, readModel, solve, timeline, writeModel } from '../../src-shared/index.js'
import { jsonSchema } from '../../src-shared/model/json-schema.js'
import { root } from '../support/files.js'
import { referenceFolder } from '../support/models.js'

const saved = readFileSync(join(root, 'tests/fixtures/versions/1.sojourn'), 'utf8')
const shipped = JSON.parse(readFileSync(join(root, 'sojourn.schema.json'), 'utf8'))
const isValid = new Ajv({ allowUnionTypes: true }).compile(shipped)

test('a version-1 file opens whole, saves as it was and solves', () => {
  const model = readModel(saved)
  expect(model).toEqual(JSON.parse(saved))
  expect(writeModel(model)).toBe(saved)
  const { warnings, stations } = solve(model)
  expect(warnings).toEqual([])
  // Three sources of 1/s, two visits each, 10 ms a visit; and 5 s at a speed of 1.25.
  expect(stations.link.utilization).toBeCloseTo(0.06, 9)
  expect(stations.desk.responseTime).toBeCloseTo(4, 9)
  expect(check(model).goals.map(({ met }) => met)).toEqual([true, true])
  expect(compare(model).scenarios).toHaveLength(2)
})

test('a version-2 file opens whole, saves as it was and solves', () => {
  const text = readFileSync(join(root, 'tests/fixtures/versions/2.sojourn'), 'utf8')
  const model = readModel(text)
  expect(model).toEqual(JSON.parse(text))
  expect(writeModel(model)).toBe(text)
  // 0.1/s in batches of 1.5 and 0.05/s in batches of 2, with three tasks of 1 s each. Few are lost.
  const { warnings, stations } = solve(model)
  expect(warnings).toEqual([])
  expect(stations.shard.jobs).toBeCloseTo(0.75, 1)
})

test('a version-2 file with a timeline opens whole, saves as it was and solves', () => {
  const text = readFileSync(join(root, 'tests/fixtures/versions/2-timeline.sojourn'), 'utf8')
  const model = readModel(text)
  expect(model).toEqual(JSON.parse(text))
  expect(writeModel(model)).toBe(text)
  // Nothing changes, so it is M/M/1 at half load.
  expect(timeline(model).overall.stations.desk.jobs).toBeCloseTo(1, 6)
})

test('a version-2 file from traces opens whole, saves as it was and solves', () => {
  const text = readFileSync(join(root, 'tests/fixtures/versions/2-traces.sojourn'), 'utf8')
  expect(writeModel(readModel(text))).toBe(text)
  expect(solve(readModel(text)).stations.app.jobs).toBeCloseTo(0.5, 9)
})

test('a version-1 file keeps a key of its own that has since got a meaning', () => {
  const file = JSON.parse(saved)
  Object.assign(file, { regions: ['Europe'] })
  Object.assign(file.classes[0], { priority: 'high' })
  const model = readModel(JSON.stringify(file))
  expect([model.regions_v1, model.classes[0].priority_v1]).toEqual([['Europe'], 'high'])
  expect(solve(model).warnings).toHaveLength(2)
  expect(() => readModel(JSON.stringify({ ...file, version: 2 }))).toThrow(/priority.*must be a number/)
})

/** Every key, and every word out of a list, as a path such as `nodes.queue.service.p`. */
function described(schema, path = '') {
  const kind = schema.properties?.kind?.const
  return [
    ...(schema.oneOf ?? schema.anyOf ?? (schema.items ? [schema.items] : [])).flatMap((each) =>
      described(each, path),
    ),
    ...Object.entries(schema.properties ?? {}).flatMap(([key, each]) => {
      const own = `${path}${kind ? `.${kind}` : ''}.${key}`
      // A duration is the same wherever it stands.
      const isRepeat = /(delay\.service|patience|backoff)$/.test(own)
      return own.endsWith('interarrival.values') ? [] : [own, ...(isRepeat ? [] : described(each, own))]
    }),
  ]
}

function used(value, path = '') {
  if (Array.isArray(value)) return value.flatMap((each) => used(each, path))
  if (typeof value !== 'object') return []
  return Object.entries(value).flatMap(([key, each]) => {
    const own = `${path}${value.kind ? `.${value.kind}` : ''}.${key}`
    return [
      own,
      ...(key === 'serviceByClass' ? used(Object.values(each), own.replace('ByClass', '')) : used(each, own)),
    ]
  })
}

test('the kept files use every field', () => {
  const folder = join(root, 'tests/fixtures/versions')
  const paths = readdirSync(folder).flatMap((name) =>
    used(JSON.parse(readFileSync(join(folder, name), 'utf8'))),
  )
  expect(described(shipped).length).toBeGreaterThan(80)
  expect(described(shipped).filter((path) => !paths.includes(path))).toEqual([])
})

test('the shipped schema is current (npm run schema)', () => {
  expect(shipped).toEqual(jsonSchema())
})

test('the schema takes every model at hand, and refuses a wrong one', () => {
  for (const folder of [join(root, 'examples'), referenceFolder, join(root, 'tests/fixtures/versions')])
    for (const name of readdirSync(folder).filter((each) => each.endsWith('.sojourn')))
      expect(isValid(JSON.parse(readFileSync(join(folder, name), 'utf8'))), name).toBe(true)
  expect(isValid(JSON.parse(saved.replace('"servers": 2', '"servers": "two"')))).toBe(false)
  expect(isValid(JSON.parse(saved.replace('"kind": "router"', '"kind": "transition"')))).toBe(false)
})
