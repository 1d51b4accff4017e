import type { Problem } from '../base/problems.js'
import { didYouMean } from '../base/suggestions.js'
import { durationsOf, quoted, routeKey, timeoutOf } from './lookup.js'
import {
  classSchemas,
  modelSchema,
  nodeSchemas,
  regionSchema,
  routeSchema,
  serviceSchema,
  shapeSchema,
  timelineSchema,
  timeoutSchema,
  type Model,
} from './schema.js'

/** Warns of each key that the format does not have: it is most often a slip of the pen. */
export function unknownKeyWarnings(model: Model): Problem[] {
  const warnings: Problem[] = []
  const check = <T>(
    value: object | undefined,
    { shape }: { shape: object },
    owner: T,
    describe: (owner: T) => [where: string, place: Partial<Problem>],
  ) => {
    for (const key in value) {
      if (Object.hasOwn(shape, key) || key === '$schema') continue
      if ((value as Record<string, unknown>)[key] === undefined) continue
      const [where, place] = describe(owner)
      const hint = didYouMean(key, Object.keys(shape))
      warnings.push({
        message: `${where} has the unknown key "${key}", which has no effect.${hint}`,
        ...place,
      })
    }
  }
  const inNode = (node: Model['nodes'][number]): [string, Partial<Problem>] => [
    quoted(node),
    { node: node.id },
  ]
  const inRoute = (route: Model['routes'][number]): [string, Partial<Problem>] => [
    `The route ${routeKey(route)}`,
    { node: route.from, route: routeKey(route) },
  ]

  check(model, modelSchema, model, () => ['The model', {}])
  check(model.timeline, timelineSchema, model, () => ['The timeline', {}])
  for (const jobClass of model.classes) {
    const inClass = (): [string, Partial<Problem>] => [`The class ${quoted(jobClass)}`, {}]
    check(jobClass, classSchemas[jobClass.kind], jobClass, inClass)
    check(timeoutOf(jobClass), timeoutSchema, jobClass, inClass)
    check(timeoutOf(jobClass)?.backoff, serviceSchema, jobClass, inClass)
  }
  for (const node of model.nodes) {
    check(node, nodeSchemas[node.kind], node, inNode)
    for (const duration of durationsOf(node))
      check(duration, node.kind === 'source' ? shapeSchema : serviceSchema, node, inNode)
  }
  for (const route of model.routes) check(route, routeSchema, route, inRoute)
  for (const region of model.regions ?? [])
    check(region, regionSchema, region, () => [`The region ${quoted(region)}`, { node: region.id }])
  return warnings
}
