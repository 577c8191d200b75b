import { PointHeap } from "./heap.js";
import type { PointLattice, Samples } from "./samples.js";
import { forEachNearFront, NearestPoint } from "./seeding.js";

/** What to march. */
export interface March {
  /** Negative inside. */
  readonly phi: Samples;
  /** Receives the arrival time, negative inside. It may be `phi` itself. */
  readonly result: Samples;
  /** 1 by default. Where it is 0, nothing arrives. */
  readonly speed?: Samples;
  /** The march stops at this time, and points beyond get it as their value. */
  readonly limit?: number;
  /** Takes `phi` to be the distance already within this many points of the front along an axis. */
  readonly trusted?: 1 | 2;
  /** Of the differences. 2 by default; 1 passes on less of the noise in its starting values. */
  readonly order?: 1 | 2;
  /** Values that are replaced by those at the front, carried along the normals. */
  readonly extended?: readonly Samples[];
}

/** Layers around the work arrays: the reach of a second-order difference. */
const PAD = 2;
const THIRD = 1 / 3;
/**
 * A march waits on memory, so all about a point is kept in its one double. Until its time is known that is a NaN,
 * whose high word is one of these states and whose low word is its place in the heap.
 */
const BEYOND = 0x7ff80000;
const OUTSIDE = BEYOND + 1;
const INSIDE = BEYOND + 2;
/** Added to the state of a point that has an image across a periodic side, and to that of the image. */
const WRAPS = 4;

/**
 * Solves |∇T| = 1/speed outward from a front, in order of T (Sethian, 1996), with one-sided differences of second
 * order wherever two known points lie upwind. It keeps its work arrays, so it can be used at every step.
 * Weakness: first order beside kinks, and for extended values.
 */
export class Marcher {
  private readonly dimension: number;
  private readonly strides: Int32Array;
  private readonly inverseSquares: Float64Array;
  /** Signed, and NaN until known. */
  private readonly times: Float64Array;
  private readonly words: Int32Array;
  private readonly heap: PointHeap;
  private readonly nearest: NearestPoint;
  private readonly seeds: number[] = [];
  private secondOrder = true;
  private speeds?: Float64Array;
  private carried: Float64Array[] = [];

  /** @param storage - Memory to work in, with room for two more points beyond each side. A march leaves NaN in it. */
  constructor(
    private readonly lattice: PointLattice,
    storage?: Float64Array,
  ) {
    const [nx, ny = 1, nz = 1] = lattice.cells.map((n) => n + 2 * PAD);
    this.dimension = lattice.cells.length;
    this.strides = Int32Array.of(1, nx, nx * ny);
    this.inverseSquares = Float64Array.from(lattice.spacing, (h) => 1 / h ** 2);
    this.times = storage?.subarray(0, nx * ny * nz) ?? new Float64Array(nx * ny * nz);
    this.words = new Int32Array(this.times.buffer, this.times.byteOffset, 2 * this.times.length);
    this.heap = new PointHeap(this.words);
    this.nearest = new NearestPoint(lattice);
  }

  /** Returns whether there was a front to start from. */
  march(job: March): boolean {
    const { phi, result, speed, extended = [], limit = Infinity } = job;
    const { times, words } = this;
    new BigInt64Array(times.buffer, times.byteOffset, times.length).fill(BigInt(BEYOND) << 32n);
    this.secondOrder = job.order !== 1;
    this.speeds = speed && this.padded(speed, this.speeds);
    this.carried = extended.map((samples, n) => this.padded(samples, this.carried[n]));
    this.forEachRow(phi, (point, place, count) => {
      const { values } = phi;
      for (let i = 0; i < count; i++) words[2 * (point + i) + 1] = values[place + i] < 0 ? INSIDE : OUTSIDE;
    });
    this.markSeams();
    this.seed(job);
    this.marchSide(INSIDE, -1, limit);
    this.marchSide(OUTSIDE, 1, limit);
    this.forEachRow(result, (point, place, count) => {
      for (let i = 0; i < count; i++) {
        const time = times[point + i];
        result.values[place + i] =
          time === time ? time : (words[2 * (point + i) + 1] & ~WRAPS) === INSIDE ? -limit : limit;
      }
    });
    extended.forEach((samples, n) =>
      this.forEachRow(samples, (point, place, count) =>
        samples.values.set(this.carried[n].subarray(point, point + count), place),
      ),
    );
    return this.seeds.length > 0;
  }

  private pointAt(i: number, j: number, k: number): number {
    const { strides, dimension } = this;
    return (
      i + PAD + (dimension > 1 ? (j + PAD) * strides[1] : 0) + (dimension > 2 ? (k + PAD) * strides[2] : 0)
    );
  }

  private forEachRow(
    { origin, layout: { strides } }: Samples,
    visit: (point: number, place: number, count: number) => void,
  ): void {
    const [nx, ny = 1, nz = 1] = this.lattice.cells;
    for (let k = 0; k < nz; k++)
      for (let j = 0; j < ny; j++) visit(this.pointAt(0, j, k), origin + j * strides[1] + k * strides[2], nx);
  }

  private padded(samples: Samples, copy: Float64Array = new Float64Array(this.times.length)): Float64Array {
    this.forEachRow(samples, (point, place, count) =>
      copy.set(samples.values.subarray(place, place + count), point),
    );
    return copy;
  }

  private markSeams(): void {
    const { words, times, strides } = this;
    this.lattice.cells.forEach((n, axis) => {
      if (!this.lattice.periodic[axis]) return;
      const stride = strides[axis];
      for (let layer = 0; layer < times.length; layer += stride * (n + 2 * PAD)) {
        for (let offset = 0; offset < 2 * PAD * stride; offset++) {
          words[2 * (layer + offset) + 1] |= WRAPS;
          words[2 * (layer + offset + n * stride) + 1] |= WRAPS;
        }
      }
    });
  }

