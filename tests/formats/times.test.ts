import { expect, test } from 'vitest'
import { headingOf } from '../../src-shared/formats/table/headers.js'
import { whenIn } from '../../src-shared/formats/table/schedule-clock.js'
import { findTimestamps } from '../../src-shared/formats/table/timestamps.js'

const stampsOf = (...texts) =>
  findTimestamps(
    [headingOf('When')],
    texts.map((text, at) => ({ number: at + 2, cells: [text] })),
  )
const MOMENT = Date.UTC(2026, 2, 17, 14, 15) / 1000

test.each([
  '2026-03-17T16:15+02:00',
  '2026-03-17T09:15-05:00',
  '2026-03-17 19:45:00+0530',
  '2026-03-17 16:15:00+02',
  '2026-03-17 09:15:00 -0500',
  '2026-03-17T14:15:00.000000000Z',
  '2026-03-17 14:15:00 UTC',
  '2026-03-17 14:15:00 +0000 UTC',
  '2026-03-17T15:15:00+01:00[Europe/Paris]',
  '20260317T141500Z',
  '17/Mar/2026:15:15:00 +0100',
  'Tue, 17 Mar 2026 14:15:00 GMT',
  'Tue Mar 17 02:15:00 PM UTC 2026',
  'Tue Mar 17 2026 15:15:00 GMT+0100 (Central European Standard Time)',
])('%s names its zone', (text) => {
  expect(stampsOf(text)).toMatchObject({ times: [MOMENT], isUtc: true })
})

test.each([
  '2026-03-17 2:15 p',
  '2026-03-17 14:15 PM',
  '2026-03-17-14:15',
  '2026_03_17_14:15',
  '2026-Mar-17 14:15',
  '2026-03-17 14:15:00:000',
  '2026-03-17 14:15:00,000',
  '2026-03-17 14:15 AEDT',
  '2026-03-17 14:15 Asia/Tokyo',
  '2026-03-17 14:15-14:30',
  '3/17/26, 2:15 PM',
  '03.17.2026 14:15',
  '14:15 17/03/2026',
  'Di 17.03.26 14:15 MEZ',
  '03_17_2026 14:15:00 Pacific Daylight Time',
  'Mar.17.2026 14:14:60',
  '17 Mar 26 14:15',
  '17MAR2026:14:15:00',
  'Mar 17, 2026 @ 14:15:00.000',
  'Dienstag, 17. März 2026 14:15',
  '17 de marzo de 2026 14:15',
  '2026年3月17日 星期二 下午2:15',
  '2026年03月17日 14時15分00秒',
  '2026. 3. 17. 오후 2:15:00',
])('%s is a local time', (text) => {
  expect(stampsOf(text)).toMatchObject({ times: [MOMENT], isUtc: false })
})

test.each([
  '14时05分09秒',
  '14時5分9秒',
  '14시 05분 09초',
  '午後02時05分09秒',
  '오후 02시 05분 09초',
  '02:05:09 PM IST',
  '02:05:09 PM CET',
])('%s is a time of day to both readers', (text) => {
  expect([whenIn(text)?.clock, stampsOf(text)?.times[0]]).toEqual([50709, 50709])
})

test('rows in one hour keep their own milliseconds, half of the day and zone', () => {
  const clocks = ['2:15:00.004 PM Z', '2:16:30.250 PM Z', '2:16:30 AM Z', '2:16:30 AM +01:00']
  const { times } = stampsOf(...clocks.map((clock) => `2026-03-17 ${clock}`))
  expect(times.map((time) => Math.round(1000 * (time - MOMENT)))).toEqual([4, 90250, -43110000, -46710000])
})

test.each(['1/12', '8-9', '2 h', '10.0.0.1', '5 decisions', '9:00 night', '2026-02-30 10:00'])(
  '%s is no timestamp',
  (text) => expect(stampsOf(text)).toBeUndefined(),
)
