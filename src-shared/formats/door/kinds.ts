// The kinds of file that Sojourn reads. Their keys are what `--as` takes.

export const KINDS = {
  model: { label: 'Sojourn model', noun: 'a Sojourn model' },
  jmt: { label: 'JMT model', noun: 'a JMT model' },
  traces: { label: 'Traces', noun: 'traces' },
  stations: { label: 'Stations or routes', noun: 'a table of stations or routes' },
  arrivals: { label: 'Arrivals or servers by interval', noun: 'a table of arrivals or servers by interval' },
  observation: { label: 'Measurements of one period', noun: 'measurements of one period' },
  monitoring: { label: 'Monitoring export', noun: 'a monitoring export' },
  'load-test': { label: 'Load test', noun: 'a load test' },
}

export type Kind = keyof typeof KINDS

/** Those that make a model of their own. */
export const MODEL_KINDS: Kind[] = ['model', 'jmt', 'traces', 'stations']
/** Any table may be read as one of these. */
export const TABLE_KINDS: Kind[] = ['stations', 'arrivals', 'observation', 'monitoring', 'load-test']

export interface Candidate {
  kind: Kind
  /** A sentence. */
  reason: string
}

export interface Identity {
  /** What it may be, the likeliest first. */
  candidates: Candidate[]
  /** A table may be read as any kind of table. A stream may be too large to hold, and is read in pieces. */
  form: 'table' | 'stream' | 'document'
  /** What it is instead, if it has no candidate and that is known. */
  fault?: string
  /** Of a workbook: those that have cells. */
  sheets?: { name: string; candidates: Candidate[] }[]
}

/** What the user says in place of the guesses. */
export interface FileChoices {
  as?: Kind
  sheet?: string
  /** As `TextDecoder` knows it, such as windows-1251. */
  encoding?: string
}
