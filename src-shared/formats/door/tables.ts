// What a table may be, by its headings and its first rows.
import { orFault } from '../../base/problems.js'
import { locustSheet } from '../load-tests/locust.js'
import { suggestedLoadColumns } from '../load-tests/load-table.js'
import { tableOfGrid } from '../monitoring/read-table.js'
import { suggestedRoles } from '../monitoring/suggested-roles.js'
import type { MeasuredTable } from '../monitoring/table.js'
import type { Grid } from '../table/grid.js'
import { looksObserved, readObservedStations } from '../table/measurements.js'
import { guessReading, kindOf } from '../table/reading.js'
import { isAmount } from '../table/schedule-layout.js'
import { holdsSchedule } from '../table/schedule.js'
import type { Candidate } from './kinds.js'

const ROWS_SAMPLED = 300
/** Headings of a desk's day, of a server's traffic and of a load test's steps. */
const OF_A_DESK =
  /\b(calls?|contacts?|tickets?|offered|arrivals?|patients?|customers?|chats?|agents?|staff)\b/i
const OF_A_SERVER = /request|\b[rtq]ps\b/i
const OF_A_STEP = /^(steps?|stages?|runs?|tests?|levels?)\b/i
/** In seconds. Monitoring samples this often, and a plan's steps are seldom as short. */
const MONITORED_EVERY = 300

const TABLES = {
  stations: 'It has a row for each station, with its times.',
  matrix: 'Its columns carry the names of its rows, as a routing matrix’s do.',
  list: 'It has a row for each route.',
}

const headingsOf = ({ columns }: MeasuredTable) => columns.map(({ heading }) => heading.text)

function asModel(grid: Grid, users: number | undefined): Candidate[] {
  const reading = guessReading(grid)
  const layout = orFault(() => kindOf(reading)).value
  const names = reading.sheet.headings.at(reading.columns.findIndex(({ role }) => role === 'name'))
  // A station's threads may be taken for users, but a load test's users are nothing that a station has.
  const isOfSteps =
    users !== undefined && (!reading.columns.at(users)?.role || OF_A_STEP.test(names?.text ?? ''))
  return layout && !(layout === 'stations' && isOfSteps) ? [{ kind: 'stations', reason: TABLES[layout] }] : []
}

function asObservation(grid: Grid): Candidate[] {
  const isObserved = looksObserved(grid) && !orFault(() => readObservedStations(grid)).fault
  return isObserved
    ? [{ kind: 'observation', reason: 'It has a row for each station, with what was measured there.' }]
    : []
}

/** Arrivals by interval and a monitoring export of throughputs alone look much alike, so both may be given. */
function asSeries(grid: Grid, table: MeasuredTable | undefined): Candidate[] {
  const roles = table ? suggestedRoles(table) : []
  const isBusy = roles.includes('utilization')
  const isOfADesk = !!table && headingsOf(table).some((heading) => OF_A_DESK.test(heading))
  const isOfAServer = !!table && headingsOf(table).some((heading) => OF_A_SERVER.test(heading))
  const reason = table?.tool
    ? `${table.tool} wrote it.`
    : `It has a row for each time, with ${isBusy ? 'utilisations' : 'throughputs'}.`
  const isMonitoring =
    table?.tool ?? (roles.some(Boolean) && (table?.stamps ?? (isBusy && roles.includes('throughput'))))
  const monitoring: Candidate[] = isMonitoring ? [{ kind: 'monitoring', reason }] : []
  const arrivals: Candidate[] =
    holdsSchedule(grid) && (!isBusy || roles.includes('throughput') || isOfADesk)
      ? [{ kind: 'arrivals', reason: 'It has a row for each interval, with a count or a rate.' }]
      : []
  const isFrequent = (table?.stamps?.interval ?? Infinity) <= MONITORED_EVERY && grid.rows.length > 60
  const isMeasured = !!table?.tool || (!isOfADesk && (isBusy || isFrequent || isOfAServer))
  return isMeasured ? [...monitoring, ...arrivals] : [...arrivals, ...monitoring]
}

/** The likeliest first. */
export function candidatesOf(whole: Grid, name: string): Candidate[] {
  const grid = { ...whole, rows: whole.rows.slice(0, ROWS_SAMPLED) }
  if (locustSheet(grid)) return [{ kind: 'load-test', reason: 'Locust wrote it.' }]
  if (grid.rows.length > 1 && grid.rows.every(({ cells }) => cells.length === 1 && isAmount(cells[0])))
    return [{ kind: 'arrivals', reason: 'It is one column of numbers.' }]
  const table = orFault(() => tableOfGrid(grid, name)).value
  const { users, throughput } = table ? suggestedLoadColumns(table) : {}
  const isLoadTest = users !== undefined && throughput !== undefined
  const loadTest: Candidate[] = isLoadTest
    ? [{ kind: 'load-test', reason: 'It has a column of users and one of throughputs.' }]
    : []
  const model = asModel(whole, isLoadTest ? users : undefined)
  const series = asSeries(grid, table)
  // Times at a station make a model by themselves, so only a table that has none is first an observation.
  const observation = asObservation(grid)
  const hasNames = grid.rows.slice(1).some(({ cells }) => cells.some((cell) => cell && !isAmount(cell)))
  const isOfStations = (observation.length > 0 || (model.length > 0 && hasNames)) && !table?.stamps?.interval
  const isBusy =
    series.at(0)?.kind === 'monitoring' && !!table && suggestedRoles(table).includes('utilization')
  return table?.tool ||
    (isBusy && !isOfStations) ||
    (model.length && series.some(({ kind }) => kind === 'arrivals'))
    ? [...series, ...loadTest, ...model, ...observation]
    : [...model, ...loadTest, ...observation, ...series]
}
