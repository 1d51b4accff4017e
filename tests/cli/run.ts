import { spawnSync } from 'node:child_process'
import { cli, root } from '../support/files.js'

const env = { ...process.env, SOJOURN_BROWSER: 'none-such', ELECTRON_OVERRIDE_DIST_PATH: 'none-such' }

export const node = (...words) => spawnSync(process.execPath, words, { encoding: 'utf8', env, cwd: root })
export const sojourn = (...words) => node(cli, ...words)
export const json = (...words) => JSON.parse(sojourn(...words, '--format', 'json').stdout)
