// Random sequences of edits on models in which every feature meets every other. Each edit changes only what it names.
import { readdirSync, readFileSync } from 'node:fs'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { orFault } from '../../src-shared/base/problems.js'
import { readModel, setParameters, writeModel } from '../../src-shared/index.js'
import { checkModel } from '../../src-shared/model/checks.js'
import { removeAndBridge } from '../../src-shared/model/edits/bridging.js'
import {
  addClass,
  removeClass,
  renameClass,
  setService,
  setServiceByClass,
} from '../../src-shared/model/edits/classes.js'
import { addNode, moveNodes, newNode, renameNode } from '../../src-shared/model/edits/edits.js'
import { fragmentOf, pasted } from '../../src-shared/model/edits/fragments.js'
import { freshId, renameId } from '../../src-shared/model/edits/ids.js'
import { mentionedIds } from '../../src-shared/model/edits/mentions.js'
import { runInParallel } from '../../src-shared/model/edits/parallel.js'
import { putInRegion } from '../../src-shared/model/edits/regions.js'
import { insertOnRoute } from '../../src-shared/model/edits/rewiring.js'
import { switchedBack } from '../../src-shared/model/edits/switch-back.js'
import { wiredAsTwins } from '../../src-shared/model/edits/twins.js'
import { setShare } from '../../src-shared/model/edits/ways.js'
import { switchWorkload } from '../../src-shared/model/edits/workload.js'
import { findNode, isStation, routeKey, ruleOf } from '../../src-shared/model/lookup.js'
import { networkOf } from '../../src-shared/network/network.js'
import { solveByFormula } from '../../src-shared/solver/solve.js'
import { currentModel, edit, redo, replaceDocument, undo } from '../../src-renderer/state/document.js'
import { anyModels, closedModels } from '../support/arbitraries.js'
import { assembled, BY_CLASS, LAYOUTS, PARTS, WORKLOADS } from '../support/parts.js'

const EXAMPLES = new URL('../../examples/', import.meta.url)
const examples = readdirSync(EXAMPLES)
  .filter((name) => name.endsWith('.sojourn'))
  .map((name) => readModel(readFileSync(new URL(name, EXAMPLES))))
const keyOf = (...tables) => fc.constantFrom(...tables.flatMap(Object.keys))
const compiled = (model) => orFault(() => networkOf(model)).value

const richModels = fc
  .oneof(fc.constantFrom(...examples), anyModels(), closedModels(undefined, 5), {
    weight: 4,
    arbitrary: fc
      .tuple(
        keyOf(WORKLOADS),
        keyOf(LAYOUTS),
        keyOf(PARTS, BY_CLASS),
        fc.oneof(keyOf(PARTS), fc.constantFrom('forkJoin', 'background', 'roundRobin')),
      )
      .map((choice) => assembled(...choice)),
  })
  .filter(compiled)
  .map((model) => readModel(writeModel({ goals: [`${model.nodes.find(isStation).id}.jobs<9`], ...model })))

/** By "class station". */
function visitsOf(model) {
  const { workloads, stations } = networkOf(model)
  return Object.fromEntries(
    workloads.flatMap(({ id, visits }) => stations.map((station, k) => [`${id} ${station.id}`, visits[k]])),
  )
}

/** `factorOf` gives what a class's visits to a station are multiplied by, or nothing if they may change freely. */
function expectVisits(before, after, factorOf: (classId, stationId) => number | undefined = () => 1) {
  const now = visitsOf(after)
  for (const [key, visits] of Object.entries(visitsOf(before))) {
    const factor = factorOf(...key.split(' '))
    if (factor !== undefined && key in now) expect(now[key], key).toBeCloseTo(visits * factor, 8)
  }
}

/** The numbers of the result, in order and without their names. Simulated ones are left out: a random stream is seeded by its owner's id. */
function figuresOf(model) {
  const { classes, stations, regions } =
    orFault(() => solveByFormula(networkOf(model), { effort: 'brief' })).value?.result ?? {}
  const numbers = (value) =>
    value && typeof value === 'object'
      ? Object.values(value).flatMap(numbers)
      : typeof value === 'number'
        ? value
        : []
  return numbers([classes, stations, regions, visitsOf(model)])
}

const stationIn = (model, pick) => pick(model.nodes.filter(isStation))
/** Where jobs choose the shortest queue, visits follow the stations' speeds and not the routes. */
const isBalanced = (model) => model.nodes.some((node) => ruleOf(node) === 'shortest-queue')
const switches = (model) => model.nodes.some((node) => node.switch)
const copied = (model, ids) => readModel(writeModel(fragmentOf(model, new Set(ids))))
const BELOW = { x: 0, y: 160 }

