// Every message that crosses between a window and the main process.
import type { Host } from '../src-shared/host.js'

/** What the window asks. Each is a method of `Host`. */
export type Request = Exclude<keyof Host, 'onCommand' | 'onFileChanged'>
/** What the main process tells it. */
export type Notice = 'command' | 'fileChanged'

export const channelOf = (name: Request | Notice) => `sojourn:${name}`

/** Electron rewrites the message of an error thrown across, so failures travel as values. */
export type Reply<T> = { value: T } | { error: string }
