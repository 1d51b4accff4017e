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
    if (this.isRootVacant) this.fillRoot()
    return this.handles[0]
  }

  /** Infinity if it is empty. */
  get firstKey(): number {
    if (this.isRootVacant) this.fillRoot()
    return this.keys[0]
  }

  /** The same, for a caller that has just read `first`. */
  get rootKey(): number {
    return this.keys[0]
  }

  keyOf(handle: number): number {
    return this.keys[this.places[handle]]
  }

  /** The handle holds until its entry is popped or removed. It is short, so that the key is never boxed for a call. */
  push(key: number, value: number): number {
    this.keys[this.isRootVacant ? 0 : this.size] = key
    return this.insert(value)
  }

  private insert(value: number): number {
    const place = this.isRootVacant ? 0 : this.size++
    const handle = this.handles[place]
    this.values[handle] = value
    if (place === 0) this.siftDown(0)
    else this.siftUp(place)
    this.isRootVacant = false
    if (this.size + 2 >= this.keys.length) this.grow()
    return handle
  }

  pop(): number {
    return this.popFirst(this.first)
  }

  /** The same, for a caller that has just read `first`. */
  popFirst(first: number): number {
    this.isRootVacant = true
    return this.values[first]
  }

  remove(handle: number): void {
    if (this.isRootVacant) this.fillRoot()
    this.removeAt(this.places[handle])
  }

  private fillRoot(): void {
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
    if (place === last) return
    if (place > 0 && keys[place] < keys[(place - 1) >> 1]) this.siftUp(place)
    else this.siftDown(place)
  }

  private siftUp(start: number): void {
    const { keys, handles, places } = this
    const key = keys[start]
    const handle = handles[start]
    let at = start
    while (at > 0) {
      const parent = (at - 1) >> 1
      const above = keys[parent]
      if (above <= key) break
      const moved = handles[parent]
      keys[at] = above
      handles[at] = moved
      places[moved] = at
      at = parent
    }
    keys[at] = key
    handles[at] = handle
    places[handle] = at
  }

  private siftDown(start: number): void {
    const { keys, handles, places, size } = this
    const key = keys[start]
    const handle = handles[start]
    let at = start
    for (let child = 2 * at + 1; child < size; child = 2 * at + 1) {
      child += +(keys[child + 1] < keys[child])
      const below = keys[child]
      if (below >= key) break
      const moved = handles[child]
      keys[at] = below
      handles[at] = moved
      places[moved] = at
      at = child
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
