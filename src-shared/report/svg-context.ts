// The part of a canvas's 2D context that Chart.js draws with, recorded as SVG. It lets a report hold
// its charts as vectors with selectable text, and be made without a browser or any script.
import { el, type Attributes, type Element } from '../base/markup.js'
import { rounded } from '../diagram/geometry.js'
import { textWidth } from '../diagram/text.js'

const ANCHORS: Record<string, string> = { center: 'middle', right: 'end', end: 'end' }
/** From each baseline to the alphabetic one, in ems. */
const BASELINES: Record<string, number> = { top: 0.8, middle: 0.35, bottom: -0.2 }

class State {
  fillStyle = '#000'
  strokeStyle = '#000'
  lineWidth = 1
  font = '11px sans-serif'
  textAlign = 'left'
  textBaseline = 'alphabetic'
  dashes: number[] = []
  /** Chart.js moves and turns the context only to write an axis title. */
  transforms = ''
  clipId: string | undefined = undefined
}

const STATE_KEYS = Object.keys(new State()) as (keyof State)[]

export class SvgContext extends State {
  readonly elements: Element[] = []
  readonly canvas: object
  private readonly saved: object[] = []
  private readonly clips = new Map<string, string>()
  private path = ''

  /** `id` keeps the clip paths of charts on one page apart. */
  constructor(
    private readonly id: string,
    width: number,
    height: number,
  ) {
    super()
    this.canvas = { width, height, getContext: () => this }
  }

  private draw(tag: string, attributes: Attributes, text?: string): void {
    const element = el(tag, { ...attributes, transform: this.transforms || undefined }, text)
    this.elements.push(this.clipId ? el('g', { 'clip-path': `url(#${this.clipId})` }, element) : element)
  }

  private get fontSize(): number {
    return Number(/([\d.]+)px/.exec(this.font)?.[1] ?? 11)
  }

  save(): void {
    this.saved.push(Object.fromEntries(STATE_KEYS.map((key) => [key, this[key]])))
  }
  restore(): void {
    Object.assign(this, this.saved.pop())
  }
  resetTransform(): void {
    this.transforms = ''
  }
  setTransform(): void {
    this.resetTransform()
  }
  translate(x: number, y: number): void {
    this.transforms += `translate(${rounded(x)} ${rounded(y)})`
  }
  rotate(angle: number): void {
    if (angle) this.transforms += `rotate(${rounded((angle * 180) / Math.PI)})`
  }
  setLineDash(dashes: number[]): void {
    this.dashes = dashes
  }
  clearRect(): void {
    this.elements.length = 0
    this.clips.clear()
  }

  beginPath(): void {
    this.path = ''
  }
  closePath(): void {
    this.path += 'z'
  }
  moveTo(x: number, y: number): void {
    this.path += `M${rounded(x)} ${rounded(y)}`
  }
  lineTo(x: number, y: number): void {
    this.path += `${this.path ? 'L' : 'M'}${rounded(x)} ${rounded(y)}`
  }
  rect(x: number, y: number, width: number, height: number): void {
    this.moveTo(x, y)
    this.path += `h${rounded(width)}v${rounded(height)}h${rounded(-width)}z`
  }
  arc(x: number, y: number, radius: number, from: number, to: number, isBackward = false): void {
    const full = 2 * Math.PI
    const turn = isBackward ? from - to : to - from
    const sweep = (isBackward ? -1 : 1) * (turn >= full ? full : ((turn % full) + full) % full)
    const at = (part: number) =>
      [x + radius * Math.cos(from + sweep * part), y + radius * Math.sin(from + sweep * part)] as const
    this.lineTo(...at(0))
    // In two halves, since one SVG arc cannot close a circle.
    for (const part of [0.5, 1])
      this.path += `A${radius} ${radius} 0 0 ${isBackward ? 0 : 1} ${at(part).map(rounded).join(' ')}`
  }

  clip(): void {
    this.clipId = this.clips.get(this.path)
    if (this.clipId) return
    this.clipId = `${this.id}-clip${this.clips.size}`
    this.clips.set(this.path, this.clipId)
    this.elements.push(el('clipPath', { id: this.clipId }, el('path', { d: this.path })))
  }
  fill(): void {
    if (this.path) this.draw('path', { d: this.path, fill: this.fillStyle })
  }
  fillRect(x: number, y: number, width: number, height: number): void {
    this.beginPath()
    this.rect(x, y, width, height)
    this.fill()
  }
  stroke(): void {
    const style = {
      stroke: this.strokeStyle,
      'stroke-width': this.lineWidth,
      'stroke-dasharray': this.dashes.join(' ') || undefined,
    }
    if (this.path) this.draw('path', { d: this.path, fill: 'none', ...style })
  }
  measureText(text: string): { width: number } {
    return { width: textWidth(text, this.fontSize) }
  }
  fillText(text: string, x: number, y: number): void {
    const baseline = y + (BASELINES[this.textBaseline] ?? 0) * this.fontSize
    const style = { fill: this.fillStyle, 'font-size': this.fontSize, 'text-anchor': ANCHORS[this.textAlign] }
    this.draw('text', { x: rounded(x), y: rounded(baseline), ...style }, text)
  }
}
