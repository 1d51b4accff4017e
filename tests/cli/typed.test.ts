import { expect, test } from 'vitest'
import { referencePath } from '../support/models.js'
import { sojourn } from './run.js'

const model = referencePath('mm1-router')

test.each([
  ['solve', '--set', 'server.service=4:30', '--set', 'jobs.rate=1/h'],
  ['check', '--goal', 'jobs.responseTime<=4:30'],
  ['sweep', '--vary', 'server.service=1:30..4:30..1:00'],
])('%s says that 4:30 is minutes and seconds', (command, ...flags) => {
  expect(sojourn(command, model, ...flags)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('4 min 30 s'),
  })
})