function renamed(model, edited) {
  expect(figuresOf(edited)).toEqual(figuresOf(model))
  const lost = (each) =>
    [...mentionedIds(each)].filter(
      (id) => ![...each.nodes, ...each.classes, ...(each.regions ?? [])].some((item) => item.id === id),
    )
  expect(lost(edited)).toEqual(lost(model))
  return edited
}

/** Each makes an edit, checks its own law, and gives the new model, or nothing if the edit does not apply. */
const EDITS = {
  name: (model, pick) =>
    renamed(model, renameNode(model, pick(model.nodes), pick(['Users', 'out', 'A 1']))[0]),
  nameClass: (model, pick) => renamed(model, renameClass(model, pick(model.classes), pick(['Gold', 'a']))[0]),
  changeId: (model, pick) =>
    renamed(
      model,
      renameId(
        model,
        pick([...model.nodes, ...model.classes, ...(model.regions ?? [])]).id,
        freshId(model, pick(['z', 'constructor'])),
      ),
    ),
  move: (model, pick) => renamed(model, moveNodes(model, new Map([[pick(model.nodes).id, BELOW]]))),
  delete(model, pick) {
    const ids = new Set([stationIn(model, pick).id, ...pick([[], [stationIn(model, pick).id]])])
    // Every class must be left somewhere to spend its time.
    const { workloads, stations } = networkOf(model)
    if (!workloads.every(({ demand }) => stations.some(({ id }, k) => demand[k] && !ids.has(id))))
      return undefined
    const edited = removeAndBridge(model, ids)
    expect(edited.nodes.filter(({ id }) => ids.has(id))).toEqual([])
    // Jobs may be left with no way out of a region.
    if (/never leave it/.test(orFault(() => networkOf(edited)).fault ?? '')) return undefined
    if (!isBalanced(model)) expectVisits(model, edited)
    return edited
  },
  duplicate(model, pick) {
    const ids = [...new Set([stationIn(model, pick).id, ...pick([[], [stationIn(model, pick).id]])])]
    const fragment = fragmentOf(model, new Set(ids))
    const [withCopies, keys] = pasted(model, fragment, BELOW)
    const edited = orFault(() =>
      wiredAsTwins(withCopies, new Map(fragment.nodes.map(({ id }, at) => [id, keys[at]]))),
    ).value
    if (edited && !isBalanced(model)) expectVisits(model, edited, (_, id) => (ids.includes(id) ? 0.5 : 1))
    return edited
  },
  paste(model, pick) {
    const other = pick([model, ...examples])
    const [edited] = pasted(model, copied(other, [stationIn(other, pick).id]), BELOW)
    expect(edited.classes.map(({ id }) => id)).toEqual(model.classes.map(({ id }) => id))
    expectVisits(model, edited)
    return edited
  },
  insert(model, pick) {
    if (!model.routes.length || isBalanced(model)) return undefined
    const node = newNode(model, pick(['queue', 'delay', 'router']), BELOW)
    const edited = insertOnRoute(addNode(model, node), node.id, routeKey(pick(model.routes)))
    expectVisits(model, edited)
    return edited
  },
  runInParallel(model, pick) {
    const station = stationIn(model, pick)
    const isStart = model.classes.some(({ reference, visits }) => visits ?? reference === station.id)
    if (
      station.think ||
      isStart ||
      isBalanced(model) ||
      !visitsOf(model)[`${model.classes[0].id} ${station.id}`]
    )
      return undefined
    const [edited] = runInParallel(model, new Set([station.id]))
    expectVisits(model, edited, (_, id) => (id === station.id ? undefined : 1))
    return edited
  },
  region(model, pick) {
    const edited = orFault(
      () => putInRegion(model, new Set([stationIn(model, pick).id, stationIn(model, pick).id]))[0],
    ).value
    return edited && compiled(edited) && edited
  },
  share(model, pick) {
    const route = pick(model.routes.filter(({ from }) => findNode(model, from).kind !== 'fork'))
    const { id } = pick(model.classes)
    const edited = route && setShare(model, routeKey(route), id, pick([undefined, undefined, 0, 0.25, 1]))
    if (!edited || !compiled(edited)) return undefined
    if (!switches(model)) expectVisits(model, edited, (each) => (each === id ? undefined : 1))
    return edited
  },
  serviceOfClass(model, pick) {
    const [station, { id }] = [stationIn(model, pick), pick(model.classes)]
    const split = setServiceByClass(model, station, true, id)
    const edited = setService(split, findNode(split, station.id), id, { mean: 0.07 })
    const demands = (each) =>
      networkOf(each).workloads.flatMap((workload) => (workload.id === id ? [] : [...workload.demand]))
    if (!switches(model)) expect(demands(edited)).toEqual(demands(model))
    return edited
  },
  addClass(model, pick) {
    const [edited] = addClass(model, pick(model.classes))
    if (switches(model) || /never leave it|Deadlock/.test(orFault(() => networkOf(edited)).fault ?? ''))
      return undefined
    expectVisits(model, edited)
    return edited
  },
  removeClass(model, pick) {
    if (model.classes.length < 2 || switches(model)) return undefined
    const edited = removeClass(model, pick(model.classes).id)
    expectVisits(model, edited)
    return edited
  },
  setParameter(model, pick) {
    const edited = setParameters(model, { [`${stationIn(model, pick).id}.speed`]: 2 })
    if (!isBalanced(model)) expectVisits(model, edited)
    return edited
  },
  deleteAnyNode(model, pick) {
    const node = pick(model.nodes)
    const edited = removeAndBridge(model, new Set([node.id]))
    // The model may now be unfinished, but only its plans may still name the node.
    expect(writeModel({ ...edited, goals: [], sweeps: [], scenarios: [] })).not.toMatch(
      new RegExp(`"(id|from|to|reference)": "${node.id}"|"nodes": \\[[^\\]\\n]*"${node.id}"`),
    )
    return compiled(edited) && edited
  },
  editWhileSwitched(model, pick) {
    const after = switchWorkload(model, model.classes[0])
    if (model.classes.length > 1 || !compiled(after)) return undefined
    const between = pick([EDITS.name, EDITS.changeId, EDITS.insert, EDITS.duplicate, EDITS.delete])(
      after,
      pick,
    )
    if (!between) return undefined
    const made = { classId: model.classes[0].id, before: model, after }
    const back = switchedBack(between, made) ?? switchWorkload(between, between.classes[0])
    const { kind, population } = model.classes[0]
    expect(back.classes[0].kind).toBe(kind)
    if (between.nodes.length === after.nodes.length) expect(back.classes[0].population).toBe(population)
    if (!back.nodes.some(isStation)) return undefined
    if (!isBalanced(model) && !switches(model)) expectVisits(between, back)
    return back
  },
  switchWorkload(model, pick) {
    const jobClass = pick(model.classes)
    const after = switchWorkload(model, jobClass)
    const back = switchedBack(after, { classId: jobClass.id, before: model, after })
    expect(writeModel(back)).toBe(writeModel(model))
    if (!after.nodes.some(isStation)) return undefined
    // Several classes share a drawing, which is then the user's to redraw.
    if (model.classes.length > 1 && !compiled(after)) return undefined
    if (!switches(model) && !isBalanced(model))
      expectVisits(model, after, (id) => (id === jobClass.id && model.classes.length > 1 ? undefined : 1))
    return after
  },
}

