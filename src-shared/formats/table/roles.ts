// What the columns of a table of stations can mean, and the words that people use for each.
import type { Role } from './headers.js'

export const ROLES = {
  name: {
    label: 'Station',
    synonyms:
      'station stations name stationname device devicename resource node nodename component centre center servicecentre servicecenter id tier',
    fallbacks:
      'queue queuename skill skillname skillgroup split splitskill team department workgroup step stage',
  },
  serviceTime: {
    label: 'Service time',
    dimension: 'time',
    synonyms:
      'servicetime service s svctime svc svctm servicetimepervisit timepervisit meanservice processingtime time st',
    fallbacks: 'aht handletime handlingtime callhandletime callhandlingtime callduration duration',
  },
  serviceRate: { label: 'Service rate', dimension: 'rate', synonyms: 'servicerate mu μ' },
  visits: {
    label: 'Visits',
    dimension: 'number',
    synonyms:
      'visits visit v visitratio visitratios visitcount visitsperjob visitsperrequest visitspertransaction callsperrequest callsperjob callspertransaction',
  },
  demand: { label: 'Demand', dimension: 'time', synonyms: 'demand demands d servicedemand servicedemands' },
  servers: {
    label: 'Servers',
    dimension: 'number',
    synonyms: 'servers m c cores servercount instances threads workers replicas nservers numservers',
    fallbacks: 'agents agentcount agentsstaffed staffedagents staff operators tellers clerks reps headcount',
  },
  type: { label: 'Type', synonyms: 'type kind stationtype nodetype' },
  capacity: { label: 'Capacity', dimension: 'number', synonyms: 'capacity k' },
  busyTime: { label: 'Busy time', dimension: 'time', synonyms: 'busytime busy b timebusy busyseconds' },
  utilization: {
    label: 'Utilisation',
    dimension: 'fraction',
    synonyms: 'utilization utilisation util u usage',
    fallbacks: 'occupancy processortime disktime cpu cpuutilization cpuutilisation cpuusage idle idletime',
  },
  completions: {
    label: 'Completions',
    dimension: 'number',
    synonyms: 'completions completed complete count requests operations ops ios',
    fallbacks: 'handled callshandled answered callsanswered calls',
  },
  arrivals: {
    label: 'Arrivals',
    dimension: 'number',
    synonyms: 'arrivals arrived',
    fallbacks: 'offered callsoffered',
  },
  from: { label: 'From', synonyms: 'from source src origin fromstation fromnode' },
  to: { label: 'To', synonyms: 'to target destination dest dst next tostation tonode' },
  probability: {
    label: 'Probability',
    dimension: 'fraction',
    synonyms: 'probability prob p share chance fraction percent percentage routingprobability',
  },
} satisfies Record<string, Role>

export type RoleName = keyof typeof ROLES

export function rolesAmong<Key extends RoleName>(...keys: Key[]): Record<Key, Role> {
  return Object.fromEntries(keys.map((key) => [key, ROLES[key] as Role])) as Record<Key, Role>
}
