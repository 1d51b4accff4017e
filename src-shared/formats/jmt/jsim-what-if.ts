// The parametric analysis of a JSIM model.
import { findClass, findNode } from '../../model/lookup.js'
import type { Model } from '../../model/schema.js'
import type { XmlNode } from '../xml.js'
import { capacityOf } from './jsim-buffer.js'
import { typeOf } from './parameters.js'
import { movedBy, type WhatIf } from './what-if.js'

const MAX_STEPS = 1000

const WHAT_IFS: [RegExp, WhatIf['kind']][] = [
  [/ArrivalRate/, 'rate'],
  [/NumberOfCustomer/, 'population'],
  [/PopulationMix/, 'mix'],
  [/ServiceTime/, 'service'],
  [/NumberOfServers/, 'servers'],
  [/StationCapacity/, 'capacity'],
]

type Ids = Record<'node' | 'jobClass', (name: string) => string | undefined>

export function readWhatIf(model: Model, analysis: XmlNode, nodes: Map<string, XmlNode>, idOf: Ids): WhatIf {
  const field = (name: string) =>
    analysis
      .all('field')
      .find((each) => each.get('name') === name)
      ?.get('value')
  const kind = WHAT_IFS.find(([pattern]) => pattern.test(typeOf(analysis)))?.[1]
  const isSingle = field('Is single class') !== 'false'
  const stationName = field('Station') ?? ''
  const [station, original] = [findNode(model, idOf.node(stationName)), nodes.get(stationName)]
  // To sweep a capacity that was left out would drop jobs that JMT keeps.
  const isLeftOut =
    station?.kind === 'queue' && !station.capacity && original && capacityOf(original) < Infinity
  const moving = {
    kind: kind === 'capacity' && isLeftOut ? undefined : kind,
    jobClass: isSingle ? findClass(model, idOf.jobClass(field('Class') ?? '')) : undefined,
    station,
  }
  // For all classes together, JMT gives the end as a percentage.
  const [now, scale] = isSingle ? [movedBy(model, moving).at(0)?.[1] ?? 0, 1] : [100, 0.01]
  const [from, to, steps] = [field('From') ?? now, field('To') ?? now, field('Steps') ?? 2].map((text) =>
    analysis.number(String(text)),
  )
  const asked = Math.max(2, Math.round(steps))
  const count = Math.min(MAX_STEPS, asked)
  const values = Array.from({ length: count }, (_, at) =>
    Number((scale * (from + ((to - from) * at) / (count - 1))).toPrecision(14)),
  )
  return { title: field('Type') ?? typeOf(analysis), ...moving, values, asked }
}
