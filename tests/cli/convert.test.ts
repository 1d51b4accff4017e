import { existsSync, linkSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { afterAll, describe, expect, it } from 'vitest'
import { example, scratchFolder } from '../support/files.js'
import { json, sojourn } from './run.js'

const folder = scratchFolder()
afterAll(folder.remove)

function fileOf(name, content) {
  writeFileSync(folder.file(name), content)
  return folder.file(name)
}

const TABLE = 'Station,Service time (ms),Visits\nCPU,80,5\nDisk 1,150,2.5\nDisk 2,200,1.5\n'

describe('a table as FILE', () => {
  const table = fileOf('stations.csv', TABLE)

  it('is solved at the rate given', () => {
    expect(json('solve', table, '--rate', '120/min').classes.jobs.responseTime).toBeCloseTo(4.25, 12)
  })

  it('is closed by a population: one job never waits', () => {
    const { jobs } = json('solve', table, '--population', '1', '--think', '2s').classes
    expect(jobs.responseTime).toBeCloseTo(1.075, 12)
    expect(jobs.throughput).toBeCloseTo(1 / 3.075, 12)
  })

  it('asks for the load instead of making one up', () => {
    expect(sojourn('solve', table)).toMatchObject({ status: 1, stderr: expect.stringContaining('--rate') })
    expect(sojourn('solve', table, '--think', '2s').status).toBe(2)
    expect(sojourn('solve', example('cpu-and-two-disks'), '--rate', '2').status).toBe(2)
  })

  it('names an ambiguous cell, and takes the answer', () => {
    const unsure = fileOf('unsure.csv', 'Station\tDemand (ms)\nCPU\t1,500\n')
    expect(sojourn('solve', unsure, '--rate', '0.1').stderr).toMatch(/B2.*"1,500" could be 1.5 or 1500/)
    const load = (mark) => json('solve', unsure, '--rate', '0.1', '--decimal', mark).stations.CPU.utilization
    expect(load('point')).toBeCloseTo(0.15, 12)
    expect(load('comma')).toBeCloseTo(0.00015, 12)
  })
})

describe('convert', () => {
  it.each(['sojourn', 'jmva', 'jsimg'])('keeps the result through .%s', (format) => {
    const written = folder.file(`trip.${format}`)
    expect(sojourn('convert', example('cpu-and-two-disks'), written).status).toBe(0)
    expect(json('solve', written).classes.jobs.responseTime).toBeCloseTo(4.25, 9)
  })

  it('draws a picture that needs no variables', () => {
    sojourn('convert', example('cpu-and-two-disks'), folder.file('diagram.svg'))
    const svg = readFileSync(folder.file('diagram.svg'), 'utf8')
    expect(svg).toContain('>Bottleneck<')
    expect(svg).not.toContain('var(--')
  })

  it('never overwrites its source, even through a link', () => {
    const table = fileOf('source.csv', TABLE)
    // Windows lets only administrators make symbolic links.
    const link = process.platform === 'win32' ? linkSync : symlinkSync
    link(table, folder.file('link.sojourn'))
    expect(sojourn('convert', table, folder.file('link.sojourn'), '--rate', '2').status).toBe(2)
    expect(readFileSync(table, 'utf8')).toBe(TABLE)
  })

  it('lists what it cannot model, and writes the rest only as a draft', () => {
    sojourn('convert', example('cpu-and-two-disks'), folder.file('plain.jsimg'))
    const petri = fileOf(
      'petri.jsimg',
      readFileSync(folder.file('plain.jsimg'), 'utf8').replace('className="Router"', 'className="Linkage"'),
    )
    const draft = folder.file('draft.sojourn')
    expect(sojourn('convert', petri, draft)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Arrivals.*Petri net/),
    })
    expect(existsSync(draft)).toBe(false)
    expect(sojourn('convert', petri, draft, '--draft').status).toBe(0)
    expect(JSON.parse(readFileSync(draft, 'utf8')).notes).toMatch(/Petri net/)
  })

  it('refuses a format that it does not write', () => {
    expect(sojourn('convert', example('cpu-and-two-disks'), folder.file('out.docx')).status).toBe(2)
  })
})
