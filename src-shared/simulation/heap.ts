// A binary heap of integer ids by time, in typed arrays. The first `movable` ids can be moved or taken out wherever they are.

export class Heap {
  size = 0
  private times = new Float64Array(16).fill(Infinity)
  private ids = new Int32Array(16)
  private readonly places: Int32Array

  constructor(private readonly movable = 0) {
    this.places = new Int32Array(movable).fill(-1)
  }

  /** Infinity if it is empty. */
  get firstTime(): number {
    return this.times[0]
  }

  push(id: number, time: number): void {
    if (this.size + 2 >= this.times.length) {
      const [times, ids] = [
        new Float64Array(2 * this.times.length).fill(Infinity),
        new Int32Array(2 * this.ids.length),
      ]
      times.set(this.times)
      ids.set(this.ids)
      this.times = times
      this.ids = ids
    }
    this.settle(this.size++, id, time)
  }

  pop(): number {
    const id = this.ids[0]
    this.removeAt(0)
    return id
  }

  /** A time of Infinity takes the id out. */
  move(id: number, time: number): void {
    const at = this.places[id]
    if (time === Infinity) {
      if (at >= 0) this.removeAt(at)
    } else if (at < 0) this.push(id, time)
    else this.settle(at, id, time)
  }

  private removeAt(at: number): void {
    const last = --this.size
    const time = this.times[last]
    if (this.ids[at] < this.movable) this.places[this.ids[at]] = -1
    this.times[last] = Infinity
    if (at < last) this.settle(at, this.ids[last], time)
  }

  /** Puts an entry into the hole at `start`, or as far above or below it as its time requires. */
  private settle(start: number, id: number, time: number): void {
    const { times, size } = this
    let at = start
    while (at > 0 && times[(at - 1) >> 1] > time) at = this.fill(at, (at - 1) >> 1)
    for (let child = 2 * at + 1; child < size; child = 2 * at + 1) {
      if (times[child + 1] < times[child]) child++
      if (times[child] >= time) break
      at = this.fill(at, child)
    }
    times[at] = time
    this.ids[at] = id
    if (id < this.movable) this.places[id] = at
  }

  private fill(hole: number, from: number): number {
    const id = (this.ids[hole] = this.ids[from])
    this.times[hole] = this.times[from]
    if (id < this.movable) this.places[id] = hole
    return from
  }
}
