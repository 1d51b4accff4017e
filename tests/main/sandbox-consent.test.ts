import { dirname } from 'node:path'
import { afterEach, expect, test, vi } from 'vitest'
import { mayRunAsLaunched } from '../../src-main/sandbox-consent.js'

const { hasSwitch, showMessageBox } = vi.hoisted(() => ({ hasSwitch: vi.fn(), showMessageBox: vi.fn() }))
vi.mock('electron', () => ({ app: { commandLine: { hasSwitch } }, dialog: { showMessageBox } }))
afterEach(() => vi.unstubAllEnvs())

const OWN = dirname(process.execPath)

test.each([
  ['an AppImage without its sandbox ends by default', OWN, true, ({ defaultId }) => defaultId, false],
  ['or on Escape', OWN, true, ({ cancelId }) => cancelId, false],
  ['and runs if the user agrees', OWN, true, ({ buttons }) => buttons.indexOf('Run Without It'), true],
  ['an AppImage with its sandbox asks nothing', OWN, false, undefined, true],
  ['nor does an app started from another AppImage’s terminal', '/other', true, undefined, true],
])('%s', async (_, folder, isOff, choose, mayRun) => {
  vi.stubEnv('APPDIR', folder)
  hasSwitch.mockImplementation((name) => name === 'no-sandbox' && isOff)
  showMessageBox.mockReset().mockImplementation(async (options) => ({ response: choose(options) }))
  expect(await mayRunAsLaunched()).toBe(mayRun)
  expect(showMessageBox).toHaveBeenCalledTimes(choose ? 1 : 0)
})
