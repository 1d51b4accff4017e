// Putting nodes into regions, and changing those.
import { ModelError } from '../../base/problems.js'
import { findNode, quoted } from '../lookup.js'
import { canBeInRegion, outermostFirst, overlapIn } from '../regions.js'
import type { Model, Region } from '../schema.js'
import { patched } from './edits.js'
import { freshId, renameId, slugOf } from './ids.js'

const FIRST_LIMIT = 10

export function updateRegion(model: Model, id: string, patch: Partial<Region>): Model {
  return { ...model, regions: model.regions?.map((each) => (each.id === id ? patched(each, patch) : each)) }
}

/**
 * A new region around those of the nodes that can be in one.
 * @throws {ModelError} if there are none, or it would lie partly in another.
 */
export function putInRegion(model: Model, keys: ReadonlySet<string>): [Model, id: string] {
  const nodes = model.nodes.filter((node) => keys.has(node.id) && canBeInRegion(node)).map(({ id }) => id)
  if (!nodes.length) throw new ModelError('Select the stations across which a job holds a slot.')
  const id = freshId(model, 'region', 1)
  const region = { id, name: `Region ${id.slice('region'.length)}`, nodes, limit: FIRST_LIMIT }
  const regions = [...(model.regions ?? []), region]
  const other = !overlapIn(model.regions) && overlapIn(regions)?.find((each) => each !== region)
  if (other)
    throw new ModelError(
      `That would overlap the region ${quoted(other)}. Select all of its nodes, or only its nodes.`,
    )
  return [{ ...model, regions }, id]
}

/** Adds nodes to a region, and to the regions that hold it. */
export function withNodesInRegion(model: Model, id: string, added: string[]): Model {
  const present = added.filter((each) => findNode(model, each))
  const order = outermostFirst(model.regions)
  const at = order.findIndex((region) => region.id === id)
  return order
    .filter((region, place) => place <= at && order[at].nodes.every((each) => region.nodes.includes(each)))
    .reduce(
      (edited, region) =>
        updateRegion(edited, region.id, { nodes: [...new Set([...region.nodes, ...present])] }),
      model,
    )
}

/** As with a node, an id that is still the one it was born with follows the name. */
export function renameRegion(model: Model, region: Region, name: string): [Model, id: string] {
  const named = updateRegion(model, region.id, { name: name.trim() || undefined })
  const slug = slugOf(name)
  if (!slug || slug === region.id || !/^region\d+$/.test(region.id)) return [named, region.id]
  const id = freshId(model, slug)
  return [renameId(named, region.id, id), id]
}
