import type { GridField } from "@isofront/grid";
import type { Point } from "@isofront/kernel";
import { placeOf } from "@isofront/stencil";
import type { Closure } from "./closure.js";
import { NORMAL, type Front } from "./front.js";
import type { FrontPlace, Lattice, View } from "./view.js";

/** The view of a front in 1D, where each point keeps the normal that it started with. */
export class LineView implements View {
  readonly closure: Closure;
  /** The points that part the inside from the outside, in order. The others have met, or left the domain. */
  readonly bounding: number[] = [];

  constructor(
    private readonly front: Front,
    private readonly lattice: Lattice,
    expected: number,
  ) {
    const { domain } = front;
    const [[min], [max]] = [domain.min, domain.max];
    const places = front.column(0, 1).map((x) => domain.wrapped(0, x));
    const normals = front.column(NORMAL, 1);
    const present = [...places.keys()]
      .filter((p) => places[p] >= min && places[p] <= max)
      .sort((p, q) => places[p] - places[q] || normals[p] - normals[q]);
    const bare = present.reduce((sum, p) => sum + (normals[p] * (places[p] - max)) / (max - min), 0);
    let winding = Math.round(expected - bare);
    const [low, high] = [[min], [max]];
    if (winding < 1) low.pop();
    for (const p of present) {
      if (winding > 0 !== winding - normals[p] > 0) this.bounding.push(p);
      winding -= normals[p];
    }
    if (winding < 1) high.pop();
    const ends = [...low, ...this.bounding.map((p) => places[p]), ...high];
    this.closure = {
      dimension: 1,
      bounds: { min: [min], max: [max] },
      points: Float64Array.from(ends.flatMap((x) => [x, 0, 0])),
      normals: new Float64Array(3 * ends.length),
      front: Int32Array.from(this.bounding, (_, n) => low.length + n),
      caps: Int32Array.from([...low.map(() => 0), ...high.map(() => ends.length - 1)]),
      seams: domain.isPeriodic && low.length > 0 ? [0, ends.length - 1] : [],
      share: ends.reduce((sum, x, n) => sum + (n % 2 ? x : -x), 0) / (max - min),
      hasEnds: false,
    };
  }

  winding([x]: Point): number {
    const wrapped = this.front.domain.wrapped(0, x);
    return this.closure.points.filter((end, i) => i % 3 === 0 && end < wrapped).length % 2;
  }

  nearest([x]: Point): FrontPlace | undefined {
    const { data, stride, domain } = this.front;
    let found: FrontPlace | undefined;
    for (const point of this.bounding) {
      const distance = Math.abs(domain.shortest(0, data[stride * point] - x));
      if (!found || distance < found.distance) found = { distance, points: [point], weights: [1] };
    }
    return found;
  }

  writeDistance(phi: GridField): void {
    const { lines, band } = this.lattice;
    lines[0].forEach((x, i) => {
      const distance = Math.min(this.nearest([x])?.distance ?? band, band);
      phi.values[placeOf(phi, i)] = this.winding([x]) > 0 ? -distance : distance;
    });
  }
}
