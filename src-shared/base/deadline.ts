/** In seconds. A time limit must be positive, so work that starts late is still given this much. */
const MOMENT = 0.001

/** The clock of one question. Each part of the work is given a share of what is left, so that the whole keeps the limit. */
export class Deadline {
  /** By `Date.now()`. */
  readonly end: number

  constructor(readonly seconds: number) {
    this.end = Date.now() + 1000 * seconds
  }

  get isPast(): boolean {
    return Date.now() >= this.end
  }

  /** In seconds, as the time limit of the next part: that share of the time that is left. */
  left(share = 1): number {
    return Math.max(MOMENT, (share * (this.end - Date.now())) / 1000)
  }
}
