import { useMemo } from 'react'
import type { Model } from '../../src-shared/model/schema.js'
import {
  classTable,
  MAIN_CLASS_METRICS,
  MAIN_STATION_METRICS,
  regionTable,
  stationClassTable,
  stationTable,
  WAITING_METRICS,
  type Table,
} from '../../src-shared/report/tables.js'
import type { Result } from '../../src-shared/results/result.js'
import { Segments } from '../controls/Fields.js'
import { useView, type TableName } from '../state/view.js'
import { DataTable } from './DataTable.js'

const TABLES: Record<TableName, [label: string, make: (model: Model, result: Result) => Table]> = {
  means: ['Means', (model, result) => stationTable(model, result, MAIN_STATION_METRICS)],
  spread: ['Spread', (model, result) => stationTable(model, result, WAITING_METRICS)],
  regions: ['Regions', regionTable],
  byClass: ['By class', stationClassTable],
  classes: ['Classes', (model, result) => classTable(model, result, MAIN_CLASS_METRICS)],
}

function useTableName(model: Model): [TableName, TableName[]] {
  const names: TableName[] = ['means', 'spread']
  if (model.regions?.length) names.push('regions')
  if (model.classes.length > 1) names.push('byClass', 'classes')
  const chosen = useView((state) => state.table)
  return [names.includes(chosen) ? chosen : 'means', names]
}

export function TableChoice({ model }: { model: Model }) {
  const [name, names] = useTableName(model)
  return (
    <Segments
      label="Table"
      value={name}
      options={names.map((each) => [each, TABLES[each][0]])}
      onChange={(table) => useView.setState({ table })}
    />
  )
}

export function StationTables({ model, result }: { model: Model; result: Result }) {
  const [name] = useTableName(model)
  const table = useMemo(() => TABLES[name][1](model, result), [name, model, result])
  return <DataTable key={name} table={table} display={model} />
}
