// Exports as each tool writes them, of one system: 20 ms of work a request on 4 cores, and 5% in the background.
import { fitDemands, readMonitoring } from '../../src-shared/index.js'

/** 23:00 on 4 March 2025, so that midnight passes and the day and month could change places. */
export const START = Date.UTC(2025, 2, 4, 23) / 1000
/** Requests a second in a minute. It has no period, so no shift fits by chance. */
export const rateAt = (minute) => 10 + Math.floor(150 * ((Math.abs(Math.sin(minute + 0.5)) * 1e4) % 1))
export const busyAt = (minute) => 5 + rateAt(minute) / 2
export const minutes = (count, step = 1, first = 0) =>
  Array.from({ length: count }, (_, at) => first + at * step)
export const meanOver = (of, first, count) =>
  minutes(count, 1, first).reduce((sum, at) => sum + of(at), 0) / count

export const epoch = (minute) => START + 60 * minute
export const iso = (minute) => new Date(1000 * epoch(minute)).toISOString()
export const plain = (minute) => iso(minute).slice(0, 19).replace('T', ' ')
export const clock = (minute) => iso(minute).slice(11, 19)
export const usDate = (minute) => plain(minute).replace(/(\d+)-(\d+)-(\d+)/, '$2/$3/$1')
export const clock12 = (minute) =>
  clock(minute).replace(
    /^(\d\d)(.*)/,
    (_, hour, rest) => `${String(hour % 12 || 12).padStart(2, '0')}${rest} ${hour < 12 ? 'AM' : 'PM'}`,
  )

export const csv = (headings, rows, line) => [headings, ...rows.map(line), ''].join('\n')
export const requests = (stamp = plain, rows = minutes(120)) =>
  csv('time,req/s', rows, (at) => `${stamp(at)},${rateAt(at)}`)
export const cpu = (stamp = plain, rows = minutes(120)) =>
  csv('time,CPU %', rows, (at) => `${stamp(at)},${busyAt(at)}`)

/** `files` by name. */
export function fitted(files, throughput, utilization, more = {}) {
  const list = Object.entries(files).map(([name, content]) => ({ name, content }))
  const read = readMonitoring(list, { throughput: [throughput], utilization: [utilization], ...more })
  const fit = fitDemands(read)
  const [station] = Object.values(fit.stations)
  const said = [...read.warnings, ...fit.warnings].map(({ message }) => message).join('\n')
  return { ...read, fit, station, demand: Object.values(station.demands)[0], said }
}

/** Like sadf and perfmon, it stamps the end of each minute. */
export function sar({ time = clock, date = '03/04/25', eachCpu = false, iowait = 0, mark = '.' } = {}) {
  const line = (minute, ...cells) =>
    time(minute) + cells.map((cell) => (cell.toFixed?.(2).replace('.', mark) ?? cell).padStart(10)).join('')
  const headings = (minute) => line(minute, 'CPU', '%user', '%nice', '%system', '%iowait', '%steal', '%idle')
  const sample = (at, name, busy) => line(at + 1, name, busy - 1, 0, 1, iowait, 0, 100 - busy - iowait)
  const cpus = minutes(120).flatMap((at) => [
    ...(at % 50 ? [] : ['', headings(at)]),
    sample(at, 'all', busyAt(at)),
    ...(eachCpu ? [0, 1, 2, 3].map((core) => sample(at, String(core), busyAt(at) + core - 1.5)) : []),
  ])
  const disks = minutes(120).flatMap((at) => [
    line(at + 1, 'sda', rateAt(at), 1.5, 0.4 * rateAt(at)),
    line(at + 1, 'sdb', 0, 0, 0),
  ])
  return [
    `Linux 6.1.0-18-amd64 (web1) \t${date} \t_x86_64_\t(4 CPU)`,
    ...cpus,
    'Average:        all     40.00      0.00      1.00      0.00      0.00     59.00',
    '',
    line(0, 'DEV', 'tps', 'await', '%util'),
    ...disks,
    '',
  ].join('\n')
}

export const sadf = (stamp = (minute) => `${plain(minute)} UTC`) =>
  csv('# hostname;interval;timestamp;CPU;%user;%iowait;%idle', minutes(120), (at) =>
    [-1, 0, 1, 2, 3]
      .map((core) => `web1;60;${stamp(at + 1)};${core};${busyAt(at)};0.00;${100 - busyAt(at)}`)
      .join('\n'),
  ) +
  csv(
    '# hostname;interval;timestamp;active/s;passive/s',
    minutes(120),
    (at) => `web1;60;${stamp(at + 1)};0.10;${rateAt(at)}`,
  )

/** Five hours behind UTC. Its first sample of a rate is blank. */
export function perfmon() {
  const counters = [
    ...['_Total', 0, 1, 2, 3].map((core) => `Processor(${core})\\% Processor Time`),
    'Memory\\% Committed Bytes In Use',
    'Web Service(_Total)\\Total Method Requests/sec',
  ]
  const quoted = (cells) => cells.map((cell) => `"${cell}"`).join()
  return csv(
    quoted([
      '(PDH-CSV 4.0) (Eastern Standard Time)(300)',
      ...counters.map((counter) => `\\\\WEB1\\${counter}`),
    ]),
    minutes(121, 1, -1),
    (at) =>
      quoted([
        `${usDate(at + 1 - 300)}.0${10 + (at % 7)}`,
        ...Array(5).fill(at < 0 ? ' ' : busyAt(at)),
        41,
        at < 0 ? ' ' : rateAt(at),
      ]),
  )
}

export const cloudWatch = (metrics) =>
  csv(
    [
      ['Id', ...metrics.map((_, at) => `m${at + 1}`)],
      ['StatusCode', ...metrics.map(({ status = 'Complete' }) => status)],
      ['Messages', ...metrics.map(() => '')],
      ['Full label', ...metrics.map(({ label, full = label }) => full)],
      ['Label', ...metrics.map(({ label }) => label)],
    ].join('\n'),
    minutes(24, 5),
    (at) => [plain(at).replaceAll('-', '/'), ...metrics.map(({ of }) => meanOver(of, at, 5))].join(),
  )
