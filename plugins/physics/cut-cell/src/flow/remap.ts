/** The ways in which the irregular cells of a new corridor get their values. */
import type { Formula } from "@isofront/kernel";
import { placeOf } from "@isofront/stencil";
import type { Corridor } from "../corridor/corridor.js";
import { MOMENTS } from "../corridor/front.js";
import { MOST_POINTS, Support, TERMS } from "../corridor/least-squares.js";
import { WHOLE_CELL } from "../corridor/merging.js";
import { VALUES } from "../corridor/polynomials.js";
import type { Cells } from "./cells.js";
import type { FiniteVolumes } from "./finite-volumes.js";
import { meanOver } from "./means.js";

const DATA = 12;
const REACH = 3;

/** The fitted cell of a side that holds a cell of the grid, or else the nearest, or −1 if that fluid was nowhere near. */
function sourceFor(corridor: Corridor, i: number, j: number, side: number): number {
  const { lattice, owners, fitted } = corridor;
  const own = owners[2 * (i + j * lattice.width) + side];
  if (own >= 0 && own < fitted) return own;
  let found = -1;
  let nearest = Infinity;
  for (let row = j - 1; row <= j + 1; row++) {
    for (let column = i - 1; column <= i + 1; column++) {
      const site = lattice.site(column, row);
      const cell = site < 0 ? -1 : owners[2 * site + side];
      if (cell < 0 || cell >= fitted) continue;
      const distance = corridor.offsetX(cell, i) ** 2 + corridor.offsetY(cell, j) ** 2;
      if (distance >= nearest) continue;
      nearest = distance;
      found = cell;
    }
  }
  return found;
}

/** Moves values between corridors, and between them and the grid. No value passes from one fluid to the other. */
export class Remap {
  private readonly sums = new Float64Array(VALUES);
  private readonly support = new Support();
  private readonly weights = new Float64Array(MOST_POINTS);

  constructor(private readonly cells: Cells) {}

  /**
   * Each new cell takes the mean over its parts of the old quadratics, which changes nothing if the front has not moved.
   * A cell of the grid that either corridor cuts or merges takes the mean of that of the fluid at its centre.
   * Weakness: it conserves mass only as well as the interface follows the markers.
   */
  between(old: FiniteVolumes, next: FiniteVolumes): void {
    const { sums } = this;
    const { corridor, values } = next;
    const { parts, owners, shapes, lattice } = corridor;
    values.fill(0, 0, VALUES * corridor.irregular);
    for (let part = 0; part < parts.count; part++) {
      const cell = owners[parts.keys[part]];
      const site = parts.keys[part] >> 1;
      const i = lattice.columnOf(site);
      const j = lattice.rowOf(site);
      const area = shapes[MOMENTS * cell];
      // The moments of a speck are round-off.
      const isSpeck = area < 1e-6;
      if (isSpeck && parts.rootOf(part) !== part) continue;
      this.integrate(
        old,
        i,
        j,
        parts.keys[part] & 1,
        isSpeck ? WHOLE_CELL : parts.moments,
        isSpeck ? 0 : MOMENTS * part,
      );
      for (let k = 0; k < VALUES; k++) values[VALUES * cell + k] += isSpeck ? sums[k] : sums[k] / area;
    }
    this.overwriteGrid(old, corridor, old.corridor);
    this.overwriteGrid(old, corridor, corridor);
  }

  /** Each irregular cell takes the value at its centroid of the quadratic through the nearest uncut cells of its fluid. */
  fromGrid({ corridor, values }: FiniteVolumes): void {
    const { support, weights, sums } = this;
    const { lattice, front, columns, rows, sides, shapes } = corridor;
    for (let cell = 0; cell < corridor.irregular; cell++) {
      const at = MOMENTS * cell;
      support.count = 0;
      for (let j = -REACH; j <= REACH; j++) {
        for (let i = -REACH; i <= REACH; i++) {
          const site = lattice.site(columns[cell] + i, rows[cell] + j);
          const column = lattice.columnOf(site);
          const row = lattice.rowOf(site);
          if (site < 0 || front.sideOf(column, row) !== sides[cell] || front.isCut(column, row)) continue;
          support.add(site, i - shapes[at + 1], j - shapes[at + 2], WHOLE_CELL[3], 0, WHOLE_CELL[5]);
        }
      }
      if (support.count === 0) support.add(columns[cell] + rows[cell] * lattice.width, 0, 0);
      support.keepNearest(DATA);
      support.weigh(true, shapes[at + 3], shapes[at + 4], shapes[at + 5]);
      support.valueWeights(TERMS, weights, 0);
      values.fill(0, VALUES * cell, VALUES * (cell + 1));
      for (let n = 0; n < support.count; n++) {
        this.readGrid(lattice.columnOf(support.ids[n]), lattice.rowOf(support.ids[n]), sides[cell], 1);
        for (let k = 0; k < VALUES; k++) values[VALUES * cell + k] += weights[n] * sums[k];
      }
    }
  }

  /** Each irregular cell takes p = 0 and the mean of a velocity. */
  fromFormulas(
    { corridor, values }: FiniteVolumes,
    velocity: readonly (number | Formula)[],
    time: number,
  ): void {
    for (let cell = 0; cell < corridor.irregular; cell++) {
      const centroid = [corridor.centroidX(cell), corridor.centroidY(cell)].map((x, a) =>
        corridor.lattice.position(a, x),
      );
      const spread = corridor.shapes.subarray(MOMENTS * cell + 3, MOMENTS * (cell + 1));
      values[VALUES * cell] = 0;
      velocity.forEach((part, a) => {
        values[VALUES * cell + 1 + a] = meanOver(part, centroid, spread, this.cells.grid.spacing, time);
      });
    }
  }

  /** Sets `sums` to the integrals of p, u and v over a polygon in a cell of the grid. */
  private integrate(
    old: FiniteVolumes,
    i: number,
    j: number,
    side: number,
    moments: Float64Array,
    first: number,
  ): void {
    const source = sourceFor(old.corridor, i, j, side);
    if (source < 0) return this.readGrid(i, j, side, moments[first]);
    this.sums[0] = this.sums[1] = this.sums[2] = 0;
    old.polynomials.integrate(source, i, j, moments, first, this.sums);
  }

  private readGrid(i: number, j: number, side: number, factor: number): void {
    const { parts, medium } = this.cells;
    const place = placeOf(parts[0], i, j);
    const d = parts[0].values[place];
    this.sums[0] = factor * medium.stiffness[side].value * d;
    for (let k = 1; k < VALUES; k++) this.sums[k] = (factor * parts[k].values[place]) / (1 + d);
  }

  private overwriteGrid(old: FiniteVolumes, { front, lattice }: Corridor, { parts: listed }: Corridor): void {
    const { parts, medium } = this.cells;
    const { sums } = this;
    for (let part = 0; part < listed.count; part++) {
      const site = listed.keys[part] >> 1;
      if (part > 0 && listed.keys[part - 1] >> 1 === site) continue;
      const i = lattice.columnOf(site);
      const j = lattice.rowOf(site);
      const side = front.isCut(i, j) ? front.sideOfCentre(i, j) : front.sideOf(i, j);
      this.integrate(old, i, j, side, WHOLE_CELL, 0);
      const place = placeOf(parts[0], i, j);
      const d = (parts[0].values[place] = sums[0] / medium.stiffness[side].value);
      for (let k = 1; k < VALUES; k++) parts[k].values[place] = (1 + d) * sums[k];
    }
  }
}
