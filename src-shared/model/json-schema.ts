import * as z from 'zod/mini'
import { LIMITS } from './limits.js'
import { modelSchema, sweepSchema } from './schema.js'

/** For editors and other programs. As in the reader, unknown keys and unfinished drawings pass. */
export function jsonSchema(): object {
  const { classes, nodes, routes } = modelSchema.shape
  const described = z.extend(modelSchema, {
    classes: z.optional(classes.check(z.maxLength(LIMITS.classes))),
    nodes: z.optional(nodes.check(z.maxLength(LIMITS.nodes))),
    routes: z.optional(routes.check(z.maxLength(LIMITS.routes))),
    sweeps: z.optional(z.array(sweepSchema)),
  })
  return {
    title: 'Sojourn model',
    description: 'A queueing network. Times are in seconds, and rates are per second.',
    ...z.toJSONSchema(described, { io: 'input', target: 'draft-7' }),
  }
}
