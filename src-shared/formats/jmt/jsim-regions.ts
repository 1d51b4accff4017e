// JSIM's finite capacity regions, as far as they limit a plain count of jobs.
import type { Region } from '../../model/schema.js'
import type { XmlNode } from '../xml.js'
import type { JsimClass, Notes } from './jsim-classes.js'

/** Undefined if it limits nothing. `visitors` are the classes that come into it. */
export function readRegion(
  region: XmlNode,
  visitors: JsimClass[],
  { lack, warn }: Notes,
): Pick<Region, 'limit' | 'whenFull'> | undefined {
  const title = `the region "${region.get('name')}"`
  const ofVisitors = (tag: string) =>
    region.all(tag).filter((each) => visitors.some(({ name }) => name === (each.get('jobClass') ?? name)))
  const limits = (tag: string, attribute: string) =>
    ofVisitors(tag)
      .map((each) => each.number(each.get(attribute) ?? '-1'))
      .filter((limit) => limit >= 0)
  const ofClasses = limits('classConstraint', 'maxJobsPerClass')
  const limit = Math.min(
    ...limits('globalConstraint', 'maxJobs'),
    ...(visitors.length === 1 ? ofClasses : []),
  )
  const memories = [
    ...limits('globalMemoryConstraint', 'maxMemory'),
    ...limits('classMemoryConstraint', 'maxMemoryPerClass'),
  ]
  const groups = [
    ...limits('groupConstraint', 'maxJobsPerGroup'),
    ...limits('groupMemoryConstraint', 'maxMemoryPerGroup'),
  ]
  if (ofClasses.some((each) => each < limit)) lack(`limits by class in ${title}`)
  if (memories.length || groups.length) lack(`limits on memory or groups in ${title}`)
  if (limit === Infinity) return undefined
  if (limits('classWeight', 'weight').some((weight) => weight !== 1)) lack(`weights by class in ${title}`)

  const dropped = visitors.filter(({ name }) =>
    region
      .all('dropRules')
      .some((rule) => rule.get('jobClass') === name && rule.get('dropThisClass') === 'true'),
  )
  const open = visitors.filter(({ population }) => population === Infinity)
  if (dropped.some((each) => !open.includes(each))) lack(`dropping the jobs of a closed class at ${title}`)
  else if (dropped.length && dropped.length < open.length) lack(`a rule that differs by class at ${title}`)
  if (new Set(visitors.filter((each) => !dropped.includes(each)).map(({ priority }) => priority)).size > 1)
    warn(
      `if the priorities count anywhere, Sojourn also lets jobs into ${title} by them, so the results may differ.`,
    )
  return { limit, ...(dropped.length > 0 && { whenFull: 'drop' }) }
}