  private seed({ phi, extended = [], trusted }: March): void {
    const { times, seeds, nearest, speeds, carried } = this;
    const { strides } = phi.layout;
    const tried = new Set<number>();
    seeds.length = 0;
    forEachNearFront(this.lattice, phi, trusted ?? 2, (index) => {
      const point = this.pointAt(index[0], index[1], index[2]);
      if (!Number.isNaN(times[point]) || speeds?.[point] === 0 || tried.has(point)) return;
      const value = phi.values[phi.origin + index[0] + index[1] * strides[1] + index[2] * strides[2]];
      const distance = trusted ? Math.abs(value) : nearest.distance(phi, index);
      // Only the points beside the front may start a travel time: the speed can change between the others and it.
      if (Number.isNaN(distance) || (speeds && !trusted && !nearest.isBeside)) return void tried.add(point);
      for (let n = 0; n < carried.length && !trusted; n++)
        carried[n][point] = nearest.valueAtFront(extended[n]);
      this.settle(point, ((value < 0 ? -1 : 1) * distance) / (speeds?.[point] ?? 1));
      seeds.push(point);
    });
  }

  private marchSide(side: number, sign: number, limit: number): void {
    const { heap } = this;
    for (const seed of this.seeds) this.updateNeighbours(seed, side, sign);
    while (heap.size > 0 && heap.leastKey < limit) {
      const time = heap.leastKey;
      const point = heap.pop();
      for (let n = 0; n < this.carried.length; n++) this.carry(point, sign, time, this.carried[n]);
      this.settle(point, sign * time);
      this.updateNeighbours(point, side, sign);
    }
    heap.clear();
  }

  private settle(point: number, time: number): void {
    const wraps = this.words[2 * point + 1] & WRAPS;
    this.times[point] = time;
    if (wraps) this.copyToImages(point);
  }

  private copyToImages(point: number): void {
    const { cells, periodic } = this.lattice;
    for (let axis = 0; axis < this.dimension; axis++) {
      const [n, stride] = [cells[axis], this.strides[axis]];
      const at = Math.floor(point / stride) % (n + 2 * PAD);
      for (let image = at % n; periodic[axis] && image < n + 2 * PAD; image += n) {
        this.times[point + (image - at) * stride] = this.times[point];
        for (const carried of this.carried) carried[point + (image - at) * stride] = carried[point];
      }
    }
  }

  private updateNeighbours(point: number, side: number, sign: number): void {
    const { words, strides } = this;
    for (let n = 0; n < 2 * this.dimension; n++) {
      const step = n & 1 ? strides[n >> 1] : -strides[n >> 1];
      let next = point + step;
      if (words[2 * next + 1] === BEYOND + WRAPS && this.lattice.periodic[n >> 1])
        next -= step * this.lattice.cells[n >> 1];
      if ((words[2 * next + 1] & ~WRAPS) === side) this.estimate(next, point, sign);
    }
  }

  /** Queues a point at the time that its known neighbours give it: the root of Σ c (T − t)² = 1/speed². */
  private estimate(point: number, neighbour: number, sign: number): void {
    const { times, strides, inverseSquares, speeds, dimension, secondOrder } = this;
    const slownessSquared = speeds ? 1 / (speeds[point] * speeds[point]) : 1;
    if (slownessSquared === Infinity) return;
    // Times count from the neighbour's, which keeps the digits of the root.
    const base = sign * times[neighbour];
    for (let cutOff = Infinity; ;) {
      let a = 0;
      let b = 0;
      let c = -slownessSquared;
      let earliest = Infinity;
      let latest = -Infinity;
      for (let axis = 0; axis < dimension; axis++) {
        const stride = strides[axis];
        const low = sign * times[point - stride];
        const high = sign * times[point + stride];
        const from = stride * (1 - 2 * (+(low <= high) | +(high !== high)));
        const near = sign * times[point + from];
        const far = secondOrder ? sign * times[point + 2 * from] : NaN;
        const t = far <= near ? near - base + (near - far) * THIRD : near - base;
        if (!(t < cutOff)) continue;
        const weight = far <= near ? 2.25 * inverseSquares[axis] : inverseSquares[axis];
        a += weight;
        b += weight * t;
        c += weight * t * t;
        earliest = t < earliest ? t : earliest;
        latest = t > latest ? t : latest;
      }
      const time = (b + Math.sqrt(b * b - a * c)) / a;
      if (time >= latest) return this.heap.set(point, base + time);
      if (earliest === latest) return this.heap.set(point, base + latest + Math.sqrt(slownessSquared / a));
      // The latest neighbour is not upwind after all.
      cutOff = latest;
    }
  }

  /** ∇f·∇T = 0, upwind (Adalsteinsson and Sethian, 1999). */
  private carry(point: number, sign: number, time: number, carried: Float64Array): void {
    const { times, strides } = this;
    let total = 0;
    let weights = 0;
    for (let axis = 0; axis < this.dimension; axis++) {
      const low = sign * times[point - strides[axis]];
      const high = sign * times[point + strides[axis]];
      const from = low <= high || high !== high ? point - strides[axis] : point + strides[axis];
      // The floor lets a tie count, as on a plateau.
      const weight = Math.max(time - sign * times[from], 1e-12 * time) * this.inverseSquares[axis];
      if (!(weight > 0)) continue;
      total += weight * carried[from];
      weights += weight;
    }
    carried[point] = total / weights;
  }
}
