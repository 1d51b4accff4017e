import { asZipkin } from '../../scripts/traces/formats.js'
import { tracesOf } from '../../scripts/traces/generate.js'
import { importModel } from '../../src-shared/index.js'

export const imported = (spans, options) => importModel(JSON.stringify(asZipkin(spans)), options)
export const modelOfSystem = (system, count, options) =>
  imported([...tracesOf(system, count)].flat(), options).model

/** One trace, from rows of [id, parent, service, kind, start in ms, duration in ms, more]. */
export const trace = (rows, id = 'abc', origin = 1e15) =>
  rows.map(([span, parent, service, kind, start, duration, more]) => ({
    trace: id,
    id: span,
    parent,
    service,
    kind,
    name: 'op',
    start: origin + 1000 * start,
    duration: 1000 * duration,
    tags: {},
    ...more,
  }))

/** In milliseconds, by station. */
export const ownTimes = ({ nodes }) =>
  Object.fromEntries(
    nodes.flatMap(({ id, service }) => (service ? [[id, Number((1000 * service.mean).toFixed(6))]] : [])),
  )

export const said = ({ warnings }) => warnings.map(({ message }) => message).join('\n')
