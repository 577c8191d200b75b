import type { Corridor } from "../corridor/corridor.js";
import { MOMENTS } from "../corridor/front.js";
import { MEAN_DEPTH } from "../corridor/marker-fits.js";
import { markerPoint } from "../corridor/neighbours.js";
import { COEFFICIENTS, VALUES, type Polynomials } from "../corridor/polynomials.js";
import { STRESSES, type Reconstruction } from "../corridor/reconstruction.js";
import type { Medium } from "./medium.js";

/** What the two fluids exchange through a segment of the front, which moves with them. */
export class SegmentFlux {
  /** The segment's length, and its speed along its outward normal. */
  length = NaN;
  speed = NaN;
  /** For each side, x and y of (τ − pI)·n, with n that normal. */
  readonly tractions = new Float64Array(4);

  constructor(
    private readonly corridor: Corridor,
    private readonly reconstruction: Reconstruction,
    private readonly polynomials: Polynomials,
    private readonly medium: Medium,
  ) {}

  find(segment: number, values: Float64Array): void {
    const { front, lattice } = this.corridor;
    const { segments, ends } = front;
    const { resolved } = this.reconstruction.fits;
    const x = (ends[4 * segment + 3] - ends[4 * segment + 1]) * lattice.grid.spacing[1];
    const y = (ends[4 * segment] - ends[4 * segment + 2]) * lattice.grid.spacing[0];
    const length = (this.length = Math.sqrt(x * x + y * y));
    const normalX = length > 0 ? x / length : 1;
    const normalY = length > 0 ? y / length : 0;
    if (!resolved[segments[3 * segment + 1]] || !resolved[segments[3 * segment + 2]])
      return this.fromCells(segment, values, normalX, normalY);
    this.fromMarkers(segment, values, normalX, normalY);
    this.addSound(segment, values, normalX, normalY);
  }

  /** Each side has the mean of the values on that side of the two markers. */
  private fromMarkers(segment: number, values: Float64Array, x: number, y: number): void {
    const { corridor, tractions } = this;
    const { stresses } = this.reconstruction;
    const first = corridor.front.segments[3 * segment + 1];
    const second = corridor.front.segments[3 * segment + 2];
    for (let side = 0; side < 2; side++) {
      const a = VALUES * markerPoint(corridor, first, side);
      const b = VALUES * markerPoint(corridor, second, side);
      const from = STRESSES * (2 * first + side);
      const to = STRESSES * (2 * second + side);
      const pressure = values[a] + values[b];
      const shear = stresses[from + 1] + stresses[to + 1];
      tractions[2 * side] = ((stresses[from] + stresses[to] - pressure) * x + shear * y) / 2;
      tractions[2 * side + 1] = (shear * x + (stresses[from + 2] + stresses[to + 2] - pressure) * y) / 2;
      this.speed = ((values[a + 1] + values[b + 1]) * x + (values[a + 2] + values[b + 2]) * y) / 2;
    }
  }

  /**
   * A marker's fit hardly sees what alternates from cell to cell along the front, and on a diagonal that would grow. So
   * what each cell's own quadratic has beyond the markers, which is of third order, meets the other's as sound waves do.
   * Both sides get the same pressure from that, so the jumps stand.
   */
  private addSound(segment: number, values: Float64Array, x: number, y: number): void {
    const { medium, tractions } = this;
    const inner = medium.impedance(0);
    const outer = medium.impedance(1);
    const innerPush = this.excess(segment, 0, values, inner * x, inner * y);
    const outerPush = this.excess(segment, 1, values, -outer * x, -outer * y);
    const speed = (innerPush - outerPush) / (inner + outer);
    const pressure = innerPush - inner * speed;
    this.speed += speed;
    for (let side = 0; side < 2; side++) {
      tractions[2 * side] -= pressure * x;
      tractions[2 * side + 1] -= pressure * y;
    }
  }

  /** By how much p + x·u + y·v at the two ends of a segment is greater in a side's cell than at the markers, on average. */
  private excess(segment: number, side: number, values: Float64Array, x: number, y: number): number {
    const { corridor } = this;
    const { coefficients: c } = this.polynomials;
    const { segments, sites, ends } = corridor.front;
    const site = sites[segments[3 * segment]];
    const cell = corridor.owners[2 * site + side];
    const i = corridor.lattice.columnOf(site);
    const centreX = corridor.offsetX(cell, i);
    const centreY = corridor.offsetY(cell, corridor.lattice.rowOf(site));
    let total = 0;
    for (let end = 0; end < 2; end++) {
      const s = centreX + ends[4 * segment + 2 * end];
      const t = centreY + ends[4 * segment + 2 * end + 1];
      const point = VALUES * markerPoint(corridor, segments[3 * segment + 1 + end], side);
      for (let k = 0, at = COEFFICIENTS * cell; k < VALUES; k++, at += MOMENTS) {
        const own = c[at] + s * (c[at + 1] + s * c[at + 3] + t * c[at + 4]) + t * (c[at + 2] + t * c[at + 5]);
        total += (k === 0 ? 1 : k === 1 ? x : y) * (own - values[point + k]);
      }
    }
    return total / 2;
  }

  /**
   * Where the front is too fine for the cells, the same jumps are solved between the means of the segment's own two
   * cells. That is of first order, and cannot feed a wave.
   */
  private fromCells(segment: number, values: Float64Array, x: number, y: number): void {
    const { corridor, medium, tractions } = this;
    const { segments, sites } = corridor.front;
    const { jumps } = this.reconstruction;
    const { spacing } = corridor.lattice.grid;
    const inner = VALUES * corridor.owners[2 * sites[segments[3 * segment]]];
    const outer = VALUES * corridor.owners[2 * sites[segments[3 * segment]] + 1];
    const depth = MEAN_DEPTH * (Math.abs(x) * spacing[0] + Math.abs(y) * spacing[1]);
    const innerGrip = medium.viscosities[0] / depth;
    const outerGrip = medium.viscosities[1] / depth;
    const innerResistance = medium.impedance(0) + (4 / 3) * innerGrip;
    const outerResistance = medium.impedance(1) + (4 / 3) * outerGrip;
    const innerPush = values[inner] + innerResistance * (values[inner + 1] * x + values[inner + 2] * y);
    const outerPush = values[outer] - outerResistance * (values[outer + 1] * x + values[outer + 2] * y);
    const jump = (jumps[segments[3 * segment + 1]] + jumps[segments[3 * segment + 2]]) / 2;
    const speed = (this.speed = (innerPush - outerPush - jump) / (innerResistance + outerResistance));
    const slip = (values[outer + 1] - values[inner + 1]) * y - (values[outer + 2] - values[inner + 2]) * x;
    const shear = innerGrip * outerGrip > 0 ? (slip * innerGrip * outerGrip) / (innerGrip + outerGrip) : 0;
    for (let side = 0; side < 2; side++) {
      const pressure = side === 0 ? innerPush - innerResistance * speed : outerPush + outerResistance * speed;
      tractions[2 * side] = shear * y - pressure * x;
      tractions[2 * side + 1] = -shear * x - pressure * y;
    }
  }
}