function frozen(value) {
  if (value && typeof value === 'object') Object.values(Object.freeze(value)).forEach(frozen)
  return value
}

const steps = fc.array(
  fc.tuple(
    fc.oneof(keyOf(EDITS), fc.constantFrom('delete', 'duplicate')),
    fc.array(fc.nat(999), { minLength: 5, maxLength: 5 }),
  ),
  { minLength: 1, maxLength: 10, size: 'max' },
)

test('every edit keeps the meaning of the rest, can be saved, and can be undone', () => {
  const made = new Set()
  const property = fc.property(richModels, steps, (start, sequence) => {
    replaceDocument(frozen(start), null)
    const files = [writeModel(start)]
    for (const [name, choices] of sequence) {
      const left = [...choices]
      const edited = EDITS[name](currentModel(), (list) => list[left.pop() % list.length])
      if (!edited || edited === currentModel()) continue
      made.add(name)
      edit(() => frozen(edited))
      // A reference to something that is gone is an error.
      expect(checkModel(edited).errors).toEqual([])
      const file = writeModel(edited)
      expect({ ...readModel(file), version: 0 }).toEqual({ ...edited, version: 0 })
      expect(writeModel(readModel(file))).toBe(file)
      files.push(file)
      if (!compiled(edited)) break
    }
    for (const file of files.toReversed().slice(1)) {
      undo()
      expect(writeModel(currentModel())).toBe(file)
    }
    files.forEach(redo)
    expect(writeModel(currentModel())).toBe(files.at(-1))
  })
  fc.assert(property, { seed: 23, numRuns: 200 })
  expect([...made].sort()).toEqual(Object.keys(EDITS).sort())
})
