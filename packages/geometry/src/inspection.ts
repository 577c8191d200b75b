/** Looks at what a mesh makes of a shape. */
import { formatPoint, type Formula, type Measures, type Mesh, type Point } from "@isofront/kernel";
import { sidesOf } from "./extent.js";
import type { Warn } from "./file-options.js";
import { measure } from "./measures.js";
import { periodsOf } from "./periodic.js";
import { MOST_SAMPLES, traceRaster, type Raster } from "./raster.js";
import { findThinFeature } from "./thin-features.js";

/** Cells along each side of the blocks that are passed over whole, where a distance shows them to be far from the front. */
const BLOCK = 4;

/** A shape's function at the centres of equal cells: those of the mesh if it has such, and else about as many. */
export class SampledShape {
  private readonly raster: Raster;
  private readonly widths: number[];
  private readonly periodic: boolean[];
  private readonly isOnOwnCells: boolean;

  constructor(
    private readonly mesh: Mesh,
    private readonly formula: Formula,
    private readonly time: number,
    isDistance: boolean,
  ) {
    const topology = mesh.topology();
    const sides = sidesOf(mesh.bounds);
    const width =
      (sides.reduce((all, side) => all * side) / Math.min(mesh.cellCount, MOST_SAMPLES / 8)) **
      (1 / mesh.dimension);
    const own =
      topology.kind === "lattice" &&
      mesh.cellCount <= MOST_SAMPLES &&
      topology.edges.map(({ length }) => length - 1);
    const counts = own || sides.map((side) => Math.ceil(side / width) + 1);
    this.isOnOwnCells = Boolean(own);
    this.widths = sides.map((side, axis) => side / counts[axis]);
    this.periodic = periodsOf(mesh).map(Boolean);
    this.raster = { counts, values: this.sample(counts, isDistance) };
  }

  measures(): Measures {
    return measure(traceRaster(this.raster, this.mesh.bounds, this.periodic), this.mesh);
  }

  /** @param specks - Small bodies that the shape is known to have, which may lie between all centres. */
  warnOfThinFeatures(specks: readonly Speck[], warn: Warn): void {
    if (!this.isOnOwnCells) return;
    const found = findThinFeature(this.raster, this.periodic, (index) => this.valueAt(index));
    const speck = specks.find((each) => this.isLost(each));
    const place = found ? this.pointAt(found.index) : speck?.centre;
    if (!place) return;
    warn(
      `${found?.isInside === false ? "a gap in" : "a part of"} the shape is under three cells across, at ${formatPoint(place)}`,
      "It may be lost or move wrongly: use more cells, or leave it out.",
    );
  }

  /** Whether a body is under three cells wide, and stands free along that axis. */
  private isLost({ centre, sides }: Speck): boolean {
    const { formula, time, widths } = this;
    const { min, max } = this.mesh.bounds;
    if (centre.some((x, axis) => x < min[axis] || x > max[axis])) return false;
    const isInside = (axis: number, by: number): boolean =>
      formula.at(centre.with(axis, centre[axis] + by * widths[axis]), time) < 0;
    return sides.some(
      (side, axis) =>
        side < 2.999 * widths[axis] && [-1.5, 1.5].every((by) => isInside(axis, by) !== isInside(axis, 0)),
    );
  }

  private pointAt(index: readonly number[]): Point {
    return this.widths.map((width, axis) => this.mesh.bounds.min[axis] + (index[axis] + 0.5) * width);
  }

  private valueAt(index: readonly number[]): number {
    return this.formula.at(this.pointAt(index), this.time);
  }

  private sample([nx, ny = 1, nz = 1]: readonly number[], isDistance: boolean): Float64Array {
    const values = new Float64Array(nx * ny * nz);
    const clear = (BLOCK + 2) * Math.hypot(...this.widths);
    for (let k0 = 0; k0 < nz; k0 += BLOCK) {
      for (let j0 = 0; j0 < ny; j0 += BLOCK) {
        for (let i0 = 0; i0 < nx; i0 += BLOCK) {
          const first = isDistance ? this.valueAt([i0, j0, k0]) : 0;
          for (let k = k0; k < Math.min(nz, k0 + BLOCK); k++)
            for (let j = j0; j < Math.min(ny, j0 + BLOCK); j++)
              for (let i = i0; i < Math.min(nx, i0 + BLOCK); i++)
                values[i + nx * (j + ny * k)] = Math.abs(first) > clear ? first : this.valueAt([i, j, k]);
        }
      }
    }
    return values;
  }
}

/** A ball or a box among the parts of a shape. */
export interface Speck {
  readonly centre: Point;
  readonly sides: readonly number[];
}
