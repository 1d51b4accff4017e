import { readFileSync } from 'node:fs'
import { expect } from '@playwright/test'
import { csvRows, pdfText } from '../../support/files.js'
import { test } from './app.js'

test('draws a CPU and two disks from nothing, saves, reopens and exports it', async ({ start, folder }) => {
  const first = await start()
  await first.nativeMenu('new')
  await expect(first.canvas).toContainText('Drag a source')

  await first.place('Source', 70, 250, { Name: 'Arrivals', 'Arrival rate': '120/min' })
  await first.place('Queue', 270, 250, { Name: 'CPU', 'Service time': '80 ms' })
  await first.place('Queue', 550, 160, { Name: 'Disk 1', 'Service time': '150ms' })
  await first.place('Queue', 550, 340, { Name: 'Disk 2', 'Service time': '200' })
  await first.place('Sink', 820, 250, { Name: 'Done' })
  await expect(first.headline).toContainText('Not solved')
  await first.connect('Arrivals', 'CPU')
  for (const to of ['Disk 1', 'Disk 2', 'Done']) await first.connect('CPU', to)
  for (const from of ['Disk 1', 'Disk 2']) await first.connect(from, 'CPU')
  await first.setProbability('CPU', 'Disk 1', '50%')
  await first.setProbability('CPU', 'Disk 2', '0.3')

  await expect(first.headline).toContainText('Response time 4.25 s')
  await expect(first.headline).toContainText('Throughput 2/s')
  await expect(first.node('CPU')).toContainText('80% · 400 ms')
  await expect(first.node('CPU')).toContainText('Bottleneck')

  await expect.poll(first.title).toContain('●')
  await first.willChoose(folder.file('disks'))
  await first.nativeMenu('save')
  await expect.poll(first.title).toBe('disks.sojourn – Sojourn')
  await first.quit()

  const second = await start(folder.file('disks.sojourn'))
  await expect(second.headline).toContainText('Response time 4.25 s')
  await expect(second.node('Disk 2')).toContainText('60% · 500 ms')

  await second.willChoose(folder.file('disks.pdf'))
  await second.menu('Export', 'Export PDF…')
  await expect(second.page.getByText('Exported disks.pdf')).toBeVisible()
  const text = await pdfText(folder.file('disks.pdf'))
  expect(text).toContain('a job takes 4.25 s on average and the system holds 8.5 jobs')
  // Text from the diagram and from a chart shows that both are vectors.
  expect(text).toContain('80% · 400 ms')
  expect(text).toContain('Saturation 2.5/s')

  await second.willChoose(folder.file('disks.csv'))
  await second.nativeMenu('exportCsv')
  await expect(second.page.getByText('Exported disks.csv')).toBeVisible()
  const system = csvRows(readFileSync(folder.file('disks.csv'), 'utf8')).find(
    ({ Scope }) => Scope === 'class',
  )
  expect(system['Response time (s)']).toBeCloseTo(4.25, 12)
  expect(system.Jobs).toBeCloseTo(8.5, 12)
})
