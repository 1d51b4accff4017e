// Names what a client's span calls. Whether a make of database has one server or several is known only after the last span.
import { plural } from '../../base/display.js'
import { shortList } from '../../base/suggestions.js'
import type { Remote } from '../../estimation/traces/span.js'
import type { Names } from './names.js'

/** Each list holds the names that one attribute has had, the preferred first. */
const KEYS = {
  peer: ['peer.service', 'service.peer.name'],
  make: ['db.system.name', 'db.system', 'messaging.system', 'db.type'],
  host: ['server.address', 'net.peer.name', 'peer.hostname'],
  port: ['server.port', 'net.peer.port', 'peer.port'],
  database: ['db.namespace', 'db.name', 'db.instance'],
  rpcService: ['rpc.service'],
  rpcMethod: ['rpc.method'],
}
export const REMOTE_KEYS = Object.values(KEYS).flat()

/** More servers of one make are a cluster, and more hosts are the wide web. Either would bury the drawing. */
const MAX_SERVERS = 8
const MAX_HOSTS = 50

interface Server extends Remote {
  host: string
  port: string
  database: string
  calls: number
}

function textOf(attributes: Record<string, unknown>, keys: string[]): string {
  for (const key of keys) {
    const value = attributes[key]
    if (value && (typeof value === 'string' || typeof value === 'number')) return String(value)
  }
  return ''
}

/** Empty for an IP address, a path or a URL. In Kubernetes, a service's name is the first label of its host. */
function labelOf(host: string): string {
  const name = host.replace(/(\.[^.]+\.svc(\.[\w.-]*)?)?(:\d+)?$/, '')
  return /^[\w.-]{1,80}$/.test(name) && !/^([\d.]+|localhost)$/.test(name) ? name : ''
}

/** Groups those that are one machine. A port or a database tells them apart only where a host does not. */
function machinesOf(servers: Server[]): Server[][] {
  const hasHosts = servers.some(({ host }) => host)
  const hasPorts = (host: string) =>
    new Set(servers.flatMap((each) => (each.host === host && each.port) || [])).size > 1
  const machines = new Map<string, Server[]>()
  for (const server of servers) {
    const { host, port, database } = server
    const key = !hasHosts
      ? database
      : host && machines.size <= MAX_SERVERS && hasPorts(host)
        ? `${host} ${port}`
        : host
    if (!machines.get(key)?.push(server)) machines.set(key, [server])
  }
  // Spans that do not say where they went belong to the only machine, if there is only one.
  return machines.size === 2 && machines.has('') ? [servers] : [...machines.values()]
}

export class Remotes {
  /** By make, which is empty for those that are known only by their host, and then by address. */
  private readonly servers = new Map<string, Map<string, Server>>()

  constructor(private readonly names: Names) {}

  /** `stated` is a name that the format itself gives. */
  of(attributes: Record<string, unknown>, stated?: unknown): Remote | undefined {
    const named = (keys: string[]) => this.names.remote(textOf(attributes, keys))
    const [peer, make] = [this.names.remote(stated) || named(KEYS.peer), named(KEYS.make)]
    const host = textOf(attributes, KEYS.host).slice(0, 300).toLowerCase()
    if (make && (!peer || peer === make))
      return this.server(make, host, textOf(attributes, KEYS.port), named(KEYS.database))
    const method = named(KEYS.rpcMethod)
    const name = peer || named(KEYS.rpcService) || method.slice(0, Math.max(0, method.lastIndexOf('/')))
    if (name) return { name }
    const label = labelOf(host)
    return label ? this.server('', label, '', '') : undefined
  }

  private server(make: string, host: string, port: string, database: string): Server {
    const known = this.servers.get(make) ?? new Map<string, Server>()
    const key = `${host} ${port} ${database}`
    const server = known.get(key) ?? { name: make || host, host, port, database, calls: 0 }
    if (!server.calls++) this.servers.set(make, known.set(key, server))
    return server
  }

  /** Gives each server its final name, and says what was assumed. */
  settle(): string[] {
    return [...this.servers].flatMap(([make, known]) => {
      const servers = [...known.values()].sort((a, b) => b.calls - a.calls)
      if (!make) {
        for (const rare of servers.slice(MAX_HOSTS)) rare.name = ''
        return []
      }
      const machines = machinesOf(servers)
      if (machines.length === 1) return []
      if (machines.length > MAX_SERVERS)
        return `Merged into one station: more than ${MAX_SERVERS} hosts or databases of ${make}.`
      const labels = machines.map(([{ host, database }]) => labelOf(host) || database)
      const names = labels.map((label, at) =>
        label && labels.indexOf(label) === labels.lastIndexOf(label)
          ? `${make}-${label}`
          : `${make}-no${at + 1}`,
      )
      machines.forEach((machine, at) => machine.forEach((server) => (server.name = names[at])))
      return `The hosts or databases of ${make} are taken for ${plural(names.length, 'separate station')}: ${shortList(names)}.`
    })
  }
}
