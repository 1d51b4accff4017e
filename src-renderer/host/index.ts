import type { Host } from '../../src-shared/host.js'
import { browserHost } from './browser.js'

/** Electron's preload script puts its implementation on the window. */
export const host: Host = (window as { sojourn?: Host }).sojourn ?? browserHost()
