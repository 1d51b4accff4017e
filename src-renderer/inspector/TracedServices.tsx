// Asks for what traces cannot tell: how many servers a service has.
import { useState } from 'react'
import { nameOf } from '../../src-shared/model/lookup.js'
import * as ranges from '../../src-shared/model/ranges.js'
import type { DelayNode } from '../../src-shared/model/schema.js'
import { giveServers } from '../commands/traces.js'
import { QuantityField } from '../controls/Fields.js'
import { useModel } from '../state/document.js'
import { Section } from './parts.js'

const MAX_LISTED = 20
const SERVERS =
  'How many requests it can work on at once: its cores, threads or connections, over all its instances.'

function ServersField({ id, label, utilization }: { id: string; label: string; utilization?: number }) {
  return (
    <QuantityField
      label={label}
      hint={SERVERS}
      kind="count"
      range={ranges.serverCount}
      value={undefined}
      placeholder="Not known"
      onCommit={(servers) => servers && giveServers(id, { servers, utilization })}
    />
  )
}

export function TracedService({ node }: { node: DelayNode }) {
  const [utilization, setUtilization] = useState<number>()
  return (
    <Section title="From traces">
      <p className="note">
        This time was measured with its waiting, so it cannot yet predict saturation. Give the servers, and
        first their utilisation if you know it.
      </p>
      <QuantityField
        label="Utilisation"
        hint="How busy the servers were while the traces were taken."
        kind="fraction"
        range={ranges.probability}
        value={utilization}
        placeholder="Not known"
        onCommit={setUtilization}
      />
      <ServersField id={node.id} label="Servers" utilization={utilization} />
    </Section>
  )
}

export function TracedServices() {
  const services = useModel().nodes.filter((node) => node.kind === 'delay' && node.measured)
  if (!services.length) return null
  return (
    <Section title="Servers of each service">
      <p className="note">
        Measured times cannot yet predict saturation. A service that has its servers becomes a queue, and can.
      </p>
      <div className="long-labels">
        {services.slice(0, MAX_LISTED).map((node) => (
          <ServersField key={node.id} id={node.id} label={nameOf(node)} />
        ))}
      </div>
      {services.length > MAX_LISTED && <p className="note">Select any other on the canvas.</p>}
    </Section>
  )
}
