// Finds the records in a stream of JSON without holding the rest. It only follows brackets and strings, and leaves each
// record to `JSON.parse`, which is several times as fast as a parser that streams every token.
import { ModelError } from '../../base/problems.js'

export interface RecordSink {
  /** Whether the object at `key` is a record. In an array, `key` is the array's own; at the top, it is empty. */
  isRecord: (key: string, isInArray: boolean) => boolean
  /** `depth` counts the brackets around it. */
  take: (text: string, key: string, depth: number) => void
  /** An object that is not a record has ended. */
  close: (depth: number) => void
}

const [QUOTE, BACKSLASH, NEWLINE, SPACE] = [34, 92, 10, 32]
const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] = [123, 125, 91, 93]
const COMMA = 44
const BYTE_ORDER_MARK = 0xfeff
const MAX_DEPTH = 200
const MAX_KEY = 40

export class JsonRecords {
  line = 1
  /** Where the record that is being read began. */
  recordLine = 1
  private readonly open: { key: string; isArray: boolean }[] = []
  /** The brackets that are open in the record that is being read. */
  private recordDepth = 0
  private recordKey = ''
  private earlierParts = ''
  private lastString = ''
  private isInString = false
  private isEscaped = false

  constructor(private readonly sink: RecordSink) {}

  get isUnfinished(): boolean {
    return this.open.length > 0 || this.recordDepth > 0
  }

  /** Gives the place of the closing quote, or the text's length if the string goes on. */
  private skipString(text: string, from: number): number {
    const start = this.isEscaped ? from + 1 : from
    const isEscapedAt = (at: number) => {
      let before = at
      while (before > start && text.charCodeAt(before - 1) === BACKSLASH) before--
      return (at - before) % 2 === 1
    }
    let end = text.indexOf('"', start)
    while (end >= 0 && isEscapedAt(end)) end = text.indexOf('"', end + 1)
    this.isInString = end < 0
    this.isEscaped = end < 0 && isEscapedAt(text.length)
    if (end < 0) end = text.length
    if (!this.recordDepth && this.lastString.length < MAX_KEY)
      this.lastString += text.slice(from, Math.min(end, from + MAX_KEY))
    return end
  }

  /** Gives the place after the record's last bracket, or the text's length if it goes on. */
  private skipRecord(text: string, from: number): number {
    let depth = this.recordDepth
    let at = from
    for (; at < text.length && depth > 0; at++) {
      const code = text.charCodeAt(at)
      if (code === QUOTE) {
        const end = text.indexOf('"', at + 1)
        at = end > 0 && text.charCodeAt(end - 1) !== BACKSLASH ? end : this.skipString(text, at + 1)
      } else if (code === OPEN_OBJECT) depth++
      else if (code === CLOSE_OBJECT) depth--
      else if (code === NEWLINE) this.line++
    }
    this.recordDepth = depth
    return Math.min(at, text.length)
  }

  private readRecord(text: string, start: number, from: number): number {
    const end = this.skipRecord(text, from)
    const record = this.earlierParts + text.slice(start, end)
    this.earlierParts = this.recordDepth ? record : ''
    if (!this.recordDepth) this.sink.take(record, this.recordKey, this.open.length)
    return end
  }

  private damage(cause: string): ModelError {
    return new ModelError(`Line ${this.line} is not JSON: ${cause}.`)
  }

  push(text: string): void {
    if (!text) return
    const { open, sink } = this
    let at = this.isInString ? this.skipString(text, 0) + 1 : 0
    if (this.recordDepth) at = this.readRecord(text, 0, at)
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at)
      if (code === NEWLINE) this.line++
      else if (code === OPEN_OBJECT || code === OPEN_ARRAY) {
        const outer = open.at(-1)
        const key = !outer ? '' : outer.isArray ? outer.key : this.lastString
        if (code === OPEN_OBJECT && outer && sink.isRecord(key, outer.isArray)) {
          ;[this.recordDepth, this.recordKey, this.recordLine] = [1, key, this.line]
          at = this.readRecord(text, at, at + 1) - 1
        } else if (open.push({ key, isArray: code === OPEN_ARRAY }) > MAX_DEPTH)
          throw this.damage(`it is nested past ${MAX_DEPTH} deep`)
      } else if (code === CLOSE_OBJECT || code === CLOSE_ARRAY) {
        if (open.pop()?.isArray !== (code === CLOSE_ARRAY))
          throw this.damage(`a "${text[at]}" closes nothing`)
        if (code === CLOSE_OBJECT) sink.close(open.length)
      } else if (!open.length) {
        // A file that was truncated while it was being written begins with NULs.
        if (code > SPACE && code !== BYTE_ORDER_MARK && code !== COMMA)
          throw this.damage('there is text outside any object')
      } else if (code === QUOTE) {
        this.lastString = ''
        at = this.skipString(text, at + 1)
      }
    }
  }
}
