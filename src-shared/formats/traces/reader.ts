// Reads files of traces a piece at a time, so that only the spans' names and times are ever held.
import { FlateErrorCode, Gunzip } from 'fflate'
import { ModelError, problemsAt, type Problem } from '../../base/problems.js'
import { withMeasuredRate } from '../../estimation/traces/measured-load.js'
import { modelFromTraces, type TracedModel } from '../../estimation/traces/model.js'
import { LIMITS } from '../../model/limits.js'
import * as ranges from '../../model/ranges.js'
import { readModel } from '../../model/read.js'
import { writeModel } from '../../model/write.js'
import { encodingOfTraces, isGzip } from './detect.js'
import { JsonRecords } from './json-records.js'
import { SpanSink } from './span-sink.js'

export interface TraceOptions {
  /** Of the model. */
  name?: string
  /** Of all requests together, in place of what the traces suggest. */
  rate?: number
}

/** Deflate can grow a thousandfold, so it is fed little at a time. */
const PIECE = 1 << 16

export function checkTraceSize(bytes: number): void {
  if (bytes > LIMITS.traceBytes)
    throw new ModelError(`The traces are larger than the limit of ${LIMITS.traceBytes / 1e6} MB.`)
}

/** One file's bytes, as they come. */
class TraceFile {
  readonly records: JsonRecords
  private head: Uint8Array = new Uint8Array(0)
  private gunzip: Gunzip | false | undefined
  private decoder: InstanceType<typeof TextDecoder> | undefined

  constructor(
    sink: SpanSink,
    private readonly onBytes: (count: number) => void,
  ) {
    this.records = new JsonRecords(sink)
  }

  push(piece: Uint8Array, isLast = false): void {
    const bytes = this.head.length ? Uint8Array.of(...this.head, ...piece) : piece
    // The first bytes tell the compression and the encoding.
    const isTooShort = this.gunzip === undefined && bytes.length < 4 && !isLast
    this.head = isTooShort ? bytes : new Uint8Array(0)
    if (isTooShort) return
    this.gunzip ??= isGzip(bytes) && new Gunzip((plain) => this.decode(plain))
    if (this.gunzip) this.gunzip.push(bytes, isLast)
    else this.decode(bytes)
  }

  /** Gives whether the file is cut off. */
  end(): boolean {
    try {
      this.push(new Uint8Array(0), true)
    } catch (error) {
      if ((error as { code?: unknown }).code === FlateErrorCode.UnexpectedEOF) return true
      throw error
    }
    return this.records.isUnfinished
  }

  private decode(bytes: Uint8Array): void {
    if (!bytes.length) return
    this.onBytes(bytes.length)
    this.decoder ??= new TextDecoder(encodingOfTraces(bytes))
    this.records.push(this.decoder.decode(bytes, { stream: true }))
  }
}

export class TraceReader {
  private readonly sink = new SpanSink()
  private readonly warnings: Problem[] = []
  private size = 0

  /** Gives what takes the file's bytes, and then nothing to end it. Faults and warnings begin with `place`. */
  private open(place: string | undefined): (bytes?: Uint8Array) => void {
    const { sink } = this
    const spansBefore = sink.count
    const file = new TraceFile(sink, (count) => checkTraceSize((this.size += count)))
    const warn = (message: string) =>
      this.warnings.push({ message: place ? `${place}: ${message}` : message })
    const end = () => {
      const isCutOff = file.end()
      sink.endFile(isCutOff)
      const rest =
        sink.count > spansBefore
          ? 'The spans before that are used, so some traces may lack calls'
          : 'Export the traces again'
      if (isCutOff) warn(`It is cut off at line ${file.records.line}. ${rest}.`)
      else if (sink.count === spansBefore) warn('It holds no spans of OTLP, Jaeger or Zipkin v2.')
    }
    return (bytes) => {
      try {
        if (!bytes) end()
        else for (let at = 0; at < bytes.length; at += PIECE) file.push(bytes.subarray(at, at + PIECE))
      } catch (error) {
        const fault = faultOf(error, file.records.recordLine)
        throw place ? new ModelError(problemsAt(place, fault)) : fault
      }
    }
  }

  read(input: string | Uint8Array, place?: string): void {
    const push = this.open(place)
    push(typeof input === 'string' ? new TextEncoder().encode(input) : input)
    push()
  }

  async stream(chunks: AsyncIterable<Uint8Array>, place?: string): Promise<void> {
    const push = this.open(place)
    for await (const chunk of chunks) push(chunk)
    push()
  }

  /** What is wrong with a file, such as a cut, may be why there is no whole request, so it is told first. */
  private traced(): TracedModel {
    try {
      return modelFromTraces(this.sink.traces)
    } catch (error) {
      throw error instanceof ModelError ? new ModelError([...this.warnings, ...error.problems]) : error
    }
  }

  /** @throws {ModelError} if the traces hold no whole request. */
  finish({ name, rate }: TraceOptions = {}): TracedModel {
    if (!this.sink.count)
      throw new ModelError(this.warnings.length ? this.warnings : 'There is no file of traces.')
    const fault = rate !== undefined && ranges.positive(rate)
    if (fault) throw new ModelError(`The rate of traced requests ${fault}.`)
    const notes = this.sink.remotes.settle().map((message) => ({ message }))
    const traced = this.traced()
    const model = { ...(rate === undefined ? traced.model : withMeasuredRate(traced.model, rate)), name }
    // Going through the one door holds an import to the same limits as any file.
    return {
      ...traced,
      model: readModel(writeModel(model)),
      warnings: [...this.warnings, ...notes, ...traced.warnings],
    }
  }
}

function faultOf(error: unknown, line: number): ModelError {
  if (error instanceof ModelError) return error
  // The parser's own message would quote the file.
  if (error instanceof SyntaxError)
    return new ModelError(`A span that begins on line ${line} is not valid JSON.`)
  if (error instanceof RangeError)
    return new ModelError(`What begins on line ${line} is too large or nested too deep.`)
  if (typeof (error as { code?: unknown }).code === 'number')
    return new ModelError('Its gzip data is damaged.')
  throw error
}
