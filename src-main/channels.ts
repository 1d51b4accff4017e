// Every message that crosses between the window and the main process.
export const CHANNELS = {
  initialFile: 'sojourn:initial-file',
  open: 'sojourn:open',
  save: 'sojourn:save',
  exportFile: 'sojourn:export',
  askAboutUnsaved: 'sojourn:ask-about-unsaved',
  showState: 'sojourn:show-state',
  close: 'sojourn:close',
  command: 'sojourn:command',
} as const

/** Electron rewrites the message of an error thrown across, so failures travel as values. */
export type Reply<T> = { value: T } | { error: string }
