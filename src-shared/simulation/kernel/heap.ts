// A binary heap of integers by key, in typed arrays. Any entry can be taken out by the handle that `push` gave.

export function doubled<T extends Int32Array | Float64Array>(values: T): T {
  const longer = new (values.constructor as new (length: number) => T)(2 * values.length)
  longer.set(values)
  return longer
}

export class Heap {
  /** By place. Past the last entry, the keys are Infinity and the handles are those not in use. */
  private keys = new Float64Array(8).fill(Infinity)
  private handles = Int32Array.from(this.keys.keys())
  /** By handle. */
  private places = new Int32Array(8)
  private values = new Int32Array(8)
  private size = 0
  /** A `pop` is mostly followed by a `push`, so the root's place is left open for it. */
  private isRootVacant = false

  /** The handle of the least entry. */
  get first(): number {
    this.fillRoot()
    return this.handles[0]
  }

  /** Infinity if it is empty. */
  get firstKey(): number {
    this.fillRoot()
    return this.keys[0]
  }

  keyOf(handle: number): number {
    return this.keys[this.places[handle]]
  }

  /** The handle holds until its entry is popped or removed. */
  push(key: number, value: number): number {
    if (this.size + 2 >= this.keys.length) this.grow()
    const place = this.isRootVacant ? 0 : this.size++
    const handle = this.handles[place]
    this.isRootVacant = false
    this.values[handle] = value
    this.keys[place] = key
    this.settle(place)
    return handle
  }

  pop(): number {
    const value = this.values[this.first]
    this.isRootVacant = true
    return value
  }

  remove(handle: number): void {
    this.fillRoot()
    this.removeAt(this.places[handle])
  }

  private fillRoot(): void {
    if (!this.isRootVacant) return
    this.isRootVacant = false
    this.removeAt(0)
  }

  private removeAt(place: number): void {
    const { keys, handles } = this
    const last = --this.size
    const freed = handles[place]
    keys[place] = keys[last]
    handles[place] = handles[last]
    keys[last] = Infinity
    handles[last] = freed
    if (place < last) this.settle(place)
  }

  /** Moves an entry as far up or down as its key requires. */
  private settle(start: number): void {
    const { keys, handles, places, size } = this
    const key = keys[start]
    const handle = handles[start]
    let at = start
    for (;;) {
      let next = (at - 1) >> 1
      if (at === 0 || keys[next] <= key) {
        next = 2 * at + 1
        if (next >= size) break
        next += Number(keys[next + 1] < keys[next])
        if (at < start || keys[next] >= key) break
      }
      keys[at] = keys[next]
      handles[at] = handles[next]
      places[handles[at]] = at
      at = next
    }
    keys[at] = key
    handles[at] = handle
    places[handle] = at
  }

  private grow(): void {
    const { length } = this.keys
    this.keys = doubled(this.keys).fill(Infinity, length)
    this.handles = doubled(this.handles).map((handle, place) => (place < length ? handle : place))
    this.places = doubled(this.places)
    this.values = doubled(this.values)
  }
}
