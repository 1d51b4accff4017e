// What a file is taken for, whatever it is called.
import fc from 'fast-check'
import { gzipSync, strToU8 } from 'fflate'
import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { orFault } from '../../src-shared/base/problems.js'
import { openFile, openWhole } from '../../src-shared/formats/door/open.js'
import { importModel, writeJsimg, writeModel } from '../../src-shared/index.js'
import { nameOf } from '../../src-shared/model/lookup.js'
import { cpu, csv, minutes, plain, requests, sar } from '../support/exports.js'
import { root } from '../support/files.js'
import { jmeter, locust } from '../support/load-tests.js'
import { line, queue } from '../support/models.js'
import { workbook } from '../support/workbook.js'

const example = (name) => readFileSync(`${root}/examples/${name}`)
const model = line(1, [queue('a', 0.5)])
const bytes = (text) => Uint8Array.from(text, (letter) => letter.charCodeAt(0))
const STATIONS = 'Service,Time (ms),Calls per request,Instances\nWeb,10,1,2\nApp,25,2,4\n'

test.each([
  ['a model', writeModel(model), 'model'],
  ['a JMT model', writeJsimg(model).text, 'jmt'],
  ['Zipkin’s spans', '[{"traceId":"a","id":"1","timestamp":1,"duration":2}]', 'traces'],
  ['services', STATIONS, 'stations'],
  ['services whose times count up', 'Service,Time (s),Calls\nWeb,1,1\nApp,2,2\nDB,3,3\n', 'stations'],
  ['stations with threads', 'Station,Threads,Service rate (/s)\nWeb,2,100\nApp,4,40\nDB,8,90\n', 'stations'],
  ['routes', 'From,To,Probability\na,b,0.5\nb,a,1\n', 'stations'],
  ['a busy hour', example('measurements/busy-hour.csv'), 'observation'],
  ['calls by the half hour', 'Interval,Calls\n08:00-08:30,30\n08:30-09:00,55\n', 'arrivals'],
  [
    'calls with their occupancy',
    'Time,Calls offered,Occupancy %\n08:00,30,70\n08:30,55,85\n09:00,9,60\n',
    'arrivals',
  ],
  [
    'calls by queue',
    'Time,Queue,Calls\n08:00,Sales,3\n08:00,Care,5\n08:30,Sales,4\n08:30,Care,6\n',
    'arrivals',
  ],
  ['a bare column', '30\n55\n95\n', 'arrivals'],
  ['requests by the minute', requests(), 'monitoring'],
  ['the example’s requests', example('measurements/requests.csv'), 'monitoring'],
  ['a CPU', cpu(), 'monitoring'],
  ['throughputs and utilisations', example('measurements/monitoring.csv'), 'monitoring'],
  ['sar', sar(), 'monitoring'],
  ['users and throughputs', example('measurements/load-test.csv'), 'load-test'],
  [
    'named steps',
    'Step,Users,Requests,Throughput (req/s)\nStep 1,1,1200,20\nStep 2,5,5310,88.5\n',
    'load-test',
  ],
  ['JMeter', jmeter(), 'load-test'],
  ['Locust', locust(), 'load-test'],
])('%s is told by its content, gzipped or not', (_, content, kind) => {
  const plainBytes = typeof content === 'string' ? strToU8(content) : content
  for (const given of [plainBytes, gzipSync(plainBytes)])
    expect(openWhole(given, 'data.txt').identity.candidates[0]).toEqual({
      kind,
      reason: expect.stringMatching(/\w\.$/),
    })
})

test.each([
  [bytes('\x89PNG\r\n\x1a\n"\0\0'), /a PNG picture/],
  [bytes('\xFF\xD8\xFF\xE0\0\x10JFIF,a,b\n1,2,3'), /a JPEG picture/],
  [bytes('%PDF-1.7\n'), /a PDF/],
  [bytes('\n\xB2\x01\n\x1C\n\x1A\n\x0Cservice.name\x12\n"web'), /protobuf.*JSON/],
  [bytes('\x01\x02\x03\x04\x05,"\x06'), /binary file/],
  ['{"name": "a package", "version": "1"}', /JSON, but it is neither/],
  ['[{"a": 1}, {"a": 2}]', /JSON, but it is neither/],
  ['<!DOCTYPE html><html><table>', /web page/],
  ['<?xml version="1.0"?><testResults>', /JMeter log is XML/],
  [gzipSync(strToU8(STATIONS.repeat(9))).slice(0, -12), /cut off at line \d+/],
  [cpu(), /a monitoring export\. It has a row for each time/],
])('what is no model is called what it is: %#', (content, says) => {
  expect(() => importModel(content, { name: 'file.json' })).toThrow(says)
})

test('a sheet, an encoding and a kind can be chosen, and are refused where they do not fit', () => {
  const sheet = (name) => [
    ['Station', 'Demand (s)'],
    [name, 1],
  ]
  const book = workbook(sheet('First'), sheet('Second'))
  const nameIn = (content, options) =>
    nameOf(importModel(content, { rate: 0.1, ...options }).model.nodes.find(({ kind }) => kind === 'queue'))
  expect([nameIn(book), nameIn(book, { sheet: 'sheet 2' })]).toEqual(['First', 'Second'])
  expect(() => nameIn(book, { sheet: 'Third' })).toThrow('"Sheet 1" and "Sheet 2"')
  expect(() => nameIn(book, { encoding: 'utf-8' })).toThrow('workbook')
  expect(() => nameIn(STATIONS, { sheet: 'A' })).toThrow('no workbook')

  const greek = bytes('Station,Demand (s)\n\xC1\xE2,1\n')
  expect(nameIn(greek, { encoding: 'iso-8859-7' })).toBe('Αβ')
  expect(() => nameIn(greek, { encoding: 'klingon' })).toThrow('"klingon" is not known')

  const steps = 'Step,Users,Throughput (req/s),Time (s)\nA,1,20,0.05\nB,5,80,0.06\n'
  expect(() => nameIn(steps)).toThrow('a load test')
  expect(nameIn(steps, { as: 'stations' })).toBe('A')
})

test('a long table is told by its first rows, and a log is left to be read in pieces', async () => {
  const open = (text) => {
    const zipped = gzipSync(strToU8(text))
    async function* chunks() {
      for (let at = 0; at < zipped.length; at += 999) yield zipped.subarray(at, at + 999)
    }
    return openFile({ name: 'a.gz', head: zipped.subarray(0, 1 << 16), chunks: chunks() })
  }
  const table = await open(csv('time,CPU %', minutes(9000), (minute) => `${plain(minute)},50`))
  expect([table.identity.candidates[0].kind, table.chunks]).toEqual(['monitoring', undefined])
  let text = ''
  for await (const chunk of (await open(jmeter())).chunks) text += new TextDecoder().decode(chunk)
  expect(text).toBe(jmeter())
})

test('any bytes get a kind or a fault, and never a crash', () => {
  const starts = fc.constantFrom('', '{', '[', '<', 'PK\x03\x04', '\x1f\x8b', '\xFF\xFE', 'a,b\n')
  const tells = (start, rest) => {
    const { value, fault } = orFault(() => openWhole(Uint8Array.of(...bytes(start), ...rest), '').identity)
    return !!fault || value.form === 'table' || !!value.fault !== value.candidates.length > 0
  }
  fc.assert(fc.property(starts, fc.uint8Array({ maxLength: 80 }), tells), { seed: 22, numRuns: 400 })
})
