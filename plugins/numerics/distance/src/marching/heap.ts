/** A priority queue of points whose keys may change. Four children to a node keep it shallow and its reads close. */
export class PointHeap {
  size = 0;
  /** Infinite beyond the last entry. */
  private keys = new Float64Array(1024).fill(Infinity);
  private points = new Int32Array(1024);

  /** @param places - At twice each point's number: one more than its place in the queue, or 0. */
  constructor(private readonly places: Int32Array) {}

  get leastKey(): number {
    return this.keys[0];
  }

  set(point: number, key: number): void {
    let place = this.places[2 * point] - 1;
    if (place >= 0 && key > this.keys[place]) return this.sink(place, point, key);
    if (place < 0) {
      if (this.size + 4 > this.keys.length) this.grow();
      place = this.size++;
    }
    const { keys, points, places } = this;
    for (let parent; place > 0 && keys[(parent = (place - 1) >> 2)] > key; place = parent) {
      keys[place] = keys[parent];
      places[2 * (points[place] = points[parent])] = place + 1;
    }
    keys[place] = key;
    places[2 * (points[place] = point)] = place + 1;
  }

  /** Removes the point with the least key. */
  pop(): number {
    const point = this.points[0];
    const last = --this.size;
    const key = this.keys[last];
    this.keys[last] = Infinity;
    if (last > 0) this.sink(0, this.points[last], key);
    return point;
  }

  clear(): void {
    this.keys.fill(Infinity, 0, this.size);
    this.size = 0;
  }

  private sink(place: number, point: number, key: number): void {
    const { keys, points, places, size } = this;
    for (let first; (first = 4 * place + 1) < size;) {
      // Which child is least cannot be predicted, so it is computed without branches.
      const left = first + +(keys[first + 1] < keys[first]);
      const right = first + 2 + +(keys[first + 3] < keys[first + 2]);
      const least = left + (right - left) * +(keys[right] < keys[left]);
      if (keys[least] >= key) break;
      keys[place] = keys[least];
      places[2 * (points[place] = points[least])] = place + 1;
      place = least;
    }
    keys[place] = key;
    places[2 * (points[place] = point)] = place + 1;
  }

  private grow(): void {
    const [keys, points] = [new Float64Array(2 * this.size).fill(Infinity), new Int32Array(2 * this.size)];
    keys.set(this.keys);
    points.set(this.points);
    [this.keys, this.points] = [keys, points];
  }
}
