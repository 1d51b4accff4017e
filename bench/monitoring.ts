// Reading and fitting a month by the minute, beside parsing the same text into bare cells.
import Papa from 'papaparse'
import { fitTo, measurementsIn } from '../src-renderer/workers/measured.js'
import { figure, library, printTable, timeOf, verdict } from './measure.js'
import { seededRandom } from './models.js'

const TARGET = 2000
const MINUTES = 31 * 24 * 60
const CLASSES = ['browse/s', 'search/s', 'buy/s']
const STATIONS = ['web %', 'app %', 'db %', 'disk %']

export function measureMonitoring(): void {
  const random = seededRandom(1)
  const rows = Array.from({ length: MINUTES }, (_, minute) => {
    const rates = CLASSES.map(() => 100 * random())
    const busy = STATIONS.map((_, k) =>
      rates.reduce((sum, rate, c) => sum + 0.04 * (1 + k + c) * rate, 5 * random()),
    )
    return {
      time: new Date(Date.UTC(2025, 0, 1, 0, minute)).toISOString(),
      rates: rates.map((rate) => rate.toFixed(2)).join(),
      busy: busy.map((percent) => percent.toFixed(3)).join(),
    }
  })
  const file = (headings: string[], cells: (row: (typeof rows)[number]) => string) => ({
    name: headings[0],
    content: [`time,${headings.join()}`, ...rows.map((row) => `${row.time},${cells(row)}`)].join('\n'),
  })
  const whole = file([...CLASSES, ...STATIONS], ({ rates, busy }) => `${rates},${busy}`)
  const apart = [file(CLASSES, ({ rates }) => rates), file(STATIONS, ({ busy }) => busy)]
  const fit = (files: typeof apart) =>
    library.fitDemands(library.readMonitoring(files, { throughput: CLASSES, utilization: STATIONS }))
  const parsed = measurementsIn(whole, 'monitoring')
  if (parsed.kind !== 'intervals') throw new Error('The month was not read as a monitoring export.')
  const bare = timeOf(() => Papa.parse(whole.content))
  const tasks: [string, () => unknown][] = [
    ['Read and fit one file', () => fit([whole])],
    ['Read, join and fit two files', () => fit(apart)],
    ['Fit again after a change of role', () => fitTo([structuredClone(parsed.table)], { tables: [parsed] })],
  ]
  printTable('A month by the minute, with 3 classes and 4 stations', [
    ['Task', 'Time', 'Beside a bare CSV parse', 'Target'],
    ...tasks.map(([name, work]) => {
      const time = timeOf(work)
      return [name, `${figure(time)} ms`, `${figure(time / bare)}×`, `2 s ${verdict(time < TARGET)}`]
    }),
  ])
}
